//! Writes an answer in the form that Macaulay2 reads fastest.
//!
//! A reply is a run of pages, each small enough for Macaulay2 to read between two looks at its
//! interrupt flag. A page is its length in eight digits, then a line with a list of integers or of
//! pairs of integers, then a line for each monomial, if that is what was asked for. There the pairs
//! are (variable, exponent), and a monomial has one character for each pair that it uses: the first
//! pair is U+0020, the next U+0021, and so on.

use std::collections::HashMap;
use std::fmt::{Arguments, Display, Write};

use num_bigint::BigUint;

use super::super::guard::{Failure, Outcome, Status};
use crate::{Monitor, Monomials, Seeds};

/// A page ends at the first entry that takes it past this many bytes.
const PAGE: usize = 1 << 15;
const FIRST_CHARACTER: u32 = 0x20;
/// Macaulay2 keeps the length of a string in an `int`.
const LONGEST: usize = i32::MAX as usize - 8;

/// The bytes that Macaulay2 spends on an integer in a list.
const NUMBER_COST: u64 = 128;

/// The bytes that Macaulay2 spends on a monomial, whose exponents it stores densely.
pub fn monomial_cost(variables: usize) -> u64 {
    (variables as u64).saturating_mul(10).saturating_add(1000)
}

pub struct Reply<'a> {
    text: Vec<u8>,
    /// The open page: the entries of its list, its monomials, and the character of each pair.
    list: String,
    lines: Vec<u8>,
    characters: HashMap<(usize, u32), u32>,
    budget: u64,
    monitor: &'a Monitor,
}

impl<'a> Reply<'a> {
    pub fn new(budget: u64, monitor: &'a Monitor) -> Self {
        let (text, list, lines, characters) = Default::default();
        Self {
            text,
            list,
            lines,
            characters,
            budget,
            monitor,
        }
    }

    pub fn monomials(&mut self, monomials: &Monomials) -> Outcome {
        let mut exponents = vec![0; monomials.variables()];
        self.admit(monomials.len(), monomial_cost(exponents.len()))?;
        (0..monomials.len()).try_for_each(|row| {
            monomials.copy_to(row..row + 1, &mut exponents);
            self.monomial(&exponents)
        })
    }

    /// The seeds of a finite group, whose entries are exponents.
    pub fn seeds(&mut self, seeds: &Seeds) -> Outcome {
        self.admit(seeds.len(), monomial_cost(seeds.variables()))?;
        seeds.iter().try_for_each(|seed| {
            let exponents: Result<Vec<u32>, _> = seed.iter().map(|&e| e.try_into()).collect();
            self.monomial(&exponents.map_err(|_| Failure::invalid("a seed is not a monomial"))?)
        })
    }

    pub fn numbers(&mut self, len: usize, all: impl IntoIterator<Item: Display>) -> Outcome {
        self.admit(len, NUMBER_COST)?;
        all.into_iter().try_for_each(|number| {
            self.entry(format_args!("{number}"));
            self.turn_if_full()
        })
    }

    /// Degrees and their coefficients, each of which may become a term of a polynomial.
    pub fn pairs<'b>(
        &mut self,
        len: usize,
        mut all: impl Iterator<Item = (u64, &'b BigUint)>,
    ) -> Outcome {
        self.admit(len, monomial_cost(1))?;
        all.try_for_each(|(degree, coefficient)| {
            self.entry(format_args!("({degree},{coefficient})"));
            self.turn_if_full()
        })
    }

    /// The whole reply as a C string. Its last page may have nothing in it.
    pub fn finish(mut self) -> Outcome<Vec<u8>> {
        self.turn()?;
        self.text.push(0);
        Ok(self.text)
    }

    /// Refuses what Macaulay2 could not hold: it does not survive running out of memory.
    fn admit(&self, len: usize, cost: u64) -> Outcome {
        let (need, budget) = (cost.saturating_mul(len as u64), self.budget);
        if need <= budget {
            return Ok(());
        }
        let message = format!(
            "the answer has {len} entries, for which Macaulay2 would need about {need} bytes; \
             the memory budget is {budget}"
        );
        Err(Failure::new(Status::Memory, message))
    }

    fn monomial(&mut self, exponents: &[u32]) -> Outcome {
        self.poll()?;
        for (variable, &exponent) in exponents.iter().enumerate().filter(|&(_, &e)| e > 0) {
            // A page has at most PAGE + limits::VARIABLES pairs, so the characters do not run out.
            let fresh = FIRST_CHARACTER + self.characters.len() as u32;
            let character = *self.characters.entry((variable, exponent)).or_insert(fresh);
            if character == fresh {
                self.entry(format_args!("({variable},{exponent})"));
            }
            push_utf8(&mut self.lines, character);
        }
        self.lines.push(b'\n');
        self.turn_if_full()
    }

    fn entry(&mut self, entry: Arguments) {
        let comma = if self.list.is_empty() { "" } else { "," };
        write!(self.list, "{comma}{entry}").expect("a String takes any text");
    }

    fn turn_if_full(&mut self) -> Outcome {
        if self.list.len() + self.lines.len() > PAGE {
            self.turn()
        } else {
            Ok(())
        }
    }

    fn turn(&mut self) -> Outcome {
        self.poll()?;
        let length = "{}\n".len() + self.list.len() + self.lines.len();
        let head = format!("{length:08}{{{}}}\n", self.list);
        let more = head.len() + self.lines.len() + 1;
        if self.text.len() + more > LONGEST {
            return Err(Failure::new(
                Status::Limit,
                "the answer is past the limit of 2 GB of text",
            ));
        }
        self.text.try_reserve(more)?;
        self.text.extend_from_slice(head.as_bytes());
        self.text.append(&mut self.lines);
        self.list.clear();
        self.characters.clear();
        Ok(())
    }

    fn poll(&self) -> Outcome {
        let cancelled = self.monitor.is_cancelled();
        if cancelled {
            Err(Failure::new(Status::Cancelled, "interrupted"))
        } else {
            Ok(())
        }
    }
}

fn push_utf8(text: &mut Vec<u8>, character: u32) {
    match char::from_u32(character) {
        Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        // A surrogate is no `char`, but Macaulay2 decodes it like its neighbours.
        None => text.extend([
            0xED,
            0x80 | (character >> 6) as u8 & 63,
            0x80 | character as u8 & 63,
        ]),
    }
}

#[test]
fn surrogates_are_written_like_their_neighbours() {
    let mut text = Vec::new();
    for character in [0xD7FF, 0xD800, 0xDFFF, 0xE000] {
        push_utf8(&mut text, character);
    }
    assert_eq!(text, b"\xED\x9F\xBF\xED\xA0\x80\xED\xBF\xBF\xEE\x80\x80");
}
