//! A Hilbert series as a rational function.

use num_traits::Signed;
use serde_json::json;

use super::{layout::Format, printer::Printer};
use crate::text::stored::Kind;
use crate::{HilbertSeries, Result};

/// The most operands between a pair of parentheses, when they are grouped. Python compiles a sum by
/// recursion on its terms, and allows a depth of about 1,000.
const GROUP: usize = 32;

impl Printer<'_> {
    /// Writes a Hilbert series; as text, like `(1 + t^3 + 2*t^5)/((1 - t)*(1 - t^3)^2)`, and in `t1`,
    /// `t2` and so on for a multigrading. If `grouped`, long sums and products get nested parentheses,
    /// so that a recursive parser such as SymPy's reads them.
    pub fn series(mut self, series: &HilbertSeries, grouped: bool) -> Result<()> {
        self.open(Kind::Series, ",\n\"numerator\":[");
        let mut degrees = Vec::from_iter(series.denominator());
        if self.format == Format::Json {
            let terms = series.numerator().map(|(degree, coefficient)| {
                let degree = String::from_iter(degree.iter().map(|d| format!("{d},")));
                format!("[{degree}{coefficient}]")
            });
            let denominator = match series.rank() {
                1 => json!(degrees.concat()),
                _ => json!(degrees),
            };
            return self.items(terms, &format!("],\"denominator\":{denominator}"));
        }
        let terms = series.numerator().len();
        if terms == 0 {
            return self.items([0], "");
        }
        for (i, (degree, coefficient)) in series.numerator().enumerate() {
            let (open, close) = parentheses(i, terms, grouped);
            // A sign stays within the group that its term opens.
            let start = match (i > 0, coefficient.is_negative()) {
                (true, true) if open.is_empty() => " - ".into(),
                (later, negative) => {
                    let plus = if later { " + " } else { "" };
                    format!("{plus}{open}{}", if negative { "-" } else { "" })
                }
            };
            let term = match (monomial(degree), coefficient.magnitude()) {
                (monomial, size) if monomial.is_empty() => size.to_string(),
                (monomial, size) if size.bits() == 1 => monomial,
                (monomial, size) => format!("{size}*{monomial}"),
            };
            self.writer.put(start + &term + &close)?;
        }
        degrees.sort_unstable();
        let runs = Vec::from_iter(degrees.chunk_by(|a, b| a == b));
        for (i, run) in runs.iter().enumerate() {
            let (open, close) = parentheses(i, runs.len(), grouped);
            let factor = power(&format!("(1 - {})", monomial(run[0])), run.len() as i64);
            let operator = if i == 0 { '/' } else { '*' };
            self.writer
                .put(format!("{operator}{open}{factor}{close}"))?;
        }
        self.items([""], "")
    }
}

/// The parentheses before and after operand `i` of `count`: one pair round them all if they are
/// several and, if `grouped`, a pair round each `GROUP` of them, each `GROUP` of those, and so on.
fn parentheses(i: usize, count: usize, grouped: bool) -> (String, String) {
    let sizes = std::iter::successors(Some(GROUP), |size| size.checked_mul(GROUP));
    let sizes = sizes.take_while(|&size| grouped && size < count);
    let sizes = sizes.chain((count > 1).then_some(count));
    let starting = sizes.clone().filter(|&size| i.is_multiple_of(size));
    let ending = sizes.filter(|&size| (i + 1).is_multiple_of(size) || i + 1 == count);
    ("(".repeat(starting.count()), ")".repeat(ending.count()))
}

/// `t^3` or `t1*t2^2`, and nothing for degree 0.
fn monomial(degree: &[i64]) -> String {
    if let [e] = *degree
        && e != 0
    {
        return power("t", e);
    }
    let factors = degree.iter().zip(1..).filter(|factor| *factor.0 != 0);
    Vec::from_iter(factors.map(|(&e, j)| power(&format!("t{j}"), e))).join("*")
}

pub fn power(base: &str, exponent: i64) -> String {
    match exponent {
        1 => base.to_owned(),
        ..=-1 => format!("{base}^({exponent})"),
        _ => format!("{base}^{exponent}"),
    }
}
