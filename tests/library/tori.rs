//! The walks for tori, graded pieces and degree bounds, against the definition.

use crate::common::*;
use proptest::collection::vec;
use proptest::prelude::*;
use seedgrow::{Action, BigUint, ErrorKind, Options, Seeds, Walk, limits};

fn every_way(options: &Options) -> impl Iterator<Item = Options> {
    let forced = TORUS_WALKS.map(|walk| options.clone().walk(walk));
    forced.into_iter().chain([options.clone()])
}

/// The list, the count and the union of three shards are all `expected`.
fn assert_answers(action: &Action, options: &Options, expected: &List) {
    assert!(
        generators(action, options) == *expected,
        "{action:?} with {options:?}"
    );
    assert_counts(&seedgrow::count(action, options).unwrap(), expected);
    let shard = |i| generators(action, &options.clone().shard(i, 3).threads(1 + i as usize));
    assert!(
        canonical((0..3).flat_map(shard).collect()) == *expected,
        "{action:?} with {options:?}"
    );
}

fn by_definition(action: &Action, character: Option<&[i64]>, bound: u64) -> List {
    let all = monomials(
        action,
        character.unwrap_or(&[]),
        &vec![u32::MAX; action.variables()],
        bound,
    );
    minimal(&all[usize::from(character.is_none())..])
}

