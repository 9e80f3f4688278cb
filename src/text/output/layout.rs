//! Exponents to text.
//!
//! The plain way is `write!` for each exponent, which takes longer than finding the generator.
//! Here every piece is stored with a copy of fixed size, past its end, and the position then moves
//! on by its true length, so no branch depends on an exponent. Monomials skip zeros by a bit mask.

use std::hint::select_unpredictable;

use super::decimal::{Any, Digits, SHORT, Short, store};
use crate::text::stored::{self, Digest};

/// The size of the copy that stores a name and its `^`.
const NAME: usize = 16;
/// Room for a factor and all that its stores overshoot. Within it they need no bounds checks.
const SLACK: usize = 64;
/// Variables that one mask covers.
const WINDOW: usize = 32;
/// Up to this many variables, passing over each zero costs less than one mispredicted branch.
const FEW: usize = 12;

/// How an answer is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people: monomials such as `x1*x2^2`, one a line, or a number or formula.
    Text,
    /// Exponents, one row a line. Answers that are not lists have no such form.
    Matrix,
    /// One object that also records the question: the stored format, which [`merge`](crate::text::merge)
    /// reads.
    Json,
}

/// An exponent of any width.
pub trait Exponent: Copy + Into<i64> {}
impl<E: Copy + Into<i64>> Exponent for E {}

/// Formatted rows. The bytes past `len` are scratch.
#[derive(Default)]
pub struct Text {
    bytes: Vec<u8>,
    len: usize,
    pub digest: Digest,
}

impl Text {
    /// Appends what `write` stores in `room` bytes, up to the end that it gives.
    #[inline(always)]
    pub fn put(&mut self, room: usize, write: impl FnOnce(&mut [u8]) -> usize) {
        if self.bytes.len() < self.len + room {
            self.grow(room);
        }
        self.len += write(&mut self.bytes[self.len..][..room]);
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.bytes.resize(self.len + room + 4096, 0);
    }

    /// Replaces the last byte by the first `length` of these.
    #[inline(always)]
    pub fn replace_last(&mut self, bytes: [u8; 3], length: usize) {
        self.len -= 1;
        self.put(3, |out| {
            store(out, 0, bytes);
            length
        });
    }

    /// Empties the text, giving what it held.
    pub fn take(&mut self) -> (&[u8], Digest) {
        let len = std::mem::take(&mut self.len);
        (&self.bytes[..len], std::mem::take(&mut self.digest))
    }
}

pub struct RowFormat {
    pub format: Format,
    names: Vec<Name>,
    name_bytes: usize,
}

struct Name {
    /// What a long name has before its tail.
    head: Box<[u8]>,
    /// The end of the name, and then `^`.
    tail: [u8; NAME],
    tail_len: usize,
}

impl Name {
    /// A name that could be taken for anything but one variable goes in quotes.
    fn new(name: &str) -> Self {
        let (stem, subscript) = name.split_at(name.find(['(', '[', '{']).unwrap_or(name.len()));
        let word = |c: char| c.is_alphanumeric() || "_'.".contains(c);
        let index = |s: &str| s.chars().all(|c| word(c) || c == ',');
        let enclosed = |(open, close)| subscript.strip_prefix(open)?.strip_suffix(close);
        let brackets = [('(', ')'), ('[', ']'), ('{', '}')];
        let mut inside = brackets.into_iter().filter_map(enclosed);
        let plain = stem.starts_with(char::is_alphabetic)
            && stem.chars().all(word)
            && (subscript.is_empty()
                || (stem.ends_with('_') || subscript.starts_with('[')) && inside.any(index));
        let text = match plain {
            true => name.to_owned(),
            false => stored::json(&name),
        };
        let (head, tail) = (text.as_bytes()).split_at(text.len().saturating_sub(NAME - 1));
        Self {
            head: head.into(),
            tail: std::array::from_fn(|i| *tail.get(i).unwrap_or(&b'^')),
            tail_len: tail.len(),
        }
    }

    /// Stores `x^2*`, `x*` or nothing, and gives its end.
    #[inline(always)]
    fn factor(&self, exponent: i64, out: &mut [u8], start: usize, digits: impl Digits) -> usize {
        let mut at = start;
        if !self.head.is_empty() {
            at = self.put_head(out, at);
        }
        let (out, caret) = (&mut out[at..][..SLACK], self.tail_len % NAME);
        store(out, 0, self.tail);
        let end = digits.put(out, caret + 1, exponent);
        let end = select_unpredictable(exponent == 1, caret, end);
        out[end] = b'*';
        select_unpredictable(exponent == 0, start, at + end + 1)
    }

    #[cold]
    fn put_head(&self, out: &mut [u8], at: usize) -> usize {
        out[at..][..self.head.len()].copy_from_slice(&self.head);
        at + self.head.len()
    }
}

