//! Seeds describe the invariant lattice, and growing any seeds gives its minimal points.

use std::collections::BTreeSet;

use crate::common::*;
use proptest::prelude::*;
use proptest::{collection::vec, sample::select};
use seedgrow::{Action, ErrorKind, Options, Seeds};

fn seeds(action: &Action) -> Seeds {
    seedgrow::seeds(action, &Options::new()).unwrap()
}

fn grow(seeds: &Seeds) -> List {
    let grown = seedgrow::grow(seeds, &Options::new()).unwrap();
    grown.iter().collect()
}

/// The minor of the first rows on these columns, mod p, by Laplace's expansion.
fn minor(action: &Action, columns: &[usize], p: i128) -> i128 {
    let Some(row) = columns.len().checked_sub(1) else {
        return 1;
    };
    let term = |place: usize| {
        let sign = if (row + place).is_multiple_of(2) {
            1
        } else {
            -1
        };
        let others = [&columns[..place], &columns[place + 1..]].concat();
        sign * i128::from(action.row(row)[columns[place]]) * minor(action, &others, p)
    };
    (0..=row).map(term).sum::<i128>().rem_euclid(p)
}

/// Every sum of the vectors, with each coordinate modulo its own modulus.
fn span(vectors: &[Vec<i64>], moduli: &[i64]) -> BTreeSet<Vec<i64>> {
    let (mut span, mut open) = (BTreeSet::new(), vec![vec![0; moduli.len()]]);
    while let Some(point) = open.pop() {
        if span.insert(point.clone()) {
            let add = |v: &Vec<i64>, i: usize| (point[i] + v[i] % moduli[i]).rem_euclid(moduli[i]);
            let sum = |v| (0..moduli.len()).map(|i| add(v, i)).collect();
            open.extend(vectors.iter().map(sum));
        }
    }
    span
}

/// Checks that the seeds are invariant and triangular, and returns where each ends.
fn ends(action: &Action, seeds: &Seeds) -> Vec<usize> {
    let end = |seed: &[i64]| {
        assert!(has_weight(action, seed, &[]), "{seed:?} of {action:?}");
        let end = seed.iter().rposition(|&e| e != 0).unwrap();
        assert!(seed[end] > 0);
        end
    };
    let ends: Vec<_> = seeds.iter().map(end).collect();
    assert!(ends.is_sorted_by(|a, b| a < b));
    ends
}

