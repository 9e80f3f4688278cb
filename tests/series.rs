//! Hilbert series and Hironaka decompositions, against their definitions.

mod common;

use std::collections::BTreeMap;

use common::*;
use proptest::prelude::*;
use seedgrow::{Action, BigUint, ErrorKind, Options, hironaka, series, series_terms};

fn graded(actions: impl Strategy<Value = Action>) -> impl Strategy<Value = (Action, Vec<u32>)> {
    (actions, prop::sample::select(vec![1, 2, 5u32])).prop_flat_map(|(action, most)| {
        let degrees = prop::collection::vec(1..=most, action.variables());
        (Just(action), degrees)
    })
}

/// How many of `list` have each degree.
fn tally(list: &List, degrees: &[u32]) -> BTreeMap<u64, BigUint> {
    let mut tally = BTreeMap::<u64, BigUint>::new();
    for monomial in list {
        let terms = monomial.iter().zip(degrees);
        let degree = terms.map(|(&e, &d)| u64::from(e) * u64::from(d)).sum();
        *tally.entry(degree).or_default() += 1u32;
    }
    tally
}

/// The invariants that no invariant pure power divides.
fn secondaries(action: &Action) -> List {
    let tops: Vec<_> = least_powers(action).iter().map(|power| power - 1).collect();
    monomials(action, &[], &tops, u64::MAX)
}

fn assert_series(action: &Action, degrees: &[u32]) {
    let series = series(action, Some(degrees), &Options::new()).unwrap();
    let numerator: Vec<_> = tally(&secondaries(action), degrees).into_iter().collect();
    assert_eq!(series.numerator(), numerator);
    let powers = least_powers(action).into_iter().zip(degrees);
    let denominator = powers.map(|(power, &degree)| u64::from(power) * u64::from(degree));
    assert_eq!(series.denominator(), denominator.collect::<Vec<_>>());
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Small groups take the recurrence, and small kernels the listing.
    #[test]
    fn the_series_counts_secondaries_over_primaries((action, degrees) in graded(small_finite_actions())) {
        assert_series(&action, &degrees);
    }

    #[test]
    fn huge_degrees_give_a_sparse_numerator(
        (action, degrees) in graded(small_finite_actions()),
        offset in 0..2u32,
    ) {
        assert_series(&action, &degrees.iter().map(|d| d * (u32::MAX / 6) + offset).collect::<Vec<_>>());
    }

    #[test]
    fn terms_count_the_invariant_monomials(
        (action, degrees) in graded(prop_oneof![small_finite_actions(), torus_actions()]),
        terms in 0..9u64,
    ) {
        let all = monomials(&action, &[], &vec![u32::MAX; action.variables()], terms);
        let tally = tally(&all, &degrees);
        let expected: Vec<_> = (0..terms).map(|d| tally.get(&d).cloned().unwrap_or_default()).collect();
        prop_assert_eq!(series_terms(&action, Some(&degrees), terms as usize, &Options::new()).unwrap(), expected);
    }

    /// A torus row of zeros changes nothing but the method.
    #[test]
    fn the_finite_and_torus_methods_agree((action, degrees) in graded(small_finite_actions())) {
        let rows = (0..action.orders().len()).flat_map(|i| action.row(i).to_vec());
        let weights: Vec<_> = rows.chain(vec![0; action.variables()]).collect();
        let padded = Action::new(&[action.orders(), &[0]].concat(), action.variables(), &weights).unwrap();
        let terms = |action| series_terms(action, Some(&degrees), 30, &Options::new()).unwrap();
        prop_assert_eq!(terms(&action), terms(&padded));
    }

    #[test]
    fn hironaka_gives_the_pure_powers_and_what_lies_below(action in small_finite_actions()) {
        let decomposition = hironaka(&action, &Options::new()).unwrap();
        let mut powers = brute_force(&action);
        powers.retain(|generator| generator.iter().filter(|&&e| e > 0).count() == 1);
        prop_assert_eq!(decomposition.primary.iter().collect::<List>(), powers);
        prop_assert_eq!(decomposition.secondary.iter().collect::<List>(), secondaries(&action));
    }
}

