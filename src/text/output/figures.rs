//! The answers that are numbers: counts, dimensions, and the description of the ring.

use serde_json::json;

use super::series::power;
use super::{layout::Format, printer::Printer};
use crate::text::stored::{Digest, Kind};
use crate::{BigUint, Counts, Description, Result};

impl Printer<'_> {
    /// Writes the total or, `by_degree`, lines `degree count`. JSON always has both.
    pub fn counts(mut self, counts: &Counts, by_degree: bool) -> Result<()> {
        self.open(Kind::Count, ",\n\"by_degree\":[");
        if self.format == Format::Json {
            let end = self
                .heading
                .close(counts.total(), Digest::of_counts(counts));
            let pairs = counts.by_degree().map(|(d, n)| format!("[{d},{n}]"));
            self.items(pairs, &format!("]{end}"))
        } else if by_degree {
            self.items(counts.by_degree().map(|(d, n)| format!("{d} {n}")), "")
        } else {
            self.items([counts.total()], "")
        }
    }

    /// The same for counts of relations.
    pub fn relation_counts(mut self, counts: &Counts, by_degree: bool) -> Result<()> {
        self.heading.counted = Some(Kind::Relations);
        self.counts(counts, by_degree)
    }

    /// Writes the first terms of a Hilbert series, one a line.
    pub fn terms(mut self, terms: &[BigUint]) -> Result<()> {
        self.open(Kind::Series, ",\n\"terms\":[");
        self.items(terms, "]")
    }

    /// Writes the dimension of the graded piece of this degree.
    pub fn piece(mut self, degree: &[i64], dimension: &BigUint) -> Result<()> {
        let keys = format!(",\n\"degree\":{},\"dimension\":", json!(degree));
        self.open(Kind::Series, &keys);
        self.items([dimension], "")
    }

    /// Writes a description, as text on three lines.
    pub fn description(mut self, ring: &Description) -> Result<()> {
        let (dimension, group) = (ring.dimension(), ring.class_group());
        if self.format == Format::Json {
            let gorenstein = ring.is_gorenstein();
            let keys = format!("\"dimension\":{dimension},\"gorenstein\":{gorenstein}");
            self.open(Kind::Describe, &format!(",\n{keys},\"class_group\":["));
            return self.items(group, "]");
        }
        let factor = |run: &[BigUint]| match (run[0].bits(), run.len()) {
            (0, rank) => power("Z", rank as i64),
            (_, 1) => format!("Z/{}", run[0]),
            (_, times) => format!("(Z/{})^{times}", run[0]),
        };
        let factors = Vec::from_iter(group.chunk_by(BigUint::eq).map(factor)).join(" x ");
        let group = if group.is_empty() { "0" } else { &factors };
        let gorenstein = if ring.is_gorenstein() { "yes" } else { "no" };
        let text =
            format!("dimension: {dimension}\nclass group: {group}\nGorenstein: {gorenstein}");
        self.items([text], "")
    }
}