impl RowFormat {
    pub fn new(format: Format, names: &[String]) -> Self {
        let names: Vec<_> = names.iter().map(|name| Name::new(name)).collect();
        let name_bytes = names.iter().map(|n| n.head.len() + n.tail_len).sum();
        Self {
            format,
            names,
            name_bytes,
        }
    }

    /// The most bytes that a row takes, when no exponent, read as unsigned, exceeds `largest`.
    pub fn row_bytes(&self, largest: u64) -> usize {
        let digits = largest.max(1).ilog10() as usize + 1;
        let names = usize::from(self.format == Format::Text) * (self.name_bytes + self.names.len());
        self.names.len() * (digits + 1) + names + 4
    }

    /// Appends `rows` rows. JSON rows each start with a comma, which the writer drops from the first.
    pub fn append<E: Exponent>(&self, block: &[E], rows: usize, largest: u64, text: &mut Text) {
        let n = self.names.len();
        let room = text.len + rows * self.row_bytes(largest) + SLACK;
        if text.bytes.len() < room {
            text.bytes.resize(room, 0);
        }
        let out = &mut text.bytes[text.len..];
        text.len += if self.format == Format::Matrix && largest < 10 && n > 0 {
            single_digits(block, n, out)
        } else if largest < SHORT.into() {
            self.rows(block, rows, out, Short)
        } else {
            self.rows(block, rows, out, Any)
        };
        if self.format == Format::Json {
            for i in 0..rows {
                let row = block[i * n..][..n].iter();
                text.digest.record(row.map(|&e| e.into() as u64));
            }
        }
    }

    /// The same for entries of any size and sign.
    pub fn append_signed(&self, block: &[i64], rows: usize, text: &mut Text) {
        self.append(
            block,
            rows,
            block.iter().fold(0, |bits, &e| bits | e as u64),
            text,
        );
    }

    #[inline(never)]
    fn rows<E: Exponent>(
        &self,
        block: &[E],
        rows: usize,
        out: &mut [u8],
        digits: impl Digits,
    ) -> usize {
        let n = self.names.len();
        // A row's slice runs on to the end of the block, for `nonzero` to read a whole window.
        let rows = (0..rows).map(|i| &block[i * n..]);
        match self.format {
            Format::Text => rows.fold(0, |at, row| self.monomial(row, out, at, digits)),
            Format::Matrix => rows.fold(0, |at, row| list(&row[..n], *b" \n", out, at, digits)),
            Format::Json => rows.fold(0, |at, row| {
                store(out, at, *b",\n[ ");
                list(&row[..n], *b",]", out, at + 3, digits)
            }),
        }
    }

    #[inline(always)]
    fn monomial<E: Exponent>(
        &self,
        row: &[E],
        out: &mut [u8],
        start: usize,
        digits: impl Digits,
    ) -> usize {
        let mut at = start;
        if self.names.len() <= FEW {
            for (name, &exponent) in self.names.iter().zip(row) {
                at = name.factor(exponent.into(), out, at, digits);
            }
        } else {
            for (window, names) in self.names.chunks(WINDOW).enumerate() {
                let exponents = &row[window * WINDOW..];
                let mut mask = nonzero(exponents) & (u32::MAX >> (WINDOW - names.len()));
                while mask != 0 {
                    let j = mask.trailing_zeros() as usize;
                    at = names[j].factor(exponents[j].into(), out, at, digits);
                    mask &= mask - 1;
                }
            }
        }
        if at == start {
            out[at] = b'1';
            at += 2;
        }
        out[at - 1] = b'\n';
        at
    }
}

#[inline(always)]
fn list<E: Exponent>(
    row: &[E],
    [separator, end]: [u8; 2],
    out: &mut [u8],
    mut at: usize,
    digits: impl Digits,
) -> usize {
    for &exponent in row {
        let out = &mut out[at..][..SLACK];
        let end = digits.put(out, 0, exponent.into());
        out[end] = separator;
        at += end + 1;
    }
    at += usize::from(row.is_empty());
    out[at - 1] = end;
    at
}

/// A matrix in which every entry takes two bytes, so that the loop is vectorised.
fn single_digits<E: Exponent>(block: &[E], n: usize, out: &mut [u8]) -> usize {
    let pairs = &mut out.as_chunks_mut().0[..block.len()];
    for (pair, &exponent) in pairs.iter_mut().zip(block) {
        *pair = (exponent.into() as u16 | u16::from_le_bytes(*b"0 ")).to_le_bytes();
    }
    for row in pairs.chunks_exact_mut(n) {
        row[n - 1][1] = b'\n';
    }
    2 * block.len()
}

/// Bit j tells whether exponent j is nonzero. A whole window is compared in vectors.
#[inline(always)]
fn nonzero<E: Exponent>(exponents: &[E]) -> u32 {
    let bit = |(j, &exponent): (usize, &E)| u32::from(exponent.into() != 0) << j;
    match exponents.first_chunk::<WINDOW>() {
        Some(window) => window.iter().enumerate().map(bit).fold(0, |a, b| a | b),
        None => exponents.iter().enumerate().map(bit).sum(),
    }
}