fn weight_of(action: &Action, exponents: &[u32]) -> Vec<i64> {
    let weight = |i| {
        action
            .row(i)
            .iter()
            .zip(exponents)
            .map(|(w, &e)| w * i64::from(e))
            .sum()
    };
    (0..action.orders().len()).map(weight).collect()
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn each_walk_equals_brute_force_under_a_degree_bound(
        (action, character) in with_attained_character(structured_tori(2..=7, 1000)),
        bound in 0..11u64,
    ) {
        let (invariants, module) = (by_definition(&action, None, bound), by_definition(&action, Some(&character), bound));
        let seeds = seedgrow::seeds(&action, &Options::new()).unwrap();
        let own = Seeds::new(0, action.variables(), &Vec::from_iter(seeds.iter()).concat()).unwrap();
        // Completion alone would need exponents past the limit for some of these.
        let ways = [Walk::OneRow, Walk::Propagation, Walk::ReducedBasis, Walk::Halves].map(by);
        for options in ways.into_iter().chain([Options::new()]).map(|way| way.max_degree(bound)) {
            assert_answers(&action, &options, &invariants);
            assert_answers(&action, &options.clone().character(&character), &module);
            prop_assert!(seedgrow::grow(&own, &options).unwrap().iter().eq(invariants.iter().cloned()));
        }
    }

    /// The first row is the degree, so that brute force sees the whole piece.
    #[test]
    fn a_graded_piece_equals_brute_force(
        (rows, exponents) in (2..=6usize).prop_flat_map(|n| {
            let weight = prop_oneof![3 => -3..=3i64, 1 => -1000..1000i64, 1 => -(1i64 << 55)..1 << 55];
            (vec(vec(weight, n), 0..=3), vec(0..4u32, n))
        }),
        orders in vec(prop::sample::select(vec![0u64, 0, 2, 13, (1 << 31) - 1]), 3),
        times in -2..=2i64,
    ) {
        // Adding another row to the degree hides that it has one sign.
        let hidden = rows.first().filter(|_| orders[0] == 0);
        let first = (0..exponents.len()).map(|j| 1 + hidden.map_or(0, |row| times * row[j])).collect();
        let action = action(&[&[0], &orders[..rows.len()]].concat(), &[vec![first], rows].concat());
        let character = weight_of(&action, &exponents);
        let expected = by_definition(&action, Some(&character), degree(&exponents));
        prop_assert!(expected.contains(&exponents));
        for options in [Options::new(), by(Walk::Propagation), by(Walk::ReducedBasis)] {
            assert_answers(&action, &options.character(&character), &expected);
        }
    }

    /// No generator of one row has a higher degree than the largest weights of each sign together.
    #[test]
    fn one_row_equals_brute_force(weights in vec(-7..=7i64, 1..=6), character in -5..=5i64) {
        let action = action(&[0], &[weights]);
        for options in [by(Walk::OneRow), by(Walk::Completion), by(Walk::Simplices)] {
            assert_answers(&action, &options, &by_definition(&action, None, 14));
            assert_answers(&action, &options.character(&[character]), &by_definition(&action, Some(&[character]), 14));
        }
    }

    #[test]
    fn halves_equal_brute_force_in_a_huge_group(
        (action, character) in with_character(actions(Just(vec![1_000_003, 1009]), |_| 5..=9)),
        bound in 0..7u64,
    ) {
        let options = by(Walk::Halves).max_degree(bound);
        assert_answers(&action, &options, &by_definition(&action, None, bound));
        assert_answers(&action, &options.character(&character), &by_definition(&action, Some(&character), bound));
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    /// Sets of several words, and enough work for threads.
    #[test]
    fn one_row_equals_completion(positive in vec(1..90i64, 3..=4), negative in vec(-90..0i64, 3..=4)) {
        let action = action(&[0], &[[positive, negative].concat()]);
        assert_answers(&action, &by(Walk::OneRow), &generators(&action, &by(Walk::Completion)));
    }

    /// The invariants of a quiver are its oriented cycles.
    #[test]
    fn a_quiver_has_its_cycles(arrows in vec((0..9usize, 0..9usize), 10..34)) {
        let row = |v| Vec::from_iter(arrows.iter().map(|&(a, b)| i64::from(a == v) - i64::from(b == v)));
        let mut cycles = List::new();
        let mut paths: Vec<_> = (0..9).map(|start| (vec![start], vec![0; arrows.len()])).collect();
        while let Some((path, used)) = paths.pop() {
            for (i, &(_, to)) in arrows.iter().enumerate().filter(|(_, a)| path.last() == Some(&a.0)) {
                let mut used = used.clone();
                used[i] = 1;
                if to == path[0] {
                    cycles.push(used);
                } else if to > path[0] && !path.contains(&to) {
                    paths.push(([&path[..], &[to]].concat(), used));
                }
            }
        }
        assert_answers(&action(&[0; 9], &Vec::from_iter((0..9).map(row))), &Options::new(), &canonical(cycles));
    }
}

/// Tables of whole numbers with these row and column sums.
fn tables(rows: &[i64], columns: &[i64]) -> (Action, Options) {
    let (m, n) = (rows.len(), columns.len());
    let line = |k| Vec::from_iter((0..m * n).map(|j| i64::from(j / n == k || m + j % n == k)));
    let action = action(&vec![0; m + n], &Vec::from_iter((0..m + n).map(line)));
    (action, Options::new().character(&[rows, columns].concat()))
}

#[test]
fn graded_pieces_are_counted_without_a_list() {
    let count =
        |(action, options): (Action, Options)| seedgrow::count(&action, &options).unwrap().total();
    // MacMahon's count of the 3×3 tables with every line sum r.
    let macmahon = |r: u64| binomial(r + 2, 4) + binomial(r + 3, 4) + binomial(r + 4, 4);
    assert_eq!(count(tables(&[40; 3], &[40; 3])), macmahon(40));
    // No monomial of degree 600 is fixed by turning the 13 weights, which permutes the characters.
    let rows = [vec![1; 13], Vec::from_iter(0..13)];
    let piece = (action(&[0, 13], &rows), Options::new().character(&[600, 0]));
    assert_eq!(count(piece), binomial(612, 12) / 13u32);
    // Repeated weights, and a piece of several degrees under a bound.
    let coins = action(&[0], &[[1, 1, 2, 3, 3, 3, 5, 8]]);
    let options = Options::new().character(&[70]).max_degree(25);
    assert_counts(
        &seedgrow::count(&coins, &options).unwrap(),
        &generators(&coins, &options),
    );
    let huge = (
        action(&[0], &[[1; 40]]),
        Options::new().character(&[1_000_000]),
    );
    assert_eq!(count(huge), binomial(1_000_039, 39));
    assert_eq!(count(tables(&[3, 3], &[1, 4])), BigUint::ZERO);
}

#[test]
fn the_polytope_walks_agree_on_threads_and_shards() {
    let (action, options) = tables(&[5, 6, 7], &[3, 4, 5, 6]);
    let expected = generators(&action, &options.clone().walk(Walk::Completion));
    assert!(expected.len() > 1000);
    every_way(&options).for_each(|way| assert_answers(&action, &way, &expected));
}

/// The minors of these pass 64 bits, so seeds and search run in wide integers.
#[test]
fn a_planted_monomial_is_found_among_huge_weights() {
    let mut state = 1u64;
    let mut draw = |bits: u32| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> (64 - bits)) as i64
    };
    for (k, n, bits) in [(3, 5, 40), (5, 7, 20), (6, 7, 50), (8, 12, 30)] {
        let rows = Vec::from_iter((0..k).map(|_| Vec::from_iter((0..n).map(|_| 1 + draw(bits)))));
        let (action, planted) = (
            action(&vec![0; k], &rows),
            Vec::from_iter((0..n).map(|_| draw(5) as u32)),
        );
        let refusal = seedgrow::seeds(&action, &Options::new()).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Limit);
        let mut character = weight_of(&action, &planted);
        assert_answers(
            &action,
            &Options::new().character(&character),
            &vec![planted],
        );
        character[0] += 1;
        assert_answers(&action, &Options::new().character(&character), &vec![]);
    }
}

