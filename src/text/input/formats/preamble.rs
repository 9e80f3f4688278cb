//! The lines above a matrix: titles, then perhaps the variables' names.
//!
//! To drop a mistyped first row would silently change the action, so a line passes only when it
//! is plainly one of the two.

use std::collections::HashSet;

use super::normaliz;
use crate::text::input::prelude::*;

const TITLE: &str = "(if this line is a title, start it with #)";
const SETTINGS: &str = "equations character rhs degree degrees max_degree";
/// The most bytes of all the names together. They are copied, and a copy aborts if it has no memory.
pub const NAME_BYTES: usize = 1 << 24;

/// Refuses a line above the matrix that may be one of its rows, or another program's keyword.
pub fn check<'a>(lines: &[&'a str], columns: usize, context: &mut Context<'a>) -> Parsed<'a, ()> {
    for &line in lines {
        let mut rest = line;
        let word = rest.word();
        rest.eat_any(&[":", "="]);
        let valued = is_numeric(rest.token()) || rest.eat("auto");
        let is_setting = SETTINGS.split(' ').any(|s| word.eq_ignore_ascii_case(s));
        let is_banner = |mut text: &str| text.word().eq_ignore_ascii_case("MatrixMarket");
        if valued && normaliz::is_input_type(word) && word != "equations" || word == "amb_space" {
            let cause = format!("{word} is Normaliz's, whose files start with amb_space {TITLE}");
            return bad(line, cause);
        } else if line.split('%').skip(1).any(is_banner) {
            return bad(line, "a Matrix Market banner must start the first line");
        } else if may_be_row(line, columns) {
            return refuse_as_row(line);
        } else if valued && is_setting {
            context.warn(line, "this is taken for a title: its numbers are ignored");
        }
    }
    Ok(())
}

/// Checks the lines above the matrix, and gives the names in the header row, if there is one.
pub fn names<'a>(
    lines: &[&'a str],
    matrix: &Matrix,
    context: &mut Context<'a>,
) -> Parsed<'a, Option<Vec<String>>> {
    check(lines, matrix.columns, context)?;
    for (i, &line) in lines.iter().enumerate() {
        match header(line, matrix)? {
            Some(header) if i + 1 == lines.len() => return checked(&header, matrix).map(Some),
            Some(header) if header.separator != ' ' || is_symbols(&header) => {
                return bad(line, "names must stand directly above the matrix");
            }
            _ if context.typed => return refuse_as_row(line),
            _ => {}
        }
    }
    Ok(None)
}

fn refuse_as_row<T>(line: &str) -> Parsed<'_, T> {
    let mut cells = Cells::numbers(line)?.cells.into_iter();
    let Some(Fault(cell, error)) = cells.find_map(|cell| number::read(cell).err()) else {
        return bad(line, "this row is not written like the matrix below it");
    };
    bad(cell, format!("{error} {TITLE}"))
}

/// Whether a line could be a row with slips in it, as `1 O 1` could, and `Weights mod 3` could not.
fn may_be_row(line: &str, columns: usize) -> bool {
    let words = || line.split(is_blank).filter(|w| !w.is_empty()).map(unquoted);
    let stands_for_number = |word: &str| {
        let missing = ["na", "n/a", "nan", "inf", "null", "none", "true", "false"];
        let is_slip = |c| "lIOo01".contains(c) || !is_letter(c) && !c.is_numeric();
        word.starts_with('#')
            || word.chars().all(is_slip)
            || missing.iter().any(|value| word.eq_ignore_ascii_case(value))
    };
    let is_word = |word: &str| {
        !stands_for_number(word) && word.split(|c| !is_letter(c)).any(|run| run.len() >= 3)
    };
    let all = words().count();
    let numbers = words().filter(|word| is_numeric(word)).count();
    let in_cells = Cells::of(line).is_ok_and(|row| {
        let number = |cell: &&str| is_numeric(cell);
        row.separator != ' ' && row.cells.len() == columns && row.cells.iter().any(number)
    });
    let prose = words().any(is_word)
        && numbers < columns
        && 2 * numbers + usize::from(all == columns) <= all;
    // The numbers in `x_(1,2), x_(2,1)` are subscripts.
    let names = Cells::of(line).is_ok_and(|row| row.cells.len() == columns && is_symbols(&row));
    in_cells || words().all(stands_for_number) || numbers > 0 && !prose && !names
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == char::REPLACEMENT_CHARACTER
}

