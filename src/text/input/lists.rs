//! The short lists that go with a matrix: orders, degrees and a character.

use super::fault::{Parsed, bad};
use super::{cells::Cells, number, scan};

pub fn orders(text: &str) -> Parsed<'_, Vec<u64>> {
    list(text)?.into_iter().map(number::order).collect()
}

pub fn degrees(text: &str) -> Parsed<'_, Vec<Vec<i64>>> {
    text.split(';').map(integers).collect()
}

pub fn integers(text: &str) -> Parsed<'_, Vec<i64>> {
    match text.find(';') {
        Some(at) => bad(&text[at..], "only `series` takes several rows"),
        None => list(text)?
            .into_iter()
            .map(|cell| number::weight(cell, 0))
            .collect(),
    }
}

/// A bound for each variable, from a list that may have one for all.
pub fn bounds(text: &str, variables: usize) -> Parsed<'_, Vec<u32>> {
    let cells = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|cell| !cell.is_empty());
    match cells.map(bound).collect::<Parsed<Vec<_>>>()? {
        each if each.len() == variables => Ok(each),
        one if one.len() == 1 => Ok(vec![one[0]; variables]),
        _ => bad(
            text,
            format!("give one bound, or one for each of the {variables} variables"),
        ),
    }
}

/// No exponent reaches `u32::MAX`, so that stands for any larger bound, and for none.
pub fn bound(cell: &str) -> Parsed<'_, u32> {
    match cell == "*" || cell.bytes().all(|b| b.is_ascii_digit()) {
        true => Ok(cell.parse().unwrap_or(u32::MAX)),
        false => bad(cell, "a bound is an integer from 0, or * for none"),
    }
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
