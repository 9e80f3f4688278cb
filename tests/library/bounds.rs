//! Bounds on the exponents, against the definition.

use proptest::collection::vec;
use proptest::prelude::*;
use seedgrow::{Action, ErrorKind, Options, count};

use crate::common::*;

/// A divisor of a monomial is within the same bounds, so the minimal ones there are generators.
fn check(action: &Action, character: Option<&[i64]>, bounds: &[u32], walks: &[seedgrow::Walk]) {
    let asked = character
        .into_iter()
        .fold(Options::new(), Options::character);
    let bounds = &bounds[..action.variables()];
    let expected = match bounds.contains(&u32::MAX) {
        true => {
            let is_within = |row: &Vec<u32>| row.iter().zip(bounds).all(|(e, most)| e <= most);
            generators(action, &asked)
                .into_iter()
                .filter(is_within)
                .collect()
        }
        false => {
            let all = monomials(action, character.unwrap_or(&[]), bounds, u64::MAX);
            minimal(&all[usize::from(character.is_none())..])
        }
    };
    let asked = asked.max_exponents(bounds);
    for options in walks
        .iter()
        .map(|&walk| asked.clone().walk(walk))
        .chain([asked.clone()])
    {
        assert_eq!(generators(action, &options), expected, "{options:?}");
        assert_counts(&count(action, &options).unwrap(), &expected);
        let shards = (0..3).flat_map(|i| generators(action, &options.clone().shard(i, 3)));
        assert_eq!(canonical(shards.collect()), expected, "{options:?}");
    }
}

fn bounds() -> impl Strategy<Value = Vec<u32>> {
    let any = prop_oneof![4 => 0..4u32, 1 => Just(u32::MAX)];
    prop_oneof![Just(vec![1; 10]), vec(0..3u32, 10), vec(any, 10)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn finite_groups((action, character) in with_character(small_finite_actions()), bounds in bounds()) {
        check(&action, None, &bounds, &WALKS);
        check(&action, Some(&character), &bounds, &WALKS);
    }

    #[test]
    fn tori((action, character) in with_attained_character(structured_tori(2..=6, 7)), bounds in bounds()) {
        check(&action, None, &bounds, &TORUS_WALKS);
        check(&action, Some(&character), &bounds, &TORUS_WALKS);
    }
}

#[test]
fn all_the_weights_of_a_group_with_even_and_uneven_bounds() {
    for orders in [&[13][..], &[2, 6]] {
        let action = Action::all_weights(orders).unwrap();
        check(&action, None, &[1; 12], &WALKS[1..]);
        check(
            &action,
            None,
            &[1, 2, 0, 1, 1, 3, 1, 1, 2, 1, 1, 1],
            &WALKS[1..],
        );
    }
}

#[test]
fn many_copies_are_counted_by_formula() {
    let action = action(&[40], &[[1; 1000]]);
    let counts = count(&action, &Options::new().max_exponents(&[1])).unwrap();
    assert_eq!(counts.total(), binomial(1000, 40));
}

#[test]
fn bounds_are_for_generators_alone() {
    let (action, options) = (
        action(&[3], &[[1, 1, 2]]),
        Options::new().max_exponents(&[1]),
    );
    for error in [
        count(&action, &Options::new().max_exponents(&[1, 1])).unwrap_err(),
        seedgrow::relations(&action, &options).unwrap_err(),
        seedgrow::relations_count(&action, &options).unwrap_err(),
        seedgrow::hilbert_series(&action, None, &options).unwrap_err(),
        seedgrow::describe(&action, &options).unwrap_err(),
        seedgrow::hironaka(&action, &options).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(
            error.to_string().contains("bounds on the exponents"),
            "{error}"
        );
    }
}
