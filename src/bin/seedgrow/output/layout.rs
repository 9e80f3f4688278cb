//! Exponents to text.
//!
//! The plain way is `write!` for each exponent, which takes longer than finding the generator.
//! Here every piece is stored with a copy of fixed size, past its end, and the position then moves
//! on by its true length, so no branch depends on an exponent. Monomials skip zeros by a bit mask.

use crate::args::Format;
use crate::stored::Tally;

/// Exponents below this are looked up; a block with a larger one is computed.
const TABLE: usize = 1024;
/// The size of the copy that stores a name, and so the most by which any store overshoots.
const SLACK: usize = 16;
/// Variables that one mask covers.
const WINDOW: usize = 32;

/// Formatted rows. The bytes past `len` are scratch.
#[derive(Default)]
pub struct Text {
    bytes: Vec<u8>,
    pub len: usize,
    pub tally: Tally,
}

impl Text {
    pub fn with_capacity(bytes: usize) -> Self {
        Self {
            // Zeroed pages cost nothing until they are written.
            bytes: vec![0; bytes],
            ..Self::default()
        }
    }

    /// Empties the text, giving what it held.
    pub fn take(&mut self) -> (&[u8], Tally) {
        let len = std::mem::take(&mut self.len);
        (&self.bytes[..len], std::mem::take(&mut self.tally))
    }
}

pub struct Layout {
    format: Format,
    /// What follows each exponent.
    separator: u8,
    /// The text of an exponent and the separator, with their length in the last byte.
    table: [[u8; 8]; TABLE],
    names: Vec<Name>,
    name_bytes: usize,
}

struct Name {
    head: [u8; SLACK],
    text: String,
}

impl Name {
    /// A name that could be taken for anything but one variable goes in quotes.
    fn new(name: &str) -> Self {
        let (stem, subscript) = name.split_at(name.find(['(', '[', '{']).unwrap_or(name.len()));
        let word = |c: char| c.is_alphanumeric() || "_'.".contains(c);
        let index = |s: &str| s.chars().all(|c| word(c) || c == ',');
        let enclosed = |(open, close)| subscript.strip_prefix(open)?.strip_suffix(close);
        let mut inside = [('(', ')'), ('[', ']'), ('{', '}')]
            .into_iter()
            .filter_map(enclosed);
        let plain = stem.starts_with(char::is_alphabetic)
            && stem.chars().all(word)
            && (subscript.is_empty()
                || (stem.ends_with('_') || subscript.starts_with('[')) && inside.any(index));
        let text = match plain {
            true => name.to_owned(),
            false => serde_json::Value::from(name).to_string(),
        };
        let head = std::array::from_fn(|i| *text.as_bytes().get(i).unwrap_or(&0));
        Self { head, text }
    }
}

impl Layout {
    pub fn new(format: Format, names: &[String]) -> Self {
        let names: Vec<_> = names.iter().map(|name| Name::new(name)).collect();
        let mut layout = Self {
            format,
            separator: match format {
                Format::Monomials => b'*',
                Format::Matrix => b' ',
                Format::Json => b',',
            },
            table: [[0; 8]; TABLE],
            name_bytes: names.iter().map(|name| name.text.len()).sum(),
            names,
        };
        let mut text = [0; SLACK];
        for exponent in 0..TABLE {
            text[7] = layout.compute(&mut text, 0, exponent as i64) as u8;
            layout.table[exponent].copy_from_slice(&text[..8]);
        }
        layout
    }

    /// The most bytes that a row takes, when no exponent, read as unsigned, exceeds `largest`.
    pub fn row_bytes(&self, largest: u64) -> usize {
        let digits = largest.max(1).ilog10() as usize + 1;
        let named = self.format == Format::Monomials;
        self.names.len() * (digits + 1)
            + usize::from(named) * (self.name_bytes + self.names.len())
            + 4
    }

    /// Appends `rows` rows. JSON rows each start with a comma, which the writer drops from the first.
    pub fn append<E>(&self, block: &[E], rows: usize, largest: u64, text: &mut Text)
    where
        E: Copy + Into<i64>,
    {
        let n = self.names.len();
        let room = text.len + rows * self.row_bytes(largest) + SLACK;
        if text.bytes.len() < room {
            text.bytes.resize(room, 0);
        }
        let out = &mut text.bytes[text.len..];
        text.len += if self.format == Format::Matrix && largest < 10 && n > 0 {
            single_digits(block, n, out)
        } else if largest < TABLE as u64 {
            self.rows(block, rows, out, |out, at, exponent| {
                let entry = self.table[exponent as usize % TABLE];
                store(out, at, entry);
                at + entry[7] as usize
            })
        } else {
            self.rows(block, rows, out, |out, at, e| self.compute(out, at, e))
        };
        if self.format == Format::Json {
            for i in 0..rows {
                let row = block[i * n..][..n].iter();
                text.tally.record(row.map(|&e| e.into() as u64));
            }
        }
    }

