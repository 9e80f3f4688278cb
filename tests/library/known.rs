//! Published figures, each restated with its source.

use seedgrow::{Action, BigUint, Options, count, generators};

fn listed(orders: &[u64], rows: &[impl AsRef<[i64]>]) -> Vec<Vec<u32>> {
    let action = Action::from_rows(orders, rows).unwrap();
    generators(&action, &Options::new())
        .unwrap()
        .iter()
        .collect()
}

fn canonical(mut rows: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    rows.sort_by_key(|row| (row.iter().sum::<u32>(), row.clone()));
    rows
}

/// Counting and listing take different paths, so both must give the figure.
#[track_caller]
fn assert_total(action: &Action, total: usize) {
    let options = Options::new();
    assert_eq!(count(action, &options).unwrap().total(), total.into());
    assert_eq!(generators(action, &options).unwrap().len(), total);
}

#[track_caller]
fn assert_degrees(action: &Action, lowest: u64, figures: &[u32]) {
    let counts = count(action, &Options::new()).unwrap();
    let found: Vec<_> = counts.by_degree().map(|(d, n)| (d, n.clone())).collect();
    let known: Vec<_> = (lowest..)
        .zip(figures.iter().map(|&n| BigUint::from(n)))
        .collect();
    assert_eq!(found, known);
}

/// Arasha, Cassell, Dolorfino, Gandini, Novak, Qin and Strom, "An algorithm for invariants of
/// elementary abelian groups": the two examples that list their generators.
#[test]
fn the_papers_examples() {
    assert_eq!(listed(&[2, 2], &[[1, 0], [0, 1]]), [[0, 2], [2, 0]]);
    assert_eq!(
        listed(&[3, 3], &[[1, 0, 1], [0, 1, 1]]),
        [[0, 0, 3], [0, 3, 0], [3, 0, 0], [1, 1, 2], [2, 2, 1]]
    );
}

/// The 30 rows of the paper's timing tables, with the matrices of its authors' comparison script.
/// The generators have closed forms; Normaliz 3.11.1 gives the same sizes for the 2×5 matrix.
#[test]
fn the_papers_tables() {
    let sizes = [8, 12, 23, 38, 80, 107, 173, 212, 302, 467];
    for (p, size) in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29].into_iter().zip(sizes) {
        let orders = [u64::from(p); 2];

        let mut three = vec![vec![p, 0, 0], vec![0, p, 0]];
        three.extend((0..p).map(|a| vec![a, a, p - a]));
        assert_eq!(listed(&orders, &[[1, 0, 1], [0, 1, 1]]), canonical(three));

        let four = (0..=p).flat_map(|a| [vec![a, p - a, 0, 0], vec![0, 0, a, p - a]]);
        let found = listed(&orders, &[[1, 1, 1, 1], [1, 1, 0, 0]]);
        assert_eq!(found, canonical(four.collect()));

        let mut five = vec![vec![0, 0, 1, 0, 0], vec![0, p, 0, 0, 0]];
        for a in 0..=p {
            five.extend((0..=p - a).map(|b| vec![a, (p - a) % p, 0, b, p - a - b]));
        }
        assert_eq!(five.len(), size);
        let found = listed(&orders, &[[1, 0, 0, 1, 1], [1, 1, 0, 0, 0]]);
        assert_eq!(found, canonical(five));
    }
}

/// The paper takes any minor that is nonzero over Z, but these leading minors vanish mod p.
/// The answers are 4ti2's.
#[test]
fn minors_that_vanish_mod_p() {
    assert_eq!(
        listed(&[5], &[[10, 1, 3]]),
        [[1, 0, 0], [0, 2, 1], [0, 1, 3], [0, 0, 5], [0, 5, 0]]
    );
    assert_eq!(
        listed(&[5, 5], &[[1, 2, 1], [3, 1, 0]]),
        [[1, 2, 0], [3, 1, 0], [0, 0, 5], [0, 5, 0], [5, 0, 0]]
    );
    assert_eq!(
        listed(&[7, 7], &[[2, 1, 1], [1, 4, 3]]),
        [
            [3, 1, 0],
            [2, 3, 0],
            [1, 5, 0],
            [0, 0, 7],
            [0, 7, 0],
            [7, 0, 0]
        ]
    );
    // Here the rank itself drops mod 3.
    assert_eq!(
        listed(&[3, 3], &[[1, 1, 2], [1, 4, 2]]),
        [
            [0, 1, 1],
            [1, 0, 1],
            [0, 0, 3],
            [0, 3, 0],
            [1, 2, 0],
            [2, 1, 0],
            [3, 0, 0]
        ]
    );
}

/// OEIS A002956: the basic invariants of the regular representation of Z/n, from n = 1.
/// A082641 gives them by degree.
#[test]
fn cyclic_groups() {
    let regular = |n: u64| Action::from_rows(&[n], &[Vec::from_iter(0..n as i64)]).unwrap();
    let totals = [
        1, 2, 4, 7, 15, 20, 48, 65, 119, 166, 348, 367, 827, 974, 1494, 2135, 3913, 4038, 7936,
        8247, 12967, 17476, 29162, 28065, 49609, 59358, 83420, 97243, 164967, 152548, 280352,
        295291,
    ];
    for (n, total) in (1..).zip(totals) {
        assert_total(&regular(n), total);
    }
    assert_degrees(
        &regular(12),
        1,
        &[1, 6, 24, 64, 104, 84, 36, 20, 12, 8, 4, 4],
    );
    assert_degrees(
        &regular(14),
        1,
        &[1, 7, 32, 104, 216, 242, 162, 96, 42, 30, 18, 12, 6, 6],
    );
}

/// OEIS A372350: the circuits of the binary projective space, from rank 2; A372230 gives them by
/// size. The other generators are the squares of the variables.
#[test]
fn binary_circuits() {
    let space = |rank| Action::all_weights(&vec![2; rank]).unwrap();
    for (rank, circuits) in (2..).zip([1, 14, 308, 20336]) {
        assert_total(&space(rank), circuits + (1 << rank) - 1);
    }
    assert_degrees(&space(5), 2, &[31, 155, 1085, 5208, 13888]);
    assert_degrees(&space(6), 2, &[63, 651, 9765, 109368, 874944, 3999744]);
}

/// OEIS A296303: a one-dimensional torus with the weights ±1, ..., ±n, from n = 1.
#[test]
fn signed_weights() {
    for (n, total) in (1..).zip([1, 4, 13, 34, 99, 210, 559, 1164, 2531, 4940, 10735]) {
        let weights = Vec::from_iter((-n..=n).filter(|&w| w != 0));
        assert_total(&Action::from_rows(&[0], &[weights]).unwrap(), total);
    }
}

/// The Hilbert bases of magic squares, from the test suites of Normaliz and 4ti2.
#[test]
fn magic_squares() {
    for (n, total) in [(3, 5), (4, 20), (5, 4828)] {
        // The sum over a line of cells, less that over the first row.
        let line = |holds: &dyn Fn(usize, usize) -> bool| {
            Vec::from_iter((0..n * n).map(|c| i64::from(holds(c / n, c % n)) - i64::from(c < n)))
        };
        let mut rows = vec![line(&|i, j| i == j), line(&|i, j| i + j == n - 1)];
        rows.extend((0..n).flat_map(|k| [line(&|i, _| i == k), line(&|_, j| j == k)]));
        assert_total(
            &Action::from_rows(&vec![0; rows.len()], &rows).unwrap(),
            total,
        );
    }
}
