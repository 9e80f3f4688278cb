//! The short lists that go with a matrix: orders, degrees and a character.

use super::fault::{Parsed, bad};
use super::{cells::Cells, number, scan};

pub fn orders(text: &str) -> Parsed<'_, Vec<u64>> {
    list(text)?.into_iter().map(number::order).collect()
}

pub fn degrees(text: &str) -> Parsed<'_, Vec<Vec<i64>>> {
    let integer = |cell| number::weight(cell, 0);
    let row = |row| list(row)?.into_iter().map(integer).collect();
    text.split(';').map(row).collect()
}

pub fn character(text: &str) -> Parsed<'_, Vec<number::Number<'_>>> {
    list(text)?.into_iter().map(number::read).collect()
}

/// The cells of a list of numbers, perhaps in brackets.
fn list(text: &str) -> Parsed<'_, Vec<&str>> {
    let inside = |(open, close)| text.trim().strip_prefix(open)?.strip_suffix(close);
    match scan::BRACKETS.into_iter().find_map(inside) {
        None if text.trim().is_empty() => bad(text, "there are no numbers"),
        inside => Ok(Cells::bare(inside.unwrap_or(text).trim())?.cells),
    }
}
