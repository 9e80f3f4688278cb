//! A row to its cells.

use crate::limits;

use super::fault::{Parsed, bad, beyond, offset};

pub const EMPTY: &str = "an empty cell: write 0 if that is meant";

pub struct Cells<'a> {
    pub cells: Vec<&'a str>,
    /// A semicolon, a comma, a tab or a space: the first of those that the row has.
    pub separator: char,
    /// Empty cells on the left.
    pub margin: usize,
}

impl<'a> Cells<'a> {
    /// A row that may have empty cells at its ends, as from a spreadsheet.
    pub fn of(row: &'a str) -> Parsed<'a, Self> {
        let inner = row.trim_matches(is_blank);
        let has = |&separator: &char| split(inner, |c| c == separator).nth(1).is_some();
        let separator = [';', ',', '\t'].into_iter().find(has).unwrap_or(' ');
        let left = &row[..row.len() - row.trim_start_matches(is_blank).len()];
        let spaced = separator == ' ';
        let is_mark = |c| c == ';' || c == ',' || c == separator && !spaced;
        let margin = left.matches(is_mark).count();
        let mut cells: Vec<&str> = Vec::new();
        for cell in split(inner, |c| c == separator || spaced && c.is_whitespace()) {
            let cell = cell.trim();
            if cells.len() == limits::VARIABLES && !cell.is_empty() {
                return beyond(cell, limits::VARIABLES, "variables");
            } else if cells.last().is_some_and(|last| thousands(row, last, cell)) {
                return bad(cell, "this could start a number or follow a thousands mark");
            } else if !unquoted(cell).is_empty() {
                cells.push(cell);
            } else if !(spaced && cell.is_empty()) {
                return bad(cell, EMPTY);
            }
        }
        Ok(Self {
            cells,
            separator,
            margin,
        })
    }

    /// A row of numbers: between tabs, spaces separate too.
    pub fn numbers(row: &'a str) -> Parsed<'a, Self> {
        let mut numbers = Self::of(row)?;
        if numbers.separator == '\t' && row.contains(' ') {
            let words = numbers.cells.iter().flat_map(|cell| cell.split(' '));
            let words = words.filter(|word| !word.is_empty());
            numbers.cells = words.take(limits::VARIABLES + 1).collect();
        }
        Ok(numbers)
    }

    /// A row of numbers with no empty cell, even at an end.
    pub fn bare(row: &'a str) -> Parsed<'a, Self> {
        let inner = row.trim();
        match (inner.starts_with([',', ';']), inner.ends_with(',')) {
            (true, _) => bad(inner, EMPTY),
            (_, true) => bad(&inner[inner.len()..], EMPTY),
            _ => Ok(Self {
                margin: 0,
                ..Self::numbers(inner)?
            }),
        }
    }
}

/// Whether two cells could be one number: 1,000, or 1 234 with a typographic space.
fn thousands(row: &str, left: &str, right: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|b| b.is_ascii_digit());
    if right.len() != 3 || !digits(right) || !left.ends_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let padded = left.len() > 1 && left.starts_with('0');
    match &row[offset(row, left) + left.len()..offset(row, right)] {
        "," => right.starts_with('0') && !padded,
        gap => matches!(gap, "\u{a0}" | "\u{2009}" | "\u{202f}"),
    }
}

/// Splits at separators, but not within quotes or the subscript of a name such as `x_(1,2)`.
pub fn split(row: &str, separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut quoted, mut depth, mut last) = (false, 0usize, ' ');
    row.split(move |c: char| {
        match c {
            '"' if quoted || last == '"' || is_blank(last) => quoted = !quoted,
            '(' | '[' | '{' if !quoted && (last == '_' || last.is_alphabetic()) => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        last = c;
        !quoted && depth == 0 && separator(c)
    })
}

/// What an empty spreadsheet row is made of.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

pub fn unquoted(cell: &str) -> &str {
    let inside = cell.strip_prefix('"').and_then(|c| c.strip_suffix('"'));
    inside.unwrap_or(cell)
}