/// Whether all the cells are like `x`, `y2` or `z_1`, which make no title.
pub fn is_symbols(line: &Cells) -> bool {
    line.cells.iter().all(|cell| {
        let mut chars = unquoted(cell).chars();
        chars.next().is_some_and(is_letter)
            && chars.all(|c| c.is_numeric() || "_'()[]{},".contains(c))
    })
}

/// The cells of a line that is meant as a header, or nothing for a title.
fn header<'a>(line: &'a str, first: &Matrix) -> Parsed<'a, Option<Cells<'a>>> {
    let header = Cells::of(line)?;
    let (count, fits) = (header.cells.len(), header.cells.len() == first.columns);
    let phrases = header.cells.iter().any(|cell| cell.contains(' '));
    let is_header = if is_symbols(&header) {
        fits || count > 1
    } else if header.separator != ' ' {
        !phrases || fits && header.separator == first.separator
    } else {
        let labelled = line.trim_end().ends_with([':', '=']) || line.starts_with("sep=");
        fits && first.separator.is_whitespace()
            && !labelled
            && !header.cells.iter().any(|c| is_numeric(c))
    };
    Ok(is_header.then_some(header))
}

fn checked<'a>(header: &Cells<'a>, first: &Matrix) -> Parsed<'a, Vec<String>> {
    let (cells, columns) = (&header.cells, first.columns);
    if cells.len() != columns
        || header.separator == first.separator && header.margin != first.margin
    {
        let names = cells.len();
        let cause = format!("these {names} names do not line up with the {columns} columns");
        return bad(cells[0], format!("{cause} {TITLE}"));
    }
    let capitalised = |word: &&str| {
        let mut chars = word.chars();
        chars.next().is_some_and(char::is_uppercase) && chars.next().is_some_and(char::is_lowercase)
    };
    let topic = |word: &&str| {
        ["weight", "weights", "matrix"]
            .iter()
            .any(|t| word.eq_ignore_ascii_case(t))
    };
    let sentence = capitalised(&cells[0]) && (columns == 1 || !cells.iter().all(capitalised));
    let punctuated = |word: &&str| !word.starts_with(|c| is_letter(c) || c == '"' || c == '_');
    if header.separator == ' ' && (sentence || cells.iter().any(|w| topic(w) || punctuated(w))) {
        let cause = "this could be a title or names: start a title with #, or put names in quotes";
        return bad(cells[0], cause);
    }
    distinct(cells)
}

/// The names in these cells, which must all differ.
pub fn distinct<'a>(cells: &[&'a str]) -> Parsed<'a, Vec<String>> {
    if cells.iter().map(|cell| cell.len()).sum::<usize>() > NAME_BYTES {
        return beyond(cells[0], NAME_BYTES, "bytes of names");
    }
    let mut seen = HashSet::new();
    let name = |&cell: &&'a str| {
        let name = match unquoted(cell) {
            inside if inside.len() < cell.len() => inside.replace("\"\"", "\""),
            _ => cell.to_owned(),
        };
        if name.contains(char::REPLACEMENT_CHARACTER) {
            bad(cell, "this name is in an unknown encoding: save as UTF-8")
        } else if name.contains(char::is_control) {
            bad(cell, "this name has a control character")
        } else if !seen.insert(name.clone()) {
            bad(cell, format!("two variables are named {}", shown(&name)))
        } else {
            Ok(name)
        }
    };
    cells.iter().map(name).collect()
}