    /// `put` stores an exponent and the separator at a position, and gives the next position.
    fn rows<E: Copy + Into<i64>>(
        &self,
        block: &[E],
        rows: usize,
        out: &mut [u8],
        put: impl Fn(&mut [u8], usize, i64) -> usize,
    ) -> usize {
        let (n, mut at) = (self.names.len(), 0);
        if self.format != Format::Monomials {
            let (opening, end) = match self.format {
                Format::Json => (3, b']'),
                _ => (0, b'\n'),
            };
            for i in 0..rows {
                store(out, at, *b",\n[ ");
                at += opening + usize::from(n == 0);
                for &exponent in &block[i * n..][..n] {
                    at = put(out, at, exponent.into());
                }
                out[at - 1] = end;
            }
            return at;
        }
        for i in 0..rows {
            let start = at;
            for (window, names) in self.names.chunks(WINDOW).enumerate() {
                let exponents = &block[i * n + window * WINDOW..];
                let mut mask = nonzero(exponents) & (u32::MAX >> (WINDOW - names.len()));
                while mask != 0 {
                    let j = mask.trailing_zeros() as usize;
                    mask &= mask - 1;
                    let Name { head, text } = &names[j];
                    store(out, at, *head);
                    if text.len() > SLACK {
                        out[at..][..text.len()].copy_from_slice(text.as_bytes());
                    }
                    at = put(out, at + text.len(), exponents[j].into());
                }
            }
            if at == start {
                out[at] = b'1';
                at += 2;
            }
            out[at - 1] = b'\n';
        }
        at
    }

    #[inline(always)]
    fn compute(&self, out: &mut [u8], at: usize, exponent: i64) -> usize {
        let power = self.format == Format::Monomials;
        store(out, at, if power { *b"^-" } else { *b"--" });
        let start = at + usize::from(power) + usize::from(exponent < 0);
        let end = decimal(out, start, exponent.unsigned_abs());
        let end = std::hint::select_unpredictable(power & (exponent == 1), at, end);
        out[end] = self.separator;
        end + 1
    }
}

#[inline(always)]
fn store<const N: usize>(out: &mut [u8], at: usize, bytes: [u8; N]) {
    out[at..at + N].copy_from_slice(&bytes);
}

/// A matrix in which every entry takes two bytes, so that the loop is vectorised.
fn single_digits<E: Copy + Into<i64>>(block: &[E], n: usize, out: &mut [u8]) -> usize {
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
fn nonzero<E: Copy + Into<i64>>(exponents: &[E]) -> u32 {
    let bit = |(j, &exponent): (usize, &E)| u32::from(exponent.into() != 0) << j;
    match exponents.first_chunk::<WINDOW>() {
        Some(window) => window.iter().enumerate().map(bit).fold(0, |a, b| a | b),
        None => exponents.iter().enumerate().map(bit).sum(),
    }
}

/// Stores a number in decimal, eight digits at a time, and gives its end.
#[inline(always)]
fn decimal(out: &mut [u8], mut at: usize, value: u64) -> usize {
    const EIGHT: u64 = 100_000_000;
    const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
    let mut put = |value: u64, leading: bool| {
        let digits = eight_digits(value);
        let skip = u32::from(leading) * ((digits | 1 << 56).trailing_zeros() / 8);
        store(out, at, ((digits | ZEROS) >> (8 * skip)).to_le_bytes());
        at += 8 - skip as usize;
    };
    if value < EIGHT {
        put(value, true);
    } else {
        let long = value >= EIGHT * EIGHT;
        if long {
            put(value / (EIGHT * EIGHT), true);
        }
        put(value / EIGHT % EIGHT, !long);
        put(value % EIGHT, false);
    }
    at
}

/// The digits of a number below 10^8, one a byte, the first lowest. Each step halves all the groups
/// of digits at once: x * 10486 >> 20 is x / 100 below 10^4, and x * 103 >> 10 is x / 10 below 100.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = (fours * 10486) >> 20 & 0x7f_0000_007f;
    let twos = high | (fours - high * 100) << 16;
    let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    high | (twos - high * 10) << 8
}
