//! The definitions, by brute force, and random actions to hold the library to them.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seedgrow::{Action, BigUint, Counts, Options, Walk};

pub type List = Vec<Vec<u32>>;

/// `cases` cases, the same on every run unless `PROPTEST_RNG_SEED` is set.
pub fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig::with_cases(cases);
    config.failure_persistence = None;
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(2026);
    }
    config
}

pub fn action(orders: &[u64], rows: &[impl AsRef<[i64]>]) -> Action {
    Action::from_rows(orders, rows).unwrap()
}

pub fn generators(action: &Action, options: &Options) -> List {
    seedgrow::generators(action, options)
        .unwrap()
        .iter()
        .collect()
}

/// The walks that any finite action may take.
pub const WALKS: [Walk; 3] = [Walk::Combinations, Walk::Subsums, Walk::Boxes];

/// The walks for tori and for degree bounds. Each is used where it applies.
pub const TORUS_WALKS: [Walk; 7] = [
    Walk::OneRow,
    Walk::Propagation,
    Walk::ReducedBasis,
    Walk::Halves,
    Walk::Completion,
    Walk::Simplices,
    Walk::Stages,
];

pub fn by(walk: Walk) -> Options {
    Options::new().walk(walk)
}

pub fn degree(monomial: &[u32]) -> u64 {
    monomial.iter().map(|&e| u64::from(e)).sum()
}

pub fn canonical(mut list: List) -> List {
    list.sort_by_cached_key(|monomial| (degree(monomial), monomial.clone()));
    list
}

pub fn assert_counts(counts: &Counts, list: &List) {
    let mut expected = BTreeMap::<u64, BigUint>::new();
    list.iter()
        .for_each(|monomial| *expected.entry(degree(monomial)).or_default() += 1u32);
    assert!(
        counts.by_degree().eq(expected.iter().map(|(&d, n)| (d, n))),
        "{counts:?} is not {expected:?}"
    );
}

pub fn has_weight(
    action: &Action,
    exponents: &[impl Copy + Into<i128>],
    character: &[i64],
) -> bool {
    action.orders().iter().enumerate().all(|(i, &order)| {
        let terms = action
            .row(i)
            .iter()
            .zip(exponents)
            .map(|(&w, &e)| i128::from(w) * e.into());
        let excess = terms.sum::<i128>() - i128::from(*character.get(i).unwrap_or(&0));
        excess.checked_rem(order.into()).unwrap_or(excess) == 0
    })
}

/// The least invariant power of each variable of a finite action.
pub fn least_powers(action: &Action) -> Vec<u32> {
    let is_invariant = |j: usize, power: u32| {
        let mut monomial = vec![0; action.variables()];
        monomial[j] = power;
        has_weight(action, &monomial, &[])
    };
    let least = |j| (1..u32::MAX).find(|&power| is_invariant(j, power)).unwrap();
    (0..action.variables()).map(least).collect()
}

/// Every monomial of weight `character` with at most these exponents and this degree.
pub fn monomials(action: &Action, character: &[i64], tops: &[u32], max_degree: u64) -> List {
    let (mut list, mut monomial) = (Vec::new(), vec![0; tops.len()]);
    'all: loop {
        if has_weight(action, &monomial, character) {
            list.push(monomial.clone());
        }
        for j in 0..tops.len() {
            if monomial[j] < tops[j] && degree(&monomial) < max_degree {
                monomial[j] += 1;
                continue 'all;
            }
            monomial[j] = 0;
        }
        return canonical(list);
    }
}

/// Those of a list in canonical order that no other divides.
pub fn minimal(list: &[Vec<u32>]) -> List {
    let mut kept = List::new();
    for monomial in list {
        if !kept
            .iter()
            .any(|k| k.iter().zip(monomial).all(|(a, b)| a <= b))
        {
            kept.push(monomial.clone());
        }
    }
    kept
}

/// The generators of a finite action, from the definition.
pub fn brute_force(action: &Action) -> List {
    minimal(&monomials(action, &[], &least_powers(action), u64::MAX)[1..])
}

