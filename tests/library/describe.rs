//! The dimension, the class group, the Gorenstein property and a torus's series, against Normaliz
//! and against rings that are known.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::common::*;
use proptest::prelude::*;
use seedgrow::{Action, BigInt, BigUint, ErrorKind, Options, describe, hilbert_series};

/// The dimension, the class group and the Gorenstein property.
fn described(action: &Action) -> (usize, Vec<String>, bool) {
    let ring = describe(action, &Options::new()).unwrap();
    let factors = ring.class_group().iter().map(BigUint::to_string);
    (ring.dimension(), factors.collect(), ring.is_gorenstein())
}

/// What Normaliz writes for each key of its `.inv` file.
fn normaliz(action: &Action) -> BTreeMap<String, Vec<String>> {
    let mut input = format!(
        "amb_space {}\nnonnegative\ntotal_degree\n",
        action.variables()
    );
    for (i, &order) in action.orders().iter().enumerate() {
        let entries = action
            .row(i)
            .iter()
            .copied()
            .chain((order > 0).then_some(order as i64));
        let kind = if order > 0 {
            "congruences"
        } else {
            "equations"
        };
        input += &entries.fold(format!("{kind} 1\n"), |text, entry| {
            format!("{text} {entry}")
        });
        input += "\n";
    }
    input += "HilbertSeries\nNoGradingDenom\nClassGroup\nIsGorenstein\n";
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("ring");
    fs::write(project.with_extension("in"), &input).unwrap();
    let run = Command::new("normaliz")
        .args(["-x=1", "--inv"])
        .arg(&project)
        .output();
    let run = run.expect("these tests need `normaliz` on PATH: run `make test`, which fetches it");
    assert!(run.status.success(), "Normaliz failed on\n{input}{run:?}");
    let entry = |line: &str| {
        let (key, words) = line.split_once('=')?;
        let words = words.split_whitespace().map(str::to_owned);
        Some((key.split_whitespace().last()?.to_owned(), words.collect()))
    };
    let answer = fs::read_to_string(project.with_extension("inv")).unwrap();
    answer.lines().filter_map(entry).collect()
}

/// A polynomial times each 1 - t^e.
fn times(
    terms: impl Iterator<Item = (i64, BigInt)>,
    factors: impl Iterator<Item = i64>,
) -> BTreeMap<i64, BigInt> {
    let mut product: BTreeMap<_, _> = terms.collect();
    for e in factors {
        for (degree, c) in product.clone() {
            *product.entry(degree + e).or_default() -= c;
        }
    }
    product.retain(|_, c| c.bits() > 0);
    product
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn normaliz_agrees(action in prop_oneof![
        torus_actions(),
        actions(Just(vec![0, 0]), |_| 5..=7),
        actions(Just(vec![0]), |_| 5..=9),
        actions(prop::collection::vec(prop::sample::select(vec![2, 3, 4, 6, 8, 12]), 1..=3), |_| 1..=4),
    ]) {
        let (dimension, class_group, gorenstein) = described(&action);
        if generators(&action, &Options::new()).is_empty() {
            prop_assert_eq!((dimension, class_group.len(), gorenstein), (0, 0, true));
            return Ok(());
        }
        let peer = normaliz(&action);
        prop_assert_eq!(&peer["rank"], &[dimension.to_string()]);
        // Normaliz gives the rank and then the torsion.
        let (rank, torsion) = peer["class_group"].split_first().unwrap();
        prop_assert_eq!(class_group, [torsion, &vec!["0".to_owned(); rank.parse().unwrap()]].concat());
        prop_assert_eq!(&peer["Gorenstein"], &[gorenstein.to_string()]);
        let series = hilbert_series(&action, None, &Options::new()).unwrap();
        let ours = series.numerator().map(|(degree, c)| (degree[0], c.clone()));
        let theirs = (0..).zip(peer["hilbert_series_num"].iter().map(|c| c.parse().unwrap()));
        prop_assert_eq!(
            times(ours, peer["hilbert_series_denom"].iter().map(|e| e.parse().unwrap())),
            times(theirs, series.denominator().map(|e| e[0]))
        );
    }
}

fn assert_described(action: &Action, dimension: usize, class_group: &[&str], gorenstein: bool) {
    let class_group = class_group.iter().map(|&factor| factor.to_owned());
    assert_eq!(
        described(action),
        (dimension, class_group.collect(), gorenstein)
    );
}

#[test]
fn known_rings() {
    // Pseudo-reflections alone give a polynomial ring, and a kernel changes nothing.
    assert_described(&action(&[4, 6], &[[1, 0], [0, 1]]), 2, &[], true);
    assert_described(&action(&[6], &[[2, 3]]), 2, &[], true);
    assert_described(&action(&[12], &[[4, 4]]), 2, &["3"], false);
    assert_described(&action(&[4], &[[1, 2]]), 2, &["2"], true);
    // The cones over a quadric surface and over the cubic scroll's Segre threefold.
    assert_described(&action(&[0], &[[1, 1, -1, -1]]), 3, &["0"], true);
    assert_described(&action(&[0], &[[1, 1, 1, -1, -1]]), 4, &["0"], false);
    // No invariant uses the last variable, and the third is no facet.
    assert_described(
        &action(&[0, 0], &[[1, 1, -2, 5], [0, 0, 0, 1]]),
        2,
        &["2"],
        true,
    );
    assert_described(&action(&[0], &[[1, 2]]), 0, &[], true);
    assert_described(&Action::new(&[], 0, &[]).unwrap(), 0, &[], true);
}

#[test]
fn the_number_of_generators_does_not_matter() {
    assert_described(
        &Action::all_weights(&[20_001]).unwrap(),
        20_000,
        &["20001"],
        true,
    );
    assert_described(
        &Action::all_weights(&[4, 6, 10]).unwrap(),
        239,
        &["2", "2", "60"],
        true,
    );
    let primes = [2_147_483_647, 2_147_483_629, 2_147_483_587];
    let order: BigUint = primes.iter().product();
    assert_described(
        &action(&primes, &[[1, -1], [2, -2], [3, -3]]),
        2,
        &[&order.to_string()],
        true,
    );
    let row: Vec<_> = (1..=5000).flat_map(|w| [w, -w]).collect();
    assert_described(&action(&[0], &[row]), 9999, &["0"], true);
}

#[test]
fn a_part_of_the_ring_has_no_description() {
    let plain = Options::new;
    for options in [
        plain().max_degree(2),
        plain().character(&[1]),
        plain().shard(0, 2),
    ] {
        let error = describe(&action(&[3], &[[1, 2]]), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
}
