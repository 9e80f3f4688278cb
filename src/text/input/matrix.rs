//! A matrix as it is written, before its orders are known.

use bytemuck::{Zeroable, allocation::try_zeroed_vec};

use super::cells::{Cells, EMPTY};
use super::fault::{Fault, Parsed, bad, no_memory, reserve};
use super::number::{self, Number};
use crate::limits;

/// How many entries of a row may follow its weights: Normaliz's constant term and modulus.
pub const EXTRA: usize = 2;

#[derive(Default)]
pub struct Matrix<'a> {
    pub rows: usize,
    pub columns: usize,
    /// Row after row, with 0 in the place of each of the `others`.
    pub values: Vec<i64>,
    /// The fractions and the integers past 64 bits: a position in `values`, and a cell. It is read
    /// again when it is needed, as its value would double the memory.
    pub others: Vec<(usize, &'a str)>,
    /// Which positions [`set_once`](Self::set_once) has set.
    taken: Vec<bool>,
    /// What the first row is written with, for a header to match.
    pub separator: char,
    pub margin: usize,
    first: &'a str,
}

/// Holds a matrix of weights to the limits.
pub fn check_limits(place: &str, rows: usize, columns: usize) -> Parsed<'_, ()> {
    limits::check_shape(rows, columns).map_err(|error| Fault(place, error))
}

/// The same for a matrix as it is written, which may have extra columns or, transposed, extra rows.
fn check_shape(place: &str, rows: usize, columns: usize) -> Parsed<'_, ()> {
    let within = limits::check_shape(rows.saturating_sub(EXTRA), columns.saturating_sub(EXTRA));
    within.or_else(|_| check_limits(place, rows, columns))
}

/// Zeros whose pages take no memory until they are written to.
fn zeroed<T: Zeroable>(place: &str, length: usize) -> Parsed<'_, Vec<T>> {
    try_zeroed_vec(length).map_err(|()| Fault(place, no_memory()))
}

