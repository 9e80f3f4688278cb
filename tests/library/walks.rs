//! Every walk gives the minimal generators, on every SIMD level and any number of threads.

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::common::*;
use proptest::prelude::*;
use seedgrow::{Action, Options, Simd, Walk};

fn every_way(walks: &[Walk]) -> Vec<Options> {
    let walks = walks.iter().copied().map(by).chain([Options::new()]);
    let ways = walks.flat_map(|walk| Simd::ALL.iter().map(move |&simd| walk.clone().simd(simd)));
    ways.flat_map(|way| [1, 3].map(|threads| way.clone().threads(threads)))
        .collect()
}

/// The list, the stream and the count all agree with `expected`.
fn assert_answers(action: &Action, options: &Options, expected: &List) {
    assert!(
        generators(action, options) == *expected,
        "{action:?} with {options:?}"
    );
    assert_counts(&seedgrow::count(action, options).unwrap(), expected);
    let streamed = Mutex::new(Vec::new());
    let keep = |batch: &seedgrow::Monomials| {
        streamed.lock().unwrap().extend(batch.iter());
        ControlFlow::Continue(())
    };
    seedgrow::stream(action, options, keep).unwrap();
    assert!(canonical(streamed.into_inner().unwrap()) == *expected);
}

fn assert_shards_partition(action: &Action, options: &Options, shards: u64) {
    let mut all = Vec::new();
    for index in 0..shards {
        let shard = options.clone().shard(index, shards);
        let part = generators(action, &shard.clone().threads(1));
        assert_answers(action, &shard.threads(3), &part);
        all.extend(part);
    }
    assert!(
        canonical(all) == generators(action, options),
        "{action:?} with {options:?}"
    );
}

