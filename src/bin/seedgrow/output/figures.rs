//! The answers that are numbers: counts and the Hilbert series.

use std::collections::BTreeMap;

use seedgrow::{BigUint, Series};

use super::writer::Writer;
use crate::failure::Result;
use crate::stored::{Counts, Heading, Tally};

pub fn counts(heading: &Heading, json: bool, by_degree: bool, counts: &Counts) -> Result<()> {
    let total: BigUint = counts.values().sum();
    if json {
        let checksum = heading.checksum(Tally::of_counts(counts));
        let end = format!("],\"count\":{total},\"checksum\":\"{checksum}\"}}\n");
        let pairs = counts.iter().map(|(d, count)| format!("[{d},{count}]"));
        print(&(heading.open() + ",\n\"by_degree\":["), pairs, ",", &end)
    } else if by_degree {
        let lines = counts.iter().map(|(d, count)| format!("{d} {count}\n"));
        print("", lines, "", "")
    } else {
        print("", [total.to_string()].into_iter(), "", "\n")
    }
}

pub fn terms(heading: &Heading, json: bool, terms: &[BigUint]) -> Result<()> {
    if json {
        let terms = terms.iter().map(BigUint::to_string);
        print(&(heading.open() + ",\n\"terms\":["), terms, ",", "]}\n")
    } else {
        print("", terms.iter().map(|term| format!("{term}\n")), "", "")
    }
}

/// As text, `(1 + t^3 + 2*t^5)/((1 - t)*(1 - t^3)^2)`.
pub fn series(heading: &Heading, json: bool, series: &Series) -> Result<()> {
    let numerator = series.numerator().iter();
    if json {
        let pairs = numerator.map(|(degree, coefficient)| format!("[{degree},{coefficient}]"));
        let end = format!(
            "],\"denominator\":{}}}\n",
            serde_json::json!(series.denominator())
        );
        return print(&(heading.open() + ",\n\"numerator\":["), pairs, ",", &end);
    }
    let power = |base: &str, exponent: u64| match exponent {
        1 => base.to_owned(),
        _ => format!("{base}^{exponent}"),
    };
    let terms = numerator.map(
        |(degree, coefficient)| match (*degree, coefficient.bits()) {
            (0, _) => coefficient.to_string(),
            (degree, 1) => power("t", degree),
            (degree, _) => format!("{coefficient}*{}", power("t", degree)),
        },
    );
    let mut multiplicities = BTreeMap::new();
    for &degree in series.denominator() {
        *multiplicities.entry(degree).or_insert(0) += 1;
    }
    let factor = |(degree, times)| power(&format!("(1 - {})", power("t", degree)), times);
    let factors: Vec<_> = multiplicities.into_iter().map(factor).collect();
    let denominator = match &factors[..] {
        [] => String::new(),
        [factor] => format!("/{factor}"),
        _ => format!("/({})", factors.join("*")),
    };
    let (open, close) = if terms.len() > 1 {
        ("(", ")")
    } else {
        ("", "")
    };
    print(open, terms, " + ", &format!("{close}{denominator}\n"))
}

fn print(start: &str, items: impl Iterator<Item = String>, between: &str, end: &str) -> Result<()> {
    let mut writer = Writer::new()?;
    writer.text(start)?;
    for (i, item) in items.enumerate() {
        writer.text(if i == 0 { "" } else { between })?;
        writer.text(&item)?;
    }
    writer.text(end)?;
    writer.close()
}