fn elementary_actions() -> impl Strategy<Value = Action> {
    let primes = select(vec![2u64, 3, 5, 29, 65_537, 2_147_483_629, 2_147_483_647]);
    (primes, 1..=4usize, 0..=4usize).prop_flat_map(|(p, rows, more)| {
        let weights = vec(prop_oneof![-1..=1i64, any::<i64>()], rows * (rows + more));
        weights.prop_map(move |weights| Action::new(&vec![p; rows], rows + more, &weights).unwrap())
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn seeds_are_the_pluecker_vectors_up_to_a_unit(action in elementary_actions()) {
        let (k, n, p) = (action.orders().len(), action.variables(), i128::from(action.orders()[0]));
        let columns = |set: u32| (0..n).filter(|j| set >> j & 1 == 1).collect::<Vec<_>>();
        // The least set with a nonzero minor is that of the leftmost pivots.
        let mut sets = (0..1u32 << n).filter(|set| set.count_ones() as usize == k);
        let pivots = sets.find(|&set| minor(&action, &columns(set), p) != 0);
        prop_assume!(pivots.is_some());
        let (pivots, seeds) = (pivots.unwrap(), seeds(&action));
        prop_assert_eq!((seeds.modulus(), seeds.len()), (p as u64, n - k));
        for (i, seed) in columns(!pivots).into_iter().zip(seeds.iter()) {
            let mut pluecker = vec![0; n];
            for (place, a) in columns(pivots | 1 << i).into_iter().enumerate() {
                let others = columns((pivots | 1 << i) ^ 1 << a);
                pluecker[a] = ([1, -1][place % 2] * minor(&action, &others, p)).rem_euclid(p);
            }
            prop_assert!(seed[i] == 1 && seed.iter().all(|&e| (0..p).contains(&e.into())));
            let scaled = seed.iter().map(|&e| i128::from(e) * pluecker[i] % p);
            prop_assert_eq!(&scaled.collect::<Vec<_>>(), &pluecker);
        }
    }

    #[test]
    fn finite_seeds_are_triangular_with_the_index_of_the_group(action in small_finite_actions()) {
        let (seeds, n) = (seeds(&action), action.variables());
        let orders: Vec<_> = action.orders().iter().map(|&order| order as i64).collect();
        let weight = |j| (0..orders.len()).map(|i| action.row(i)[j]).collect();
        let group = span(&(0..n).map(weight).collect::<Vec<_>>(), &orders);
        let mut diagonal = vec![seeds.modulus() as i64; n];
        for (end, seed) in ends(&action, &seeds).into_iter().zip(seeds.iter()) {
            diagonal[end] = seed[end];
        }
        prop_assert_eq!(diagonal.iter().product::<i64>(), group.len() as i64);
    }

    #[test]
    fn torus_seeds_are_triangular_and_span_every_small_invariant(action in torus_actions()) {
        let (seeds, n) = (seeds(&action), action.variables() as u32);
        let basis: Vec<_> = ends(&action, &seeds).into_iter().zip(seeds.iter()).collect();
        let point = |code: i64| (0..n).map(|j| code / 5i64.pow(j) % 5 - 2).collect::<Vec<_>>();
        for mut point in (0..5i64.pow(n)).map(point).filter(|x| has_weight(&action, x, &[])) {
            for &(end, seed) in basis.iter().rev() {
                let times = point[end] / seed[end];
                point.iter_mut().zip(seed).for_each(|(x, e)| *x -= times * e);
            }
            prop_assert!(point.iter().all(|&x| x == 0));
        }
    }

    #[test]
    fn growing_the_seeds_gives_the_generators(action in prop_oneof![small_finite_actions(), torus_actions()]) {
        prop_assert_eq!(grow(&seeds(&action)), generators(&action, &Options::new()));
    }

    #[test]
    fn any_seeds_grow_to_the_minimal_points_of_their_span(
        modulus in 1..=12i64,
        (n, vectors) in (1..=4usize).prop_flat_map(|n| {
            (Just(n), vec(vec(prop_oneof![3 => -1..=1i64, 2 => -30..30i64, 1 => any::<i64>()], n), 0..=5))
        }),
    ) {
        let powers: Vec<Vec<_>> = (0..n).map(|j| (0..n).map(|k| modulus * i64::from(j == k)).collect()).collect();
        let points = span(&vectors, &vec![modulus; n]).into_iter().skip(1).chain(powers.clone());
        let points = points.map(|point| point.iter().map(|&e| e as u32).collect());
        let expected = minimal(&canonical(points.collect()));
        prop_assert_eq!(&grow(&Seeds::new(modulus as u64, n, &vectors.concat()).unwrap()), &expected);
        let spelled_out = [vectors, powers].concat().concat();
        prop_assert_eq!(grow(&Seeds::new(0, n, &spelled_out).unwrap()), expected);
    }
}

#[test]
fn degenerate_matrices_have_the_right_seeds() {
    let check = |rows: usize, variables, weights: &[i64], expected: &[&[i64]]| {
        let action = Action::new(&vec![5; rows], variables, weights).unwrap();
        let seeds = seeds(&action);
        assert_eq!(seeds.iter().collect::<Vec<_>>(), expected, "{action:?}");
        assert_eq!(grow(&seeds), brute_force(&action), "{action:?}");
    };
    // The rank is deficient, over Z and then only mod p.
    check(2, 3, &[1, 2, 3, 2, 4, 6], &[&[3, 1, 0], &[2, 0, 1]]);
    check(2, 2, &[1, 2, 3, 1], &[&[3, 1]]);
    // The first minor is nonzero over Z, but not mod p.
    check(2, 3, &[1, 2, 0, 3, 1, 1], &[&[3, 1, 0]]);
    // More rows than columns.
    check(3, 2, &[1, 0, 0, 1, 1, 1], &[]);
    check(3, 2, &[1, 1, 2, 2, 0, 0], &[&[4, 1]]);
    // Zero and equal columns.
    check(1, 3, &[0, 2, 2], &[&[1, 0, 0], &[0, 4, 1]]);
    check(1, 2, &[0, 5], &[&[1, 0], &[0, 1]]);
    // Negative and unreduced entries: 2^63 is 3 mod 5.
    check(1, 3, &[-4, 17, i64::MIN], &[&[3, 1, 0], &[3, 0, 1]]);
    // No rows, no columns, and neither.
    check(0, 2, &[], &[&[1, 0], &[0, 1]]);
    check(2, 0, &[], &[]);
    check(0, 0, &[], &[]);
}

#[test]
fn seeds_of_low_rank_grow_within_their_own_lattice() {
    let grown = |n, vectors: &[i64]| grow(&Seeds::new(0, n, vectors).unwrap());
    assert_eq!(grown(2, &[-4, -6, 6, 9]), [[2, 3]]);
    assert_eq!(grown(2, &[2, 4]), [[2, 4]]);
    assert_eq!(
        grown(3, &[1, -1, 0, 0, 2, 2]),
        [[0, 2, 2], [1, 1, 2], [2, 0, 2]]
    );
    assert!(grown(2, &[1, -1]).is_empty() && grown(2, &[]).is_empty());
}

#[test]
fn seeds_with_huge_steps_grow() {
    let orders = [23, 2, 66_575_045, 13_560_063, 32_222_143];
    let rows = [
        [16, 12, 10, 1],
        [0, 0, 1, 1],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
    ];
    let action = action(&orders, &rows);
    let (seeds, expected) = (seeds(&action), generators(&action, &Options::new()));
    assert!(expected.len() > 4 && expected.iter().all(|g| has_weight(&action, g, &[])));
    assert_eq!(grow(&seeds), expected);
    let copied = Seeds::new(0, 4, &Vec::from_iter(seeds.iter()).concat()).unwrap();
    assert_eq!((grow(&copied), copied), (expected, seeds));
}

#[test]
fn seeds_made_with_a_character_grow_to_it_and_to_no_other() {
    let (action, options) = (action(&[5], &[[1, 2]]), Options::new().character(&[4]));
    let made = seedgrow::seeds(&action, &options).unwrap();
    assert_eq!(
        (grow(&made), &made),
        (brute_force(&action), &seeds(&action))
    );
    let module = seedgrow::grow(&made, &options).unwrap();
    assert!(module.iter().eq([[0, 2], [2, 1], [4, 0]]));
    for (seeds, character) in [(made, 3), (seeds(&action), 4)] {
        let error = seedgrow::grow(&seeds, &Options::new().character(&[character])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
}

#[test]
fn ragged_seeds_and_a_character_are_invalid() {
    for (variables, vectors) in [(2, &[1, 2, 3][..]), (0, &[1])] {
        let error = Seeds::new(5, variables, vectors).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
    let seeds = Seeds::new(5, 2, &[1, 2]).unwrap();
    let error = seedgrow::grow(&seeds, &Options::new().character(&[1])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
}