/// Actions with these orders, leaning towards zero, small and repeated weights.
pub fn actions(
    orders: impl Strategy<Value = Vec<u64>>,
    variables: impl Fn(&[u64]) -> std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Action> {
    let shapes = orders.prop_flat_map(move |orders| (variables(&orders), Just(orders)));
    shapes.prop_flat_map(|(variables, orders)| {
        let weight = |order: u64| match order {
            0 => (-3..=3i64).boxed(),
            _ => prop_oneof![1 => -1..=1i64, 4 => -1000..1000i64].boxed(),
        };
        let rows = orders
            .iter()
            .flat_map(|&order| vec![weight(order); variables]);
        let weights = rows.collect::<Vec<_>>();
        weights.prop_map(move |weights| Action::new(&orders, variables, &weights).unwrap())
    })
}

/// Finite actions of every kind that are small enough for brute force.
pub fn small_finite_actions() -> impl Strategy<Value = Action> {
    use prop::{collection::vec, sample::select};
    let orders = prop_oneof![
        (select(vec![2u64, 3, 5, 7]), 0..=4usize).prop_map(|(p, rank)| vec![p; rank]),
        (5..=10usize).prop_map(|rank| vec![2; rank]),
        vec(select(vec![1, 2, 3, 4, 6, 12]), 1..=3),
        vec(select(vec![2, 4, 8]), 1..=4),
        vec(select(vec![3, 9, 27]), 1..=2),
        vec(1..=300u64, 1),
    ];
    actions(orders, |orders| {
        let exponent = (1..u64::MAX).find(|e| orders.iter().all(|order| e % order == 0));
        let most = 100_000u64.ilog(exponent.unwrap() + 1) as usize;
        most.min(10).saturating_sub(3)..=most.min(10)
    })
}

/// Actions with at least one torus row, in any position.
pub fn torus_actions() -> impl Strategy<Value = Action> {
    let others = prop::collection::vec(prop::sample::select(vec![0, 0, 1, 2, 3, 4, 6]), 0..=2);
    let orders = others
        .prop_map(|others| [others, vec![0]].concat())
        .prop_shuffle();
    actions(orders, |_| 0..=6)
}

/// Tori as people write them: sparse, or with a few weights near `large` among small ones, or with
/// repeated columns, or with a grading. Some have a finite row too.
pub fn structured_tori(
    variables: std::ops::RangeInclusive<usize>,
    large: i64,
) -> impl Strategy<Value = Action> {
    use prop::{collection::vec, sample::select};
    let finite = vec(select(vec![2u64, 3, 4, 7]), 0..=1);
    let finite = prop_oneof![Just(vec![]), finite];
    (1..=3usize, finite, variables, 0..6u8).prop_flat_map(move |(tori, finite, n, kind)| {
        let near = (select(vec![-large, large]), -2..=2i64).prop_map(|(a, b)| a + b);
        let weight = match kind {
            0 => prop_oneof![Just(0), -2..=2i64].boxed(),
            1 => prop_oneof![3 => -3..=3i64, 1 => near].boxed(),
            2 => prop_oneof![1 => Just(0), 3 => 1..=5i64].boxed(),
            _ => (-4..=4i64).boxed(),
        };
        let orders = [vec![0; tori], finite].concat();
        vec(vec(weight, n), orders.len()).prop_map(move |mut rows| {
            match kind {
                3 => rows.iter_mut().for_each(|row| row[n / 2] = row[0]),
                4 => rows[0].iter_mut().for_each(|w| *w = 1 + w.abs() / 3),
                _ => {}
            }
            action(&orders, &rows)
        })
    })
}

/// An action, and the weight of a small monomial, or a character near it.
pub fn with_attained_character(
    actions: impl Strategy<Value = Action>,
) -> impl Strategy<Value = (Action, Vec<i64>)> {
    actions.prop_flat_map(|action| {
        let exponents = prop::collection::vec(0..4i64, action.variables());
        (exponents, prop_oneof![4 => Just(0), 1 => -1..=1i64]).prop_map(move |(exponents, miss)| {
            let weight = |i| {
                action
                    .row(i)
                    .iter()
                    .zip(&exponents)
                    .map(|(w, e)| w * e)
                    .sum::<i64>()
            };
            let character = (0..action.orders().len())
                .map(|i| weight(i) + miss)
                .collect();
            (action.clone(), character)
        })
    })
}

/// An action, and a character of it.
pub fn with_character(
    actions: impl Strategy<Value = Action>,
) -> impl Strategy<Value = (Action, Vec<i64>)> {
    actions.prop_flat_map(|action| {
        let character = prop::collection::vec(-4..=4i64, action.orders().len());
        (Just(action), character)
    })
}

pub fn binomial(n: u64, k: u64) -> BigUint {
    (0..k).fold(1u32.into(), |product: BigUint, i| {
        product * (n - i) / (i + 1)
    })
}