#[test]
fn coefficients_pass_64_and_128_bits() {
    // Z/2 with weight 1: the secondaries are the squarefree monomials of even degree.
    for n in [63, 64, 65, 66, 68, 70, 128, 129, 130, 132, 134, 300] {
        let series = series(&action(&[2], &[vec![1; n as usize]]), None, &Options::new()).unwrap();
        let expected = (0..=n).step_by(2).map(|d| (d, binomial(n, d)));
        assert_eq!(series.numerator(), expected.collect::<Vec<_>>());
    }
    let heavy = series(
        &action(&[2], &[[1; 70]]),
        Some(&[u32::MAX; 70]),
        &Options::new(),
    )
    .unwrap();
    assert_eq!(
        heavy.numerator()[17],
        (34 * u64::from(u32::MAX), binomial(70, 34))
    );
    let veronese = action(&[7], &[[3; 50]]);
    let torus = action(&[0], &[[[1; 40], [-1; 40]].concat()]);
    let terms = |action| series_terms(action, None, 200, &Options::new()).unwrap();
    for ((d, finite), torus) in (0u64..).zip(terms(&veronese)).zip(terms(&torus)) {
        assert_eq!(finite, binomial(d + 49, 49) * u32::from(d % 7 == 0));
        assert_eq!(
            torus,
            binomial(d / 2 + 39, 39).pow(2) * u32::from(d % 2 == 0)
        );
    }
}

#[test]
fn a_long_listing_with_few_degrees_is_answered() {
    let order = 1u64 << 22;
    let series = series(&action(&[order], &[[1, 1]]), Some(&[2, 2]), &Options::new()).unwrap();
    let expected = [(0, 1u32.into()), (2 * order, (order - 1).into())];
    assert_eq!(series.numerator(), expected);
}

#[test]
fn a_hopeless_series_is_refused_and_its_first_terms_are_not() {
    let cases: [(Action, &[u32], &str); 4] = [
        (action(&[1 << 30], &[[1, 1]]), &[1, 2], "numerator"),
        (action(&[1 << 30], &[[1, -1]]), &[2, 2], "numerator"),
        (action(&[1_000_003], &[[1, 5, 77, 901]]), &[1; 4], "kernel"),
        (
            action(&[100_003; 2], &[[1, -1, 0, 0], [0, 0, 1, -1]]),
            &[1; 4],
            "product",
        ),
    ];
    for (action, degrees, cause) in cases {
        let error = series(&action, Some(degrees), &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(cause), "{error}");
        let tally = tally(
            &monomials(&action, &[], &vec![9; degrees.len()], 9),
            degrees,
        );
        let terms = series_terms(&action, Some(degrees), 10, &Options::new()).unwrap();
        assert!(
            (0..)
                .zip(terms)
                .filter(|(_, n)| n.bits() > 0)
                .eq(tally.into_iter().filter(|&(d, _)| d < 10))
        );
    }
}

#[test]
fn what_does_not_apply_is_invalid() {
    let (finite, torus) = (action(&[3], &[[1, 2]]), action(&[0], &[[1, -1]]));
    let plain = Options::new;
    let mut errors = vec![
        series(&torus, None, &plain()).err(),
        hironaka(&torus, &plain()).err(),
        series(&finite, Some(&[1]), &plain()).err(),
        series_terms(&torus, Some(&[1, 0]), 3, &plain()).err(),
    ];
    for options in [
        plain().max_degree(2),
        plain().character(&[1]),
        plain().shard(0, 2),
    ] {
        errors.push(series(&finite, None, &options).err());
        errors.push(series_terms(&finite, None, 3, &options).err());
        errors.push(hironaka(&finite, &options).err());
    }
    for error in errors {
        assert_eq!(error.unwrap().kind(), ErrorKind::Invalid);
    }
}