impl<'a> Matrix<'a> {
    pub fn zeros(place: &'a str, rows: usize, columns: usize) -> Parsed<'a, Self> {
        check_shape(place, rows, columns)?;
        Ok(Self {
            rows,
            columns,
            values: zeroed(place, rows * columns)?,
            ..Self::default()
        })
    }

    /// Sets an entry that is not among the `others` yet.
    pub fn set(&mut self, i: usize, j: usize, number: Number<'a>) -> Parsed<'a, ()> {
        let at = i * self.columns + j;
        let value = self.value(at, number)?;
        // A page of zeros that is only read still takes no memory.
        if self.values[at] != value {
            self.values[at] = value;
        }
        Ok(())
    }

    /// Takes a position in a format that lists them, where none may come twice.
    pub fn claim(&mut self, place: &'a str, i: usize, j: usize) -> Parsed<'a, ()> {
        if self.taken.is_empty() {
            self.taken = zeroed(place, self.values.len())?;
        }
        if std::mem::replace(&mut self.taken[i * self.columns + j], true) {
            return bad(place, "this position already has an entry");
        }
        Ok(())
    }

    /// What `values` is to hold for a number at this position.
    fn value(&mut self, at: usize, number: Number<'a>) -> Parsed<'a, i64> {
        match number {
            Number::Small(value) => Ok(value),
            Number::Large(cell) | Number::Fraction(cell, ..) => {
                reserve(cell, &mut self.others, 1)?;
                self.others.push((at, cell));
                Ok(0)
            }
        }
    }

    /// The nonzero entries, each with its row and column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Number<'a>)> {
        let values = self.values.iter().enumerate().filter(|entry| *entry.1 != 0);
        let values = values.map(|(at, &value)| (at, Number::Small(value)));
        let read = |cell| number::exact(cell).unwrap_or(Number::Large(cell));
        let all = values.chain(self.others.iter().map(move |&(at, cell)| (at, read(cell))));
        all.map(|(at, number)| (at / self.columns, at % self.columns, number))
    }

    pub fn transposed(mut self, place: &'a str) -> Parsed<'a, Self> {
        let mut new = Self::zeros(place, self.columns, self.rows)?;
        new.others = std::mem::take(&mut self.others);
        for (at, _) in &mut new.others {
            *at = *at % self.columns * self.rows + *at / self.columns;
        }
        self.entries().try_for_each(|(i, j, n)| new.set(j, i, n))?;
        Ok(new)
    }

    /// The first `columns` of each matrix, one below another.
    pub fn stacked(place: &'a str, mut all: Vec<Self>, columns: usize) -> Parsed<'a, Self> {
        if all.len() == 1 && all[0].columns == columns {
            return Ok(all.remove(0));
        }
        let rows = all.iter().map(|matrix| matrix.rows).sum();
        let (mut new, mut top) = (Self::zeros(place, rows, columns)?, 0);
        for matrix in all {
            let mut kept = matrix.entries().filter(|entry| entry.1 < columns);
            kept.try_for_each(|(i, j, number)| new.set(top + i, j, number))?;
            top += matrix.rows;
        }
        Ok(new)
    }

    pub fn equals(&self, other: &Self) -> bool {
        (self.columns, &self.values, &self.others) == (other.columns, &other.values, &other.others)
    }

    /// Appends an entry to the row that is being read, or to a list that is yet to be shaped.
    pub fn push(&mut self, place: &'a str, number: Number<'a>) -> Parsed<'a, ()> {
        reserve(place, &mut self.values, 1)?;
        let value = self.value(self.values.len(), number)?;
        self.values.push(value);
        Ok(())
    }

    /// Ends the row whose entries were pushed. If it is ragged, the fault is at `place`.
    pub fn end_row(&mut self, place: &'a str) -> Parsed<'a, ()> {
        let length = self.values.len() - self.rows * self.columns;
        self.rows += 1;
        if self.rows > 1 && length != self.columns {
            let found = format!("row {} has length {length}", self.rows);
            let first = format!("row 1 has length {}", self.columns);
            return bad(place, format!("ragged rows: {found}, and {first}"));
        }
        self.columns = length;
        check_shape(place, self.rows, self.columns)
    }

    /// Cuts the entries that were pushed into rows.
    pub fn shape(mut self, place: &'a str, rows: usize, columns: usize) -> Parsed<'a, Self> {
        check_shape(place, rows, columns)?;
        let (needed, found) = (rows * columns, self.values.len());
        if needed != found {
            let size = format!("{rows} by {columns}");
            return bad(place, format!("{size} makes {needed} entries, not {found}"));
        }
        (self.rows, self.columns) = (rows, columns);
        Ok(self)
    }

    /// Appends a row if it is only short integers with one kind of separator, as nearly all are.
    pub fn plain_row(&mut self, row: &'a str) -> Parsed<'a, bool> {
        let before = self.values.len();
        let most = row.len().min(2 * limits::VARIABLES) / 2 + 1;
        reserve(row, &mut self.values, most)?;
        let separator = integers(row.as_bytes(), &mut self.values, limits::VARIABLES);
        let length = self.values.len() - before;
        match separator.filter(|_| self.rows == 0 || (length, 0) == (self.columns, self.margin)) {
            Some(separator) if self.rows == 0 => self.separator = separator.into(),
            Some(_) => {}
            None => {
                self.values.truncate(before);
                return Ok(false);
            }
        }
        self.end_row(row).map(|()| true)
    }

    /// Appends a row. With `margins`, it may have empty cells at its ends, like the first.
    pub fn row(&mut self, row: &'a str, margins: bool) -> Parsed<'a, ()> {
        if self.plain_row(row)? {
            return Ok(());
        }
        let cells = if margins { Cells::numbers } else { Cells::bare }(row)?;
        if self.rows == 0 {
            (self.separator, self.margin) = (cells.separator, cells.margin);
            self.first = row;
        } else if cells.margin != self.margin {
            let wider = cells.margin > self.margin;
            return bad(if wider { row } else { self.first }, EMPTY);
        }
        for cell in &cells.cells {
            self.push(cell, number::read(cell)?)?;
        }
        let beyond_end = cells.cells.get(self.columns).filter(|_| self.rows > 0);
        self.end_row(beyond_end.unwrap_or(&&row[row.len()..]))
    }
}

/// Appends at most `most` integers, of up to 18 digits and with no leading zero, and gives the comma,
/// semicolon, tab or space that separates them all. Any other text is left to [`Cells`].
///
/// The plain way is to split and parse, in several passes. This is one pass and, as large matrices
/// are mostly zeros, it takes a run of equal entries at once.
fn integers(text: &[u8], values: &mut Vec<i64>, most: usize) -> Option<u8> {
    let spaces = text.iter().rev().take_while(|&&b| b == b' ' || b == b'\n');
    let text = &text[..text.len() - spaces.count()];
    let byte = |at: usize| text.get(at).copied().unwrap_or(0);
    let after_spaces = |mut at: usize| {
        while matches!(byte(at), b' ' | b'\n') {
            at += 1;
        }
        at
    };
    let (mut at, mut separator, full) = (after_spaces(0), None, values.len() + most);
    while values.len() < full {
        let (entry, negative) = (at, byte(at) == b'-');
        let (start, mut value) = (at + usize::from(negative), 0);
        at = start;
        while byte(at).is_ascii_digit() && at < start + 18 {
            value = value * 10 + i64::from(byte(at) - b'0');
            at += 1;
        }
        if at != start + 1 && (at == start || byte(start) == b'0') {
            return None;
        }
        let value = if negative { -value } else { value };
        values.push(value);
        let gap = after_spaces(at);
        let mark = match byte(gap) {
            _ if gap == text.len() => return Some(separator.unwrap_or(b' ')),
            mark @ (b',' | b';' | b'\t') => mark,
            _ if gap > at => b' ',
            _ => return None,
        };
        if *separator.get_or_insert(mark) != mark {
            return None;
        }
        at = after_spaces(gap + usize::from(mark != b' '));
        // While the text repeats that from `entry` on, so do the entry and its separator.
        let (mut matched, period) = (0, at - entry);
        let eight = |at: usize| text.get(at..at + 8);
        while eight(at + matched).is_some_and(|next| Some(next) == eight(entry + matched)) {
            matched += 8;
        }
        if matched > 0 {
            let repeats = (matched / period).min(full - values.len());
            values.resize(values.len() + repeats, value);
            at = after_spaces(at + repeats * period);
        }
    }
    None
}