/// Actions that take long enough to start threads, and that every walk can still finish.
fn middling_actions() -> impl Strategy<Value = Action> {
    let shapes: [(&[u64], usize); 8] = [
        (&[2; 9], 24),
        (&[3; 6], 16),
        (&[5; 3], 10),
        (&[11, 11], 7),
        (&[4, 8, 16], 7),
        (&[6, 30], 5),
        (&[89], 4),
        (&[31, 31, 31], 6),
    ];
    let shapes = prop::sample::select(shapes.to_vec());
    shapes.prop_flat_map(|(orders, n)| actions(Just(orders.to_vec()), move |_| n..=n))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_walk_equals_brute_force(action in small_finite_actions()) {
        let expected = brute_force(&action);
        every_way(&WALKS).iter().for_each(|way| assert_answers(&action, way, &expected));
    }

    #[test]
    fn a_degree_bound_cuts_the_list(action in small_finite_actions(), bound in 0..9u64) {
        let mut expected = brute_force(&action);
        expected.retain(|generator| degree(generator) <= bound);
        for walk in WALKS {
            assert_answers(&action, &by(walk).max_degree(bound), &expected);
        }
    }

    #[test]
    fn semi_invariants_equal_brute_force(
        (action, character) in with_character(small_finite_actions()),
        bound in prop_oneof![0..6u64, Just(u64::MAX)],
    ) {
        let expected = minimal(&monomials(&action, &character, &least_powers(&action), bound));
        for walk in WALKS {
            assert_answers(&action, &by(walk).character(&character).max_degree(bound), &expected);
        }
    }

    #[test]
    fn a_torus_equals_brute_force_in_low_degrees(
        (action, character) in with_character(torus_actions()),
        bound in 0..13u64,
    ) {
        let tops = vec![u32::MAX; action.variables()];
        let invariants = minimal(&monomials(&action, &[], &tops, bound)[1..]);
        let module = minimal(&monomials(&action, &character, &tops, bound));
        for (options, expected) in [(Options::new(), invariants), (Options::new().character(&character), module)] {
            assert_answers(&action, &options.clone().max_degree(bound), &expected);
            let mut unbounded = generators(&action, &options);
            unbounded.retain(|generator| degree(generator) <= bound);
            prop_assert_eq!(unbounded, expected);
        }
    }

    #[test]
    fn row_operations_and_column_permutations_change_nothing(
        (action, permutation) in prop_oneof![small_finite_actions(), torus_actions()].prop_flat_map(|action| {
            let permutation = Just((0..action.variables()).collect::<Vec<_>>()).prop_shuffle();
            (Just(action), permutation)
        }),
        times in -3..=3i64,
    ) {
        // A row may take a multiple of any earlier row whose order is a multiple of its own.
        let orders = action.orders();
        let weight = |i: usize, j: usize| {
            let earlier = (0..i).filter(|&k| orders[k].is_multiple_of(orders[i]));
            -action.row(i)[j] + times * earlier.map(|k| action.row(k)[j]).sum::<i64>()
        };
        let weights = (0..orders.len()).flat_map(|i| permutation.iter().map(move |&j| weight(i, j)));
        let scrambled = Action::new(orders, action.variables(), &weights.collect::<Vec<_>>()).unwrap();
        let permute = |g: Vec<u32>| permutation.iter().map(|&j| g[j]).collect();
        let expected = generators(&action, &Options::new()).into_iter().map(permute);
        prop_assert_eq!(generators(&scrambled, &Options::new()), canonical(expected.collect()));
    }

    #[test]
    fn shards_partition_the_answer(
        (action, character) in with_character(prop_oneof![3 => small_finite_actions(), 1 => torus_actions()]),
        shards in 1..8u64,
    ) {
        for walk in WALKS {
            assert_shards_partition(&action, &by(walk), shards);
            assert_shards_partition(&action, &by(walk).character(&character), shards);
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_walks_agree_where_threads_start((action, character) in with_character(middling_actions())) {
        let expected = generators(&action, &by(Walk::Combinations).threads(1));
        for way in every_way(&WALKS) {
            prop_assert!(generators(&action, &way) == expected, "{:?}", way);
        }
        for bound in [5, 12, u64::MAX] {
            let module = |walk| generators(&action, &by(walk).character(&character).max_degree(bound));
            prop_assert!(module(Walk::Subsums) == module(Walk::Combinations));
            prop_assert!(module(Walk::Boxes) == module(Walk::Combinations));
        }
        assert_shards_partition(&action, &by(Walk::Subsums), 5);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// For two variables the generators are the record lows of one exponent as the other grows.
    #[test]
    fn boxes_are_exact_for_huge_orders(order in 1u64 << 20..1 << 31, weight in 1i64 << 10..1 << 20) {
        let expected = plane_generators(order, weight);
        prop_assert_eq!(generators(&action(&[order], &[[1, -weight]]), &by(Walk::Boxes)), canonical(expected));
    }

    /// One seed with large exponents, some of them nearly equal or tiny.
    #[test]
    fn boxes_agree_with_combinations_on_skew_lattices(
        modulus in 1u64 << 10..1 << 13,
        seed in prop::collection::vec(prop_oneof![-3..=3i64, 0..1i64 << 16], 3..=9),
    ) {
        let seeds = seedgrow::Seeds::new(modulus, seed.len(), &seed).unwrap();
        let grow = |walk| seedgrow::grow(&seeds, &by(walk)).unwrap();
        prop_assert!(grow(Walk::Boxes) == grow(Walk::Combinations));
    }
}

/// Some shards of these need a second pass, up to degrees that differ between them.
#[test]
fn shards_of_combinations_keep_their_tasks_in_a_second_pass() {
    for (order, weights, shards) in [
        (120, [114, 5, 107, 86], 5),
        (512, [176, 160, 413, 167], 2),
        (512, [8, 299, 279, 384], 5),
    ] {
        assert_shards_partition(
            &action(&[order], &[weights]),
            &by(Walk::Combinations),
            shards,
        );
    }
}

#[test]
fn symmetric_weights_give_what_plain_walks_do() {
    let all = [
        &[12][..],
        &[13],
        &[2, 6],
        &[2, 2, 2, 2],
        &[4, 4],
        &[2, 2, 3],
        &[2, 8],
    ];
    let mut actions: Vec<_> = all
        .iter()
        .map(|orders| Action::all_weights(orders).unwrap())
        .collect();
    // Some symmetry, none, and weights that repeat.
    actions.push(action(&[15], &[[1, 2, 4, 8, 14, 13, 11, 7, 5, 10]]));
    actions.push(action(&[14], &[[1, 2, 3, 4, 5, 6, 7, 9, 11, 12]]));
    actions.push(action(
        &[11],
        &[[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 5, 5, 0]],
    ));
    for action in &actions {
        let expected = generators(action, &by(Walk::Boxes));
        assert_answers(action, &by(Walk::Subsums), &expected);
        assert_shards_partition(action, &by(Walk::Subsums), 7);
    }
    // Orbits and sets of more than one word.
    for orders in [&[67][..], &[3, 3, 9], &[2, 70]] {
        let action = Action::all_weights(orders).unwrap();
        let expected = generators(&action, &by(Walk::Combinations).max_degree(3));
        assert_answers(&action, &by(Walk::Subsums).max_degree(3), &expected);
    }
}

#[test]
fn a_torus_gives_one_answer_on_any_threads_and_simd() {
    let rows = [
        [5, -4, 2, -2, 3, -1, 4, -5, 1],
        [1, 3, -4, 2, -2, -3, 4, 0, -1],
        [1, 2, 0, 1, 2, 2, 0, 1, 1],
    ];
    let action = action(&[0, 0, 3], &rows);
    let expected = generators(&action, &Options::new().threads(1));
    assert!(expected.len() > 500 && minimal(&expected) == expected);
    every_way(&[])
        .iter()
        .for_each(|way| assert_answers(&action, way, &expected));
}

#[test]
fn long_answers_are_in_canonical_order() {
    // Many monomials of one degree, with long common prefixes, and lanes that widen late.
    for (order, variables, count) in [
        (7, 16, 170_544),
        (3, 90, 125_580),
        (600, 3, 180_901),
        (70_000, 2, 70_001),
    ] {
        let list = generators(
            &action(&[order], &[vec![1; variables]]),
            &Options::new().threads(3),
        );
        assert_eq!(list.len(), count);
        assert!(list.iter().all(|generator| degree(generator) == order));
        assert!(list.is_sorted_by(|a, b| a < b));
    }
}

/// The generators of Z/`order` with weights (1, −`weight`). They are the convergents of a
/// Hirzebruch–Jung continued fraction, which Euclid gives.
fn plane_generators(order: u64, weight: i64) -> List {
    let (mut before, mut now) = ([order as i64, 0], [weight, 1]);
    let mut generators = vec![vec![order as u32, 0]];
    while now[0] > 0 {
        generators.push(vec![now[0] as u32, now[1] as u32]);
        let quotient = (before[0] + now[0] - 1) / now[0];
        (before, now) = (now, [0, 1].map(|i| quotient * now[i] - before[i]));
    }
    generators.push(vec![0, now[1] as u32]);
    generators
}

const PRIMES_NEAR_THE_LIMIT: [u64; 3] = [2_147_483_647, 2_147_483_629, 2_147_483_587];

/// For Z/`p` with weights (1, …), the generators in which the other variables have a degree of at
/// most `most`. The first exponent follows from theirs, so this needs no lattice.
fn generators_by_the_first_exponent(p: u64, others: &[i64], most: u32) -> List {
    let rests = others.iter().fold(vec![vec![]], |rests: List, _| {
        let longer = |rest: Vec<u32>| {
            (0..=most - rest.iter().sum::<u32>()).map(move |e| [&rest[..], &[e]].concat())
        };
        rests.into_iter().flat_map(longer).collect()
    });
    let complete = |rest: &Vec<u32>| {
        let weight: i64 = rest
            .iter()
            .zip(others)
            .map(|(&e, w)| i64::from(e) * w)
            .sum();
        [
            &[(p as i64 - weight % p as i64) as u32 % p as u32],
            &rest[..],
        ]
        .concat()
    };
    let mut generators = vec![[vec![p as u32], vec![0; others.len()]].concat()];
    for point in canonical(rests[1..].iter().map(complete).collect()) {
        if !generators
            .iter()
            .any(|g| g.iter().zip(&point).all(|(a, b)| a <= b))
        {
            generators.push(point);
        }
    }
    canonical(generators)
}

proptest! {
    #![proptest_config(seeded(8))]

    /// Each variable is made the first in turn, which checks the generators along every axis.
    #[test]
    fn boxes_are_exact_near_the_largest_order(
        p in prop::sample::select(&PRIMES_NEAR_THE_LIMIT[..]),
        weights in prop::collection::vec(1i64 << 20..1 << 30, 3..=5),
    ) {
        let n = weights.len();
        let all = generators(&action(&[p], &[&weights]), &Options::new());
        let most = [150, 40, 20][n - 3];
        for first in 0..n {
            let inverse = num_integer::Integer::extended_gcd(&weights[first], &(p as i64)).x;
            let others: Vec<_> = (1..n).map(|j| (weights[(first + j) % n] * inverse).rem_euclid(p as i64)).collect();
            let turned = all.iter().map(|g| [&g[first..], &g[..first]].concat());
            let found = turned.filter(|g| degree(&g[1..]) <= most.into()).collect();
            prop_assert_eq!(canonical(found), generators_by_the_first_exponent(p, &others, most));
        }
    }

    /// With one seed of an order near 2^31, the group has about 2^62 to 2^124 elements. If the seed is
    /// (1, w, w, …), the generators are those of two variables, with the second exponent repeated.
    #[test]
    fn boxes_are_exact_for_several_factors_of_the_largest_order(
        p in prop::sample::select(&PRIMES_NEAR_THE_LIMIT[..]),
        weight in 1i64 << 10..1 << 30,
        n in 3..=5usize,
    ) {
        let row = |i: usize| (0..n).map(|j| if j == 0 { -weight } else { i64::from(j == i) }).collect::<Vec<_>>();
        let action = action(&vec![p; n - 1], &(1..n).map(row).collect::<Vec<_>>());
        let mixed = plane_generators(p, weight).into_iter().filter(|g| !g.contains(&0));
        let powers = (0..n).map(|i| (0..n).map(|j| if i == j { p as u32 } else { 0 }).collect());
        let expected = mixed.map(|g| [vec![g[1]], vec![g[0]; n - 1]].concat()).chain(powers);
        prop_assert_eq!(generators(&action, &Options::new()), canonical(expected.collect()));
    }

    /// The third row fixes one exponent, which makes the boxes very flat.
    #[test]
    fn an_exponent_that_the_character_fixes_changes_nothing_else(
        values in prop::array::uniform4(1i64 << 20..1 << 30),
        fixed in 1..9u32,
    ) {
        let ([a, b, c, d], p) = (values, PRIMES_NEAR_THE_LIMIT[0]);
        let without = action(&[p; 2], &[[a, 1, 0], [b, 0, 1]]);
        let with = action(&[p; 3], &[[a, 1, 0, 0], [b, 0, 1, 0], [0, 0, 0, 1]]);
        let mut expected = generators(&without, &Options::new().character(&[c, d]));
        expected.iter_mut().for_each(|g| g.push(fixed));
        prop_assert_eq!(generators(&with, &Options::new().character(&[c, d, fixed.into()])), expected);
    }

    /// Under a degree bound, small weights modulo a large order act as a torus does.
    #[test]
    fn a_degree_bound_lifts_the_limit_on_pure_powers(weights in prop::array::uniform2(prop::array::uniform5(-4..=4i64))) {
        let bounded = Options::new().max_degree(200);
        let mut expected = generators(&action(&[0, 0], &weights), &Options::new());
        expected.retain(|generator| degree(generator) <= 200);
        for orders in [[PRIMES_NEAR_THE_LIMIT[0], PRIMES_NEAR_THE_LIMIT[1]], [100_003, 1_000_003]] {
            prop_assert_eq!(&generators(&action(&orders, &weights), &bounded), &expected);
        }
    }
}

/// Boxes keep their lists in 16 bits where the exponents fit.
#[test]
fn boxes_are_exact_for_orders_on_either_side_of_16_bits() {
    for order in (32_765..=32_770).chain(65_534..=65_537) {
        let others = [order as i64 - 1, 12_347, 20_011];
        let all = action(&[order], &[[&[1], &others[..]].concat()]);
        let mut found = generators(&all, &by(Walk::Boxes));
        found.retain(|generator| degree(&generator[1..]) <= 30);
        assert_eq!(found, generators_by_the_first_exponent(order, &others, 30));
    }
}

/// The estimates expect many generators here, so boxes get a short turn before another walk.
#[test]
fn a_degree_bound_that_small_weights_cannot_reach_leaves_few_generators() {
    let weights = [[3, 8, 2, 11, 0, 7, 10]];
    // Each bound is too low for the weights to add up to twice the order.
    for (order, bound) in [(3271, 130), (1009, 95)] {
        let mut expected = vec![vec![0, 0, 0, 0, 1, 0, 0]];
        let mut partial = vec![(vec![], order as i64)];
        for (j, &weight) in weights[0].iter().enumerate() {
            let largest = weights[0][j + 1..].iter().copied().max().unwrap_or(0);
            let extend = |(start, rest): (Vec<u32>, i64)| {
                let most = if weight == 0 { 0 } else { rest / weight };
                (0..=most).map(move |e| ([&start[..], &[e as u32]].concat(), rest - e * weight))
            };
            partial = partial.into_iter().flat_map(extend).collect();
            partial.retain(|(start, rest)| *rest <= (bound - degree(start) as i64) * largest);
            partial.retain(|(start, _)| degree(start) as i64 <= bound);
        }
        expected.extend(partial.into_iter().map(|(monomial, _)| monomial));
        let options = Options::new().max_degree(bound as u64);
        assert_answers(&action(&[order], &weights), &options, &canonical(expected));
    }
}

#[test]
fn a_character_of_low_degree_needs_no_invariant() {
    // The invariants would be some 10^16 monomials.
    let action = action(&[1_000_000_007], &[[1, 2, 3]]);
    let mut expected = minimal(&monomials(&action, &[13], &[14; 3], 13));
    // Neither 2 nor 3 divides 13, so a power of one of those variables has to pass the order.
    expected.extend([vec![0, 0, 1_000_000_020 / 3], vec![0, 1_000_000_020 / 2, 0]]);
    assert_answers(&action, &Options::new().character(&[13]), &expected);
}

#[test]
fn boxes_and_combinations_divide_their_search() {
    let small_weights = action(
        &[31; 3],
        &[[1, 1, 1, 0, 0, 0], [1, 0, 0, 1, 1, 0], [1, 1, 0, 0, 1, 1]],
    );
    let random_weights = action(&[211], &[[1, 37, 101, 160]]);
    for (action, character) in [(small_weights, &[3, 20, 7][..]), (random_weights, &[5])] {
        let expected = generators(&action, &by(Walk::Subsums));
        for walk in [Walk::Boxes, Walk::Combinations] {
            assert!(generators(&action, &by(walk)) == expected);
            assert_shards_partition(&action, &by(walk), 7);
            assert_shards_partition(&action, &by(walk).character(character).max_degree(60), 4);
        }
    }
}

#[test]
fn a_coset_that_runs_just_outside_large_boxes_is_finished() {
    let p = PRIMES_NEAR_THE_LIMIT[0];
    let rows = [[0, 0, 992_312_862, 717_818_525], [-2250, 871_249_386, 1, 0]];
    let character = [718_014_692, 2];
    let module = generators(
        &action(&[p; 2], &rows),
        &Options::new().character(&character),
    );
    // Release a421f15 gives this count by another way, from all the invariants.
    assert_eq!(module.len(), 4207);
}
