//! Seeded random actions, against Normaliz.

use std::fs;
use std::process::Command;

use crate::common::{TORUS_WALKS, degree, structured_tori, with_attained_character};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seedgrow::{Action, Options, count, generators, series, series_terms};

fn line(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    let words: Vec<_> = numbers.into_iter().map(|n| n.to_string()).collect();
    words.join(" ") + "\n"
}

/// Runs Normaliz on the invariants, or on a character's module, and reads one of its files.
fn normaliz(action: &Action, character: Option<&[i64]>, goals: &str, suffix: &str) -> String {
    let mut input = format!("amb_space {}\nnonnegative\n{goals}\n", action.variables());
    for torus in [true, false] {
        let rows = action.orders().iter().enumerate();
        let rows = rows
            .filter(|&(_, &order)| (order == 0) == torus)
            .map(|(i, &order)| {
                let ends = character
                    .map(|c| -c[i])
                    .into_iter()
                    .chain((!torus).then_some(order as i64));
                line(action.row(i).iter().copied().chain(ends))
            });
        let rows: Vec<_> = rows.collect();
        let prefix = if character.is_some() { "inhom_" } else { "" };
        let kind = if torus { "equations" } else { "congruences" };
        if !rows.is_empty() {
            input += &format!("{prefix}{kind} {}\n{}", rows.len(), rows.concat());
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("action");
    fs::write(project.with_extension("in"), &input).unwrap();
    let run = Command::new("normaliz")
        .args(["-x=1", &format!("--{suffix}")])
        .arg(&project)
        .output()
        .expect("these tests need `normaliz` on PATH: run `make test`, which fetches it");
    assert!(run.status.success(), "Normaliz failed on\n{input}{run:?}");
    fs::read_to_string(project.with_extension(suffix)).unwrap()
}

/// Normaliz's generators, in canonical order.
fn hilbert_basis(action: &Action, character: Option<&[i64]>) -> Vec<Vec<u32>> {
    // Left to choose its mode, 3.11.1 can return the origin although it fails a congruence.
    let file = normaliz(action, character, "HilbertBasis\nPrimalMode", "gen");
    let parse = |row: &str| row.split_whitespace().map(|e| e.parse().unwrap()).collect();
    let mut rows: Vec<Vec<u32>> = file.lines().skip(2).map(parse).collect();
    if character.is_some() {
        // A last coordinate is 1 on the module's generators, and 0 on the ring's.
        rows.retain_mut(|row| row.pop() == Some(1));
    }
    rows.sort_by_key(|row| (degree(row), row.clone()));
    rows
}

/// Normaliz's series: the numerator's coefficients, and each e of a factor 1 - t^e below it.
fn hilbert_series(action: &Action, degrees: &[u32]) -> (Vec<BigInt>, Vec<usize>) {
    let goals = format!("grading\n{}HilbertSeries\nNoGradingDenom", line(degrees));
    let file = normaliz(action, None, &goals, "inv");
    let entry = |key| {
        let rest = file.split_once(key).expect(key).1;
        rest.lines().next().unwrap().split_whitespace()
    };
    (
        entry("hilbert_series_num =")
            .map(|c| c.parse().unwrap())
            .collect(),
        entry("hilbert_series_denom =")
            .map(|e| e.parse().unwrap())
            .collect(),
    )
}

/// The first terms of a numerator over a product of factors 1 - t^e.
fn expand(mut numerator: Vec<BigInt>, denominator: &[usize], terms: usize) -> Vec<BigInt> {
    numerator.resize(terms, BigInt::ZERO);
    for &e in denominator {
        for d in e..terms {
            numerator[d] = &numerator[d] + &numerator[d - e];
        }
    }
    numerator
}

fn assert_terms(action: &Action, degrees: &[u32], known: &[BigInt]) {
    let found = series_terms(action, Some(degrees), known.len(), &Options::new()).unwrap();
    assert_eq!(Vec::from_iter(found.into_iter().map(BigInt::from)), known);
}

/// Both the list and the count, whole and under a degree bound.
fn assert_generators(action: &Action, options: Options, bound: u64, known: Vec<Vec<u32>>) {
    let low = known
        .iter()
        .filter(|row| degree(row) <= bound)
        .cloned()
        .collect();
    for (options, known) in [(options.clone(), known), (options.max_degree(bound), low)] {
        let forced = TORUS_WALKS.map(|walk| options.clone().walk(walk));
        for options in forced.iter().chain([&options]) {
            let found: Vec<_> = generators(action, options).unwrap().iter().collect();
            assert_eq!(found, known, "{options:?}");
        }
        let counts = count(action, &options).unwrap();
        assert_eq!(counts.total(), known.len().into());
        assert_eq!(counts.max_degree(), known.last().map(|row| degree(row)));
    }
}

/// Gives a matrix one of the special forms that random weights seldom have.
fn twist(rows: &mut [Vec<i64>], form: u8, at: usize) {
    let (i, j) = (at % rows.len(), at % rows[0].len());
    let negatives = |row: &mut [i64]| row.iter_mut().for_each(|w| *w = -w.abs());
    match form {
        0 => rows.iter_mut().for_each(|row| row[j] = 0),
        1 => rows.iter_mut().for_each(|row| row[j] = row[0]),
        2 => rows[i] = rows[0].iter().map(|w| -2 * w).collect(),
        3 => negatives(&mut rows[i]),
        // On a torus row this leaves one variable that no invariant uses.
        4 => rows[i] = (0..rows[0].len()).map(|k| i64::from(k == j)).collect(),
        _ => {}
    }
}

/// Actions with so many torus and finite rows, in any sequence.
fn actions(
    tori: std::ops::Range<usize>,
    finite: std::ops::Range<usize>,
    variables: impl Strategy<Value = usize>,
) -> impl Strategy<Value = Action> {
    let orders = (vec(Just(0u64), tori), vec(1..9u64, finite));
    let orders = orders.prop_map(|(a, b)| [a, b].concat()).prop_shuffle();
    (orders, variables).prop_flat_map(|(orders, n)| {
        let twists = vec((0..10u8, 0..840usize), 2);
        (vec(vec(-3..=3i64, n), orders.len()), twists).prop_map(move |(mut rows, twists)| {
            for (form, at) in twists {
                twist(&mut rows, form, at);
            }
            Action::from_rows(&orders, &rows).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..ProptestConfig::default()
    })]

    #[test]
    fn torus_generators(action in actions(1..4, 0..1, 1..10usize), bound in 0..15u64) {
        assert_generators(&action, Options::new(), bound, hilbert_basis(&action, None));
    }

    #[test]
    fn mixed_generators(action in actions(1..3, 1..3, 2..8usize), bound in 0..25u64) {
        assert_generators(&action, Options::new(), bound, hilbert_basis(&action, None));
    }

    #[test]
    fn semi_invariants(
        action in prop_oneof![actions(1..3, 0..3, 2..7usize), actions(0..1, 1..3, 1..6usize)],
        character in vec(-4..=4i64, 4),
        bound in 0..12u64,
    ) {
        let character = &character[..action.orders().len()];
        let known = hilbert_basis(&action, Some(character));
        assert_generators(&action, Options::new().character(character), bound, known);
    }

    #[test]
    fn structured_generators(action in structured_tori(3..=6, 20), bound in 0..20u64) {
        assert_generators(&action, Options::new(), bound, hilbert_basis(&action, None));
    }

    #[test]
    fn structured_semi_invariants(
        (action, character) in with_attained_character(structured_tori(3..=5, 12)),
        bound in 0..16u64,
    ) {
        let known = hilbert_basis(&action, Some(&character));
        assert_generators(&action, Options::new().character(&character), bound, known);
    }

    #[test]
    fn finite_series(action in actions(0..1, 1..3, 1..6usize), degrees in vec(1..4u32, 5)) {
        let degrees = &degrees[..action.variables()];
        let (numerator, denominator) = hilbert_series(&action, degrees);
        let ours = series(&action, Some(degrees), &Options::new()).unwrap();
        let below: Vec<_> = ours.denominator().iter().map(|&e| e as usize).collect();
        let mut above = vec![BigInt::ZERO; ours.numerator().last().unwrap().0 as usize + 1];
        for (degree, coefficient) in ours.numerator() {
            above[*degree as usize] = coefficient.clone().into();
        }
        // Rational functions that agree up to the degree of their cross products are equal.
        let terms = numerator.len() + above.len() + below.iter().chain(&denominator).sum::<usize>();
        let known = expand(numerator, &denominator, terms);
        assert_eq!(expand(above, &below, terms), known);
        assert_terms(&action, degrees, &known);
    }

    #[test]
    fn torus_series(action in actions(1..3, 0..2, 2..6usize), degrees in vec(1..3u32, 5)) {
        let degrees = &degrees[..action.variables()];
        let (numerator, denominator) = hilbert_series(&action, degrees);
        assert_terms(&action, degrees, &expand(numerator, &denominator, 30));
    }
}
