//! Reads a question from Macaulay2.

use super::super::guard::{Failure, Outcome, Status};
use crate::{Action, Options, Seeds, limits};

/// Five lines. After the first, each is a list of integers with any punctuation between them:
///
/// 1. the operation;
/// 2. the memory budget, the threads, the number of variables, and the degree bound or the number
///    of terms, if there is one;
/// 3. the orders, or the modulus of the seeds;
/// 4. the weights or the seeds, row by row;
/// 5. the character, or the degrees of the variables; blank if there is none.
pub struct Request<'a> {
    pub operation: &'a [u8],
    pub variables: usize,
    memory: u64,
    threads: usize,
    bound: Option<u64>,
    orders: Vec<u64>,
    rows: &'a [u8],
    vector: &'a [u8],
}

impl<'a> Request<'a> {
    pub fn new(text: &'a [u8]) -> Outcome<Self> {
        let mut lines = text.split(|&byte| byte == b'\n');
        let mut line = || lines.next().ok_or_else(malformed);
        let operation = line()?;
        let mut settings = integers(line()?).map(saturated);
        let mut setting = || settings.next().unwrap_or_else(|| Err(malformed()));
        Ok(Self {
            operation,
            memory: setting()?,
            threads: size(setting()?),
            variables: size(setting()?),
            bound: settings.next().transpose()?,
            orders: collect(integers(line()?).map(order))?,
            rows: line()?,
            vector: line()?,
        })
    }

    pub fn options(&self) -> Options {
        Options::new().max_memory(self.memory).threads(self.threads)
    }

    /// Adds what selects among the monomials: the degree bound and the character.
    pub fn selection(&self, mut options: Options) -> Outcome<Options> {
        if let Some(bound) = self.bound {
            options = options.max_degree(bound);
        }
        if !self.vector.is_empty() {
            options = options.character(&self.entries(self.vector, |index| index)?);
        }
        Ok(options)
    }

    pub fn action(&self) -> Outcome<Action> {
        let weights = self.entries(self.rows, |index| index / self.variables.max(1))?;
        Ok(Action::new(&self.orders, self.variables, &weights)?)
    }

    pub fn seeds(&self) -> Outcome<Seeds> {
        let &[modulus] = &self.orders[..] else {
            return Err(malformed());
        };
        Ok(Seeds::new(
            modulus,
            self.variables,
            &self.entries(self.rows, |_| 0)?,
        )?)
    }

    pub fn degrees(&self) -> Outcome<Vec<u32>> {
        collect(integers(self.vector).map(|word| parsed(word).ok_or_else(malformed)))
    }

    pub fn terms(&self) -> usize {
        size(self.bound.unwrap_or(0))
    }

    /// The integers of a line, each reduced by the order of the row that its index belongs to.
    fn entries(&self, line: &[u8], row: impl Fn(usize) -> usize) -> Outcome<Vec<i64>> {
        collect(integers(line).enumerate().map(|(index, word)| {
            residue(word, *self.orders.get(row(index)).ok_or_else(malformed)?)
        }))
    }
}

pub fn malformed() -> Failure {
    Failure::invalid("the request is not one that the SeedGrow package makes")
}

fn integers(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| !byte.is_ascii_digit() && byte != b'-')
        .filter(|word| !word.is_empty())
}

fn parsed<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// For bounds and budgets, where all sizes past 2^64 mean the same.
fn saturated(word: &[u8]) -> Outcome<u64> {
    if word.contains(&b'-') {
        Err(malformed())
    } else {
        Ok(parsed(word).unwrap_or(u64::MAX))
    }
}

fn size(value: u64) -> usize {
    value.try_into().unwrap_or(usize::MAX)
}

fn order(word: &[u8]) -> Outcome<u64> {
    parsed(word)
        .filter(|&order| order <= limits::ORDER)
        .ok_or_else(|| {
            let limit = limits::ORDER;
            Failure::new(
                Status::Limit,
                format!("the order of a factor is past the limit of {limit}"),
            )
        })
}

/// An integer of any length modulo an order, digit by digit; order 0 leaves it as it is.
fn residue(word: &[u8], order: u64) -> Outcome<i64> {
    if order == 0 {
        let past = "an entry for a torus is past the limit: it must lie in -2^63 .. 2^63-1";
        return parsed(word).ok_or_else(|| Failure::new(Status::Limit, past));
    }
    let (sign, digits) = word
        .strip_prefix(b"-")
        .map_or((1, word), |digits| (-1, digits));
    let order = order.cast_signed();
    let step = |rest: i64, digit: &u8| (10 * rest + sign * (i64::from(*digit) - 48)) % order;
    Ok(digits.iter().fold(0, step).rem_euclid(order))
}

fn collect<T>(items: impl Iterator<Item = Outcome<T>>) -> Outcome<Vec<T>> {
    let mut all = Vec::new();
    for item in items {
        all.try_reserve(1)?;
        all.push(item?);
    }
    Ok(all)
}
