//! 4ti2's files. Each has the numbers of rows and of columns, and then the entries.
//!
//! `PROJECT.mat` holds the equations and `PROJECT.rhs` their right-hand side. The project's other
//! files must say what holds here anyway: every row is an equation, every variable is at least 0.

use std::path::Path;

use super::plain::lines;
use crate::text::input::context::{Context, TextSource};
use crate::text::input::decode;
use crate::text::input::fault::{Fault, Parsed, bad, located, offset, shown};
use crate::text::input::matrix::{Matrix, check_shape};
use crate::text::input::number::{self, Number};
use crate::text::input::scan::{Scan, is_in};
use crate::text::input::statement::{Orders, Statement};
use crate::{Result, limits};

pub const ZERO_SIDE: &str = "the right-hand side is 0, so the one generator is 1; leave it out to \
                             get the invariants";

const NONNEGATIVE: &str = "only variables that are at least 0 are read, not free or bounded ones";

/// The project's other files: the words that they may hold, and why no other will do.
const COMPANIONS: [(&str, &str, &str); 4] = [
    ("rel", "= 0", "only equations are read, not inequalities"),
    ("sign", "1 +1 + h +h hilbert", NONNEGATIVE),
    ("lb", "0", NONNEGATIVE),
    ("ub", "*", NONNEGATIVE),
];

fn path<'p>(context: &Context<'_, 'p>, extension: &str) -> Option<&'p Path> {
    let TextSource::File(path) = context.source else {
        return None;
    };
    path.filter(|path| {
        path.extension()
            .is_some_and(|e| e.eq_ignore_ascii_case(extension))
    })
}

/// Whether the first line is a size. With two columns it could also be a row, and then the orders
/// decide, or else the file's name; a guess gets a warning.
pub fn is_matrix<'a>(text: &'a str, context: &mut Context<'a, '_>) -> bool {
    let (named, mut rest) = (path(context, "mat").is_some(), text);
    let mut size = || rest.token().parse::<usize>().ok();
    let (TextSource::File(_), Some(rows), Some(columns)) = (context.source, size(), size()) else {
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
            context.warn(text, "this line is read as the size of a 4ti2 matrix");
            true
        }
    }
}

const ROW: &str = "this line is read as weights; if it is the size of a 4ti2 matrix, put it on a \
                   line of its own in a file NAME.mat";

pub fn read<'a>(text: &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, Statement<'a>> {
    if path(context, "lat").is_some() {
        return bad(
            text,
            "4ti2's .lat is a lattice basis, and only its .mat is read",
        );
    }
    let mut rest = text;
    let rows = rest.size(limits::ROWS, "rows")?;
    let columns = rest.size(limits::VARIABLES, "variables")?;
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
    for (extension, words, cause) in COMPANIONS {
        let length = if extension == "rel" { rows } else { columns };
        let check = |word: &'_ str| match is_in(words, word) {
            true => Ok(()),
            false => Err(crate::Error::invalid(format!(
                "{} in .{extension}: {cause}",
                shown(word)
            ))),
        };
        companion(path, extension, length, check).map_err(beside)?;
    }
    let integer = |word: &str| number::weight(word, 0).map_err(|fault| fault.1);
    if let Some(side) = companion(path, "rhs", rows, integer).map_err(beside)? {
        if !path.with_extension("sign").exists() {
            context.warn(
                text,
                "with no .sign, the variables are taken to be at least 0, not free",
            );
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
    check_shape(start, rows, columns)?;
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

/// The one row of the project's file with this extension, if there is such a file.
fn companion<T>(
    matrix: &Path,
    extension: &str,
    length: usize,
    read: impl Fn(&str) -> Result<T>,
) -> Result<Option<Vec<T>>> {
    let path = matrix.with_extension(extension);
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let row = decode::file(&path).and_then(decode::text).and_then(|text| {
        located(&text, |text| {
            let mut rest = text;
            let size = (
                rest.size(limits::ROWS, "rows")?,
                rest.size(limits::ROWS, "columns")?,
            );
            if size != (1, length) || rest.split_whitespace().count() != length {
                return bad(
                    text,
                    format!("this must have \"1 {length}\" and {length} entries"),
                );
            }
            let entry = |word| read(word).map_err(|error| Fault(word, error));
            rest.split_whitespace().map(entry).collect()
        })
    });
    row.map(Some).map_err(|error| error.at(path.display()))
}
