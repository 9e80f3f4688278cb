//! 4ti2's files. Each has the numbers of rows and of columns, and then the entries.
//!
//! `PROJECT.mat` holds the equations and `PROJECT.rhs` their right-hand side. The project's other
//! files must say what holds here anyway: every row is an equation, every variable is at least 0.

use std::path::Path;

use super::plain::lines;
use crate::text::input::{decode, prelude::*};

pub const ZERO_SIDE: &str = "the right-hand side is 0, so the one generator is 1; leave it out to \
                             get the invariants";

const NONNEGATIVE: &str = "only variables that are at least 0 are read, not free or bounded ones";
const NO_SIGN: &str = "with no .sign, the variables are taken to be at least 0, not free";

/// Another file of the project: its extension, the words that it may hold, and why no other will do.
type Companion = (&'static str, &'static str, &'static str);
const COMPANIONS: [Companion; 4] = [
    ("rel", "= 0", "only equations are read, not inequalities"),
    ("sign", "1 +1 + h +h hilbert", NONNEGATIVE),
    ("lb", "0", NONNEGATIVE),
    ("ub", "*", NONNEGATIVE),
];

/// The file's path, if it has this extension.
fn path<'a>(context: &Context<'a>, extension: &str) -> Option<&'a Path> {
    let found = context.path?.extension()?;
    (context.path).filter(|_| found.eq_ignore_ascii_case(extension))
}

/// Whether the first line is a size. With two columns it could also be a row, and then the orders
/// decide, or else the file's name; a guess gets a warning.
pub fn is_matrix<'a>(text: &'a str, context: &mut Context<'a>) -> bool {
    let (named, mut rest) = (path(context, "mat").is_some(), text);
    let mut size = || rest.token().parse::<usize>().ok();
    let (false, Some(rows), Some(columns)) = (context.typed, size(), size()) else {
        return false;
    };
    let widths = || lines(text, false).map(|line| line.split_whitespace().count());
    if named && context.orders.is_none() {
        return true;
    } else if widths().next() != Some(2) {
        if named && Some(widths().sum::<usize>() - 2) == rows.checked_mul(columns) {
            context.warn(text, ROW);
        }
        return false;
    }
    let all = lines(text, false).count();
    let fits = || all - 1 == rows && rows > 0 && widths().skip(1).all(|width| width == columns);
    let is_rows = widths().all(|width| width == 2);
    match context.orders.map(<[u64]>::len) {
        Some(orders) if is_rows && orders == all && !context.transpose => {
            if named {
                context.warn(text, ROW);
            }
            false
        }
        _ if named || !fits() => named,
        Some(_) if is_rows && context.rows() != Some(rows) => {
            context.warn(text, ROW);
            false
        }
        _ => {
            context.warn(text, SIZE);
            true
        }
    }
}

const SIZE: &str = "this line is read as the size of a 4ti2 matrix, and no .rhs, .sign or .rel is \
                    read: name the file NAME.mat or, if it is weights, put each row in brackets";
const ROW: &str = "this line is read as weights; if it is the size of a 4ti2 matrix, put it on a \
                   line of its own in a file NAME.mat; if not, put each row in brackets";

pub fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Statement<'a>> {
    if path(context, "lat").is_some() {
        return bad(text, "4ti2's .lat is a lattice basis: only a .mat is read");
    }
    let mut rest = text;
    let rows = rest.size(limits::ROWS, "rows")?;
    let columns = rest.size(limits::VARIABLES, "variables")?;
    check_limits(text, rows, columns)?;
    let matrix = entries(&mut rest, rows, columns, number::read)?;
    if !rest.here().is_empty() {
        let size = format!("{rows} by {columns}, the size on the first line of a 4ti2 file");
        return bad(rest, format!("there are more entries than {size}"));
    }
    let mut statement = Statement::new(text, matrix, Orders::Torus);
    let Some(path) = path(context, "mat") else {
        return Ok(statement);
    };
    let beside = |error| Fault(text, error);
    for kind @ (extension, ..) in COMPANIONS {
        let length = if extension == "rel" { rows } else { columns };
        companion(path, kind, length).map_err(beside)?;
    }
    if let Some(side) = companion(path, ("rhs", "", ""), rows).map_err(beside)? {
        if !path.with_extension("sign").exists() {
            context.warn(text, NO_SIGN);
        }
        if side.iter().all(|&entry| entry == 0) {
            context.warn(text, ZERO_SIDE);
        }
        statement.character = Some(side.into_iter().map(Number::Small).collect());
    }
    Ok(statement)
}

/// Takes the entries of a matrix of known size, however they are broken into lines.
pub fn entries<'a>(
    rest: &mut &'a str,
    rows: usize,
    columns: usize,
    read: fn(&'a str) -> Parsed<'a, Number<'a>>,
) -> Parsed<'a, Matrix<'a>> {
    let (start, mut matrix) = (rest.here(), Matrix::default());
    // A hint, of no more entries than the text can hold.
    let _ = (matrix.values).try_reserve_exact((rows * columns).min(rest.len() / 2));
    // Nearly always, a line is a row. No line is looked at beyond what short integers could fill.
    let near = start.get(..24 * (columns + 1) * rows).unwrap_or(start);
    for line in near.split_inclusive('\n').take(rows) {
        let spaced = line.ends_with('\n') && !line.contains(',') && !line.contains(';');
        if !spaced || !matrix.plain_row(line)? {
            break;
        } else if matrix.columns != columns {
            matrix.values.clear();
            break;
        }
        *rest = &start[offset(start, line) + line.len()..];
    }
    for found in matrix.values.len()..rows * columns {
        let cell = rest.token();
        if cell.is_empty() || cell.starts_with(char::is_alphabetic) {
            let size = format!("a matrix of {rows} by {columns}");
            return bad(cell, format!("{size} ends after {found} entries"));
        }
        matrix.push(cell, read(cell)?)?;
    }
    matrix.shape(start, rows, columns)
}

/// Reads the project's file of this kind, if there is one. If the kind lists no words, its entries
/// are integers, which are returned.
fn companion(matrix: &Path, kind: Companion, length: usize) -> crate::Result<Option<Vec<i64>>> {
    let (extension, words, cause) = kind;
    let path = matrix.with_extension(extension);
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let (name, bytes) = (path.to_string_lossy(), decode::file(&path));
    let text = bytes.and_then(decode::text).map_err(|e| e.at(&name))?;
    let entry = |word| match words {
        "" => number::weight(word, 0),
        _ if is_in(words, word) => Ok(0),
        _ => bad(word, format!("{} in .{extension}: {cause}", shown(word))),
    };
    let mut all = text.split_whitespace();
    let size = [all.next(), all.next()].map(|word| word?.parse().ok());
    let row = match size == [Some(1), Some(length)] && all.clone().count() == length {
        true => all.map(entry).collect(),
        false => bad(&text, format!("this needs 1 by {length} entries")),
    };
    located(&name, &text, row).map(Some)
}
