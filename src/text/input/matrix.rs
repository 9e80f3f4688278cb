//! A matrix as it is written, before its orders are known.

use std::collections::BTreeMap;

use super::cells::{Cells, EMPTY};
use super::fault::{Fault, Parsed, bad, beyond, no_memory};
use super::number::{self, Number};
use crate::limits;

#[derive(Default)]
pub struct Matrix<'a> {
    pub rows: usize,
    pub columns: usize,
    /// Row after row, with 0 in the place of each of the `others`.
    pub values: Vec<i64>,
    /// The fractions and the integers past 64 bits, by their position in `values`.
    pub others: BTreeMap<usize, Number<'a>>,
    /// What the first row is written with, for a header to match.
    pub separator: char,
    pub margin: usize,
    first: &'a str,
}

pub fn check_shape(place: &str, rows: usize, columns: usize) -> Parsed<'_, ()> {
    if columns > limits::VARIABLES {
        beyond(place, limits::VARIABLES, "variables")
    } else if rows > limits::ROWS {
        beyond(place, limits::ROWS, "rows")
    } else if rows.saturating_mul(columns) > limits::ENTRIES {
        beyond(place, limits::ENTRIES, "entries")
    } else {
        Ok(())
    }
}

impl<'a> Matrix<'a> {
    /// Zeros, which take no memory until they are [`set`](Self::set).
    pub fn zeros(place: &'a str, rows: usize, columns: usize) -> Parsed<'a, Self> {
        check_shape(place, rows, columns)?;
        // Only `vec!` leaves the pages untouched, and it aborts where this fails.
        Self::default().reserve(place, rows * columns)?;
        Ok(Self {
            rows,
            columns,
            values: vec![0; rows * columns],
            ..Self::default()
        })
    }

    /// The matrix with these entries, each with its row, its column and its place in the text.
    pub fn sparse(
        place: &'a str,
        rows: usize,
        columns: usize,
        mut entries: Vec<(usize, usize, Number<'a>, &'a str)>,
    ) -> Parsed<'a, Self> {
        entries.sort_by_key(|entry| (entry.0, entry.1));
        let repeats =
            |pair: &&[(usize, usize, _, _)]| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1);
        if let Some(pair) = entries.windows(2).find(repeats) {
            return bad(pair[1].3, "this position already has an entry");
        }
        let mut matrix = Self::zeros(place, rows, columns)?;
        entries.iter().for_each(|e| matrix.set(e.0, e.1, e.2));
        Ok(matrix)
    }

    pub fn get(&self, i: usize, j: usize) -> Number<'a> {
        let at = i * self.columns + j;
        let other = self.others.get(&at).copied();
        other.unwrap_or(Number::Small(self.values[at]))
    }

    pub fn set(&mut self, i: usize, j: usize, number: Number<'a>) {
        let at = i * self.columns + j;
        self.values[at] = match number {
            Number::Small(value) => {
                self.others.remove(&at);
                value
            }
            _ => {
                self.others.insert(at, number);
                0
            }
        };
    }

    /// The nonzero entries, each with its row and column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Number<'a>)> {
        let values = self.values.iter().enumerate().filter(|entry| *entry.1 != 0);
        let values = values.map(|(at, &value)| (at, Number::Small(value)));
        let all = values.chain(self.others.iter().map(|(&at, &other)| (at, other)));
        all.map(|(at, number)| (at / self.columns, at % self.columns, number))
    }

    pub fn transposed(&self, place: &'a str) -> Parsed<'a, Self> {
        let mut transposed = Self::zeros(place, self.columns, self.rows)?;
        self.entries().for_each(|(i, j, n)| transposed.set(j, i, n));
        Ok(transposed)
    }

    pub fn equals(&self, other: &Self) -> bool {
        (self.columns, &self.values, &self.others) == (other.columns, &other.values, &other.others)
    }

    /// Makes room for `more` values, or says that there is none.
    fn reserve(&mut self, place: &'a str, more: usize) -> Parsed<'a, ()> {
        let reserved = self.values.try_reserve(more);
        reserved.map_err(|_| Fault(place, no_memory()))
    }

    /// Appends an entry to the row that is being read, or to a list that is yet to be shaped.
    pub fn push(&mut self, place: &'a str, number: Number<'a>) -> Parsed<'a, ()> {
        if self.values.len() == limits::ENTRIES {
            return beyond(place, limits::ENTRIES, "entries");
        }
        self.reserve(place, 1)?;
        let Number::Small(value) = number else {
            self.others.insert(self.values.len(), number);
            self.values.push(0);
            return Ok(());
        };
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
        self.reserve(row, row.len().min(2 * limits::VARIABLES) / 2 + 1)?;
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
