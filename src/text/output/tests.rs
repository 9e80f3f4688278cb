//! The tuned formatter against the plain one.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Format;
use super::layout::{RowFormat, Text};

fn plain(format: Format, names: &[String], row: &[i64]) -> String {
    let numbers: Vec<_> = row.iter().map(i64::to_string).collect();
    let factors = names
        .iter()
        .zip(row)
        .filter_map(|(name, exponent)| match exponent {
            0 => None,
            1 => Some(name.clone()),
            _ => Some(format!("{name}^{exponent}")),
        });
    match (format, Vec::from_iter(factors).join("*")) {
        (Format::Matrix, _) => numbers.join(" ") + "\n",
        (Format::Json, _) => format!(",\n[{}]", numbers.join(",")),
        (_, monomial) if monomial.is_empty() => "1\n".into(),
        (_, monomial) => monomial + "\n",
    }
}

/// Blocks for each of the formatter's paths, leaning to zeros and to the powers of ten.
fn block() -> impl Strategy<Value = Vec<i64>> {
    let tens = (0..19u32, -1..=1i64).prop_map(|(power, step)| 10i64.pow(power) + step);
    let wide = (any::<i64>(), 0..64).prop_map(|(bits, shift)| bits >> shift);
    let wide = prop_oneof![0..2i64, Just(i64::MIN), tens, wide];
    let of = |entries: BoxedStrategy<i64>| prop::collection::vec(entries, 0..200);
    prop_oneof![
        of((0..10i64).boxed()),
        of((0..11i64).boxed()),
        of((0..10_030i64).boxed()),
        of(wide.boxed())
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_path_equals_the_plain_formatter(block in block(), n in 0..70usize, length in 1..20usize) {
        let names: Vec<_> = (0..n).map(|i| format!("{}{i}", "x".repeat(length))).collect();
        let rows = block.len().checked_div(n).unwrap_or(1);
        let block = &block[..rows * n];
        let largest = block.iter().map(|&entry| entry as u64).max().unwrap_or(0);
        for format in [Format::Text, Format::Matrix, Format::Json] {
            let mut text = Text::default();
            RowFormat::new(format, &names).append(block, rows, largest, &mut text);
            let expected: String = (0..rows).map(|i| plain(format, &names, &block[i * n..][..n])).collect();
            prop_assert_eq!(str::from_utf8(text.take().0).unwrap(), expected);
        }
    }
}