#[test]
fn near_equal_huge_weights_have_four_generators() {
    let m = limits::EXPONENT;
    let action = action(
        &[0],
        &[[m, m, m - 1, m - 1]
            .into_iter()
            .zip([1, -1, 1, -1])
            .map(|(w, sign)| sign * i64::from(w))
            .collect::<Vec<_>>()],
    );
    let expected = [
        [0, 0, 1, 1],
        [1, 1, 0, 0],
        [0, m - 1, m, 0],
        [m - 1, 0, 0, m],
    ];
    assert_eq!(generators(&action, &Options::new()), expected);
}

/// The cone over a quadrilateral, in a lattice that its corners span. Its corners are its generators.
#[test]
fn a_skew_cone_of_few_rays_is_answered() {
    let (a, b) = (1_000_003, 999_331);
    let corners = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [a, b, -1]];
    let facets = [[0, 1, b], [1, 0, a], [1, 0, 0], [0, 1, 0]];
    let point = |c: [i64; 3]| facets.map(|f| (0..3).map(|i| f[i] * c[i]).sum::<i64>());
    let seeds = Seeds::new(0, 4, &corners.map(point).concat()).unwrap();
    let expected = canonical(Vec::from_iter(
        corners.map(|c| Vec::from(point(c).map(|e| e as u32))),
    ));
    for options in [Options::new(), by(Walk::Simplices)] {
        assert!(
            seedgrow::grow(&seeds, &options)
                .unwrap()
                .iter()
                .eq(expected.iter().cloned())
        );
    }
}

#[test]
fn a_degree_bound_lifts_the_limits_on_what_lies_above_it() {
    let primes = [2_147_483_647, 2_147_483_629, 2_147_483_587];
    for orders in [primes, [0; 3]] {
        let rows = [[1, -1, 1 << 30, 5], [2, -2, 7, 1 << 29], [3, -3, 1, 1]];
        assert_answers(
            &action(&orders, &rows),
            &Options::new().max_degree(1000),
            &vec![vec![1, 1, 0, 0]],
        );
    }
    let past = action(&[0], &[[1, 1 << 40]]);
    let options = Options::new().character(&[1 << 40]);
    assert_eq!(
        generators(&past, &options.clone().max_degree(limits::EXPONENT.into())),
        [[0, 1]]
    );
    assert_eq!(
        seedgrow::generators(&past, &options).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn the_simplices_give_their_memory_back() {
    let rows = [
        [0, -2, 3, 1, -1, 2, -3, 1, 2, -1, 0, 1, -2, 3],
        [1, 1, -1, 2, -2, 0, 1, -1, -2, 0, -1, 1, -1, 1],
    ];
    let (action, options) = (
        action(&[0, 0], &rows),
        Options::new().max_degree(2).threads(1),
    );
    let small = options.clone().walk(Walk::Simplices).max_memory(1 << 20);
    assert_eq!(generators(&action, &small), generators(&action, &options));
}

#[test]
fn one_row_streams_in_little_memory() {
    let weights: Vec<_> = (-14..=14).filter(|&w| w != 0).collect();
    let (action, options) = (
        action(&[0], &[weights]),
        Options::new().max_memory(1 << 18).threads(2),
    );
    let counts = seedgrow::count(&action, &options).unwrap();
    assert_eq!(
        counts.total(),
        seedgrow::count(&action, &by(Walk::Completion))
            .unwrap()
            .total()
    );
}

#[test]
fn a_list_that_is_sieved_on_the_way_loses_nothing() {
    let action = Action::all_weights(&[13]).unwrap();
    for asked in [Options::new(), Options::new().character(&[5])] {
        let listed = asked.clone().max_degree(13).walk(Walk::ReducedBasis);
        assert_eq!(generators(&action, &listed), generators(&action, &asked));
    }
}

/// The torus alone has 1,834 generators, of 65 degrees, so they fill several blocks of an index.
#[test]
fn stages_with_many_factors_agree_with_the_completion() {
    let rows = [
        [-2, -6, -1, -2, 4, 3, 3, 2, 3, 0, 0],
        [-1, 5, -6, 0, 3, -1, 0, 2, -1, 0, 0],
        [1, 1, 2, 4, 2, 2, 4, 2, 3, 3, 0],
    ];
    let action = action(&[0, 0, 5], &rows);
    for options in [Options::new().threads(2), Options::new().max_degree(25)] {
        let expected = generators(&action, &options.clone().walk(Walk::Completion));
        assert!(generators(&action, &options.walk(Walk::Stages)) == expected);
    }
}
