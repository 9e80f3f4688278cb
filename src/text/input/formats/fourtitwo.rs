//! 4ti2's files. Each has the numbers of rows and of columns, and then the entries.
//!
//! `PROJECT.mat` holds the equations and `PROJECT.rhs` their right-hand side. `PROJECT.rel` may
//! make rows inequalities, `PROJECT.sign` frees variables, and `PROJECT.ub` bounds them.

use std::path::Path;

use super::inequalities;
use super::plain::lines;
use crate::system::Conditions;
use crate::text::input::{decode, lists, prelude::*};

pub const ZERO_SIDE: &str = "the right-hand side is 0, so the one generator is 1; leave it out to \
                             get the invariants";

const GRAVER: &str = "sign 2 asks for a Graver basis, which is not computed";
const BOUNDED: &str =
    "a variable of sign 1 may have the lower bound 0 and any upper bound; no other may be bounded";
const NO_SIGN: &str = "with no .sign, the variables are taken to be at least 0, not free";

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
    let signs = companion(path, "sign", columns, |_, word| match word {
        "2" => bad(word, GRAVER),
        _ => sign(word, ["-1 - -h", "0 f free", "1 +1 + h +h hilbert"]),
    });
    let signs = signs.map_err(beside)?;
    let relations = companion(path, "rel", rows, |_, word| {
        sign(word, ["< -1", "= 0", "> 1"])
    })
    .map_err(beside)?;
    let side = companion(path, "rhs", rows, |_, word| number::weight(word, 0)).map_err(beside)?;
    if side.is_some() && signs.is_none() {
        context.warn(text, NO_SIGN);
    }
    if (side.as_ref()).is_some_and(|side| side.iter().all(|&entry| entry == 0)) {
        context.warn(text, ZERO_SIDE);
    }
    let mut conditions = Conditions::of_signs(signs.unwrap_or_else(|| vec![1; columns]));
    let is_exponent = |j: usize| conditions.signs[j] == 1;
    companion(path, "lb", columns, |j, word| {
        match (word, is_exponent(j)) {
            ("0", true) | ("*", false) => Ok(()),
            _ => bad(word, BOUNDED),
        }
    })
    .map_err(beside)?;
    let bounds = companion(path, "ub", columns, |j, word| {
        match word == "*" || is_exponent(j) {
            true => lists::bound(word),
            false => bad(word, BOUNDED),
        }
    });
    statement.max_exponents = bounds
        .map_err(beside)?
        .filter(|all| all.iter().any(|&bound| bound < u32::MAX));
    statement.character = side.map(|side| side.into_iter().map(Number::Small).collect());
    if let Some(relations) = relations.filter(|all| all.iter().any(|&relation| relation != 0)) {
        if context
            .orders
            .is_some_and(|orders| orders.iter().any(|&order| order != 0))
        {
            return bad(
                text,
                "--orders does not apply to a project with inequalities",
            );
        }
        split_off(&mut statement, &relations, &mut conditions)?;
    }
    statement.conditions = Some(conditions).filter(|all| !all.is_orthant());
    Ok(statement)
}

/// −1, 0 or 1, by the list that a word is in.
fn sign<'w>(word: &'w str, lists: [&str; 3]) -> Parsed<'w, i8> {
    match lists.iter().position(|list| is_in(list, word)) {
        Some(place) => Ok(place as i8 - 1),
        None => bad(
            word,
            format!("{} is none of {}", shown(word), lists.join(" ")),
        ),
    }
}

/// Moves the rows that are inequalities to the conditions.
fn split_off<'a>(
    statement: &mut Statement<'a>,
    relations: &[i8],
    conditions: &mut Conditions,
) -> Parsed<'a, ()> {
    let (place, mut sides) = (statement.start, Vec::new());
    let equations = relations.iter().filter(|&&relation| relation == 0).count();
    let mut kept = Matrix::zeros(place, equations, statement.matrix.columns)?;
    for (i, row) in inequalities::rows(place, &statement.matrix)?
        .into_iter()
        .enumerate()
    {
        let side = (statement.character.as_ref()).map_or(Number::Small(0), |all| all[i]);
        if relations[i] == 0 {
            (row.into_iter()).try_for_each(|(j, number)| kept.set(sides.len(), j, number))?;
            sides.push(side);
        } else {
            inequalities::push(conditions, place, (&row, side), [relations[i].into(), 0])?;
        }
    }
    statement.character = statement.character.as_ref().map(|_| sides);
    statement.matrix = kept;
    Ok(())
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

/// Reads the project's file with this extension, if there is one. `entry` also gets a word's position.
fn companion<T>(
    matrix: &Path,
    extension: &str,
    length: usize,
    entry: impl Fn(usize, &str) -> Parsed<T>,
) -> crate::Result<Option<Vec<T>>> {
    let path = matrix.with_extension(extension);
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let (name, bytes) = (path.to_string_lossy(), decode::file(&path));
    let text = bytes.and_then(decode::text).map_err(|e| e.at(&name))?;
    let mut all = text.split_whitespace();
    let size = [all.next(), all.next()].map(|word| word?.parse().ok());
    let row = match size == [Some(1), Some(length)] && all.clone().count() == length {
        true => all.enumerate().map(|(j, word)| entry(j, word)).collect(),
        false => bad(&text, format!("this needs 1 by {length} entries")),
    };
    located(&name, &text, row).map(Some)
}
