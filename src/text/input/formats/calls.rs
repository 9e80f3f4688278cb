//! A call that makes a matrix: in Macaulay2, Sage, OSCAR, Magma, Maple, NumPy, SymPy or R.
//!
//! They share a shape, `matrix(ZZ, 2, 4, [...], option = ...)`. Each argument is understood or is
//! refused by name, and nothing is evaluated.

use super::{brackets, preamble};
use crate::text::input::prelude::*;

const FUNCTIONS: &str = "matrix Matrix ImmutableMatrix Mat array asarray DataFrame rbind cbind \
                         structure MatrixForm";
/// The integers and the rationals or, with a modulus, a quotient of the integers.
const RINGS: &str = "ZZ QQ Z Q Integers IntegerRing Rationals RationalField Zmod IntegerModRing \
                     ResidueClassRing GF FiniteField";
/// Options that change neither the entries nor their places.
const STORAGE: &str = "dtype datatype storage order sparse immutable";

/// Takes a function's name, without its module: `np.array` is `array`.
fn function<'a>(rest: &mut &'a str) -> &'a str {
    let word = rest.word();
    word.rsplit('.').next().unwrap_or(word)
}

/// Whether a line starts a call, as `Matrix (2 x 3)`, a title, does not.
pub fn opens(mut line: &str) -> bool {
    let name = function(&mut line);
    let listed = line.here().starts_with(['[', '{']);
    if matches!(name, "ZZ" | "QQ") || !is_in(FUNCTIONS, name) {
        return matches!(name, "ZZ" | "QQ") && listed;
    } else if listed || !line.eat("(") {
        return listed;
    }
    // What follows is the entries, or a ring, a size or an option with more to come.
    let has_entries = line.contains(['[', '{']) || line.contains("c(");
    match line.word() {
        "" => line.here().is_empty() || closing_bracket(line).is_some(),
        _ => {
            line.eat_any(&[",", "=", "("])
                && (has_entries || line.trim_end().ends_with(',') || line.trim().is_empty())
        }
    }
}

/// The arguments of a call so far.
#[derive(Default)]
struct Call<'a> {
    name: &'a str,
    modulus: Option<(&'a str, u64)>,
    /// The sizes that have no name, and those that do.
    sizes: Vec<usize>,
    rows: Option<usize>,
    columns: Option<usize>,
    by_row: bool,
    /// R's names for the rows and the columns.
    names: [Option<Vec<String>>; 2],
    data: Option<Data<'a>>,
}

enum Data<'a> {
    Rows(Matrix<'a>),
    /// Entries that the sizes cut into rows.
    List(Matrix<'a>),
    /// The same from R's `c(...)`, which fills columns first.
    Vector(Matrix<'a>),
}

/// Takes a call. `label` is what stood before it, such as `W :=`.
pub fn read<'a>(label: &str, rest: &mut &'a str) -> Parsed<'a, Statement<'a>> {
    let (start, mut call) = (rest.here(), Call::default());
    call.name = function(rest);
    let close = match call.name {
        "MatrixForm" => rest.expect("[").map(|()| "]")?,
        _ if rest.eat("(") => ")",
        _ => return Ok(Statement::bare(start, brackets::read(rest)?)),
    };
    loop {
        brackets::skip_prompt(rest);
        call.argument(rest)?;
        let more = rest.eat(",");
        brackets::skip_prompt(rest);
        if !more || rest.here().starts_with(close) {
            rest.expect(close)?;
            break;
        }
    }
    let (modulus, names) = (call.modulus, std::mem::take(&mut call.names));
    let mut statement = Statement::bare(start, call.matrix(label, start)?);
    [statement.row_names, statement.column_names] = names;
    if let Some((at, order)) = modulus {
        statement.orders = Orders::Stated(at, vec![order]);
    }
    Ok(statement)
}

impl<'a> Call<'a> {
    fn argument(&mut self, rest: &mut &'a str) -> Parsed<'a, ()> {
        let start = rest.here();
        let mut after = start;
        let word = after.word();
        let size = |rest: &mut &'a str| rest.size(limits::ROWS, "rows or columns");
        let sized = self.sizes.len() == 2 || self.name == "structure";
        if word.starts_with(|c: char| c.is_ascii_digit()) && !sized {
            self.sizes.push(size(rest)?);
            return Ok(());
        } else if word.is_empty() || !after.eat("=") {
            return self.value(rest);
        }
        *rest = after;
        match word {
            "nrow" | "nrows" => self.rows = Some(size(rest)?),
            "ncol" | "ncols" => self.columns = Some(size(rest)?),
            "dim" | ".Dim" => {
                // R writes c(2, 3) as the range 2:3.
                let (listed, rows) = (rest.eat("c("), size(rest)?);
                rest.expect(if listed { "," } else { ":" })?;
                let columns = size(rest)?;
                if listed {
                    rest.expect(")")?;
                } else if rows.abs_diff(columns) != 1 {
                    return bad(start, "a matrix has two dimensions");
                }
                (self.rows, self.columns) = (Some(rows), Some(columns));
            }
            "dimnames" | ".Dimnames" if rest.eat("list(") => {
                self.names = [names(rest, ",")?, names(rest, ")")?];
            }
            "byrow" if rest.eat_any(&["TRUE", "T"]) => self.by_row = true,
            "byrow" if rest.eat_any(&["FALSE", "F"]) => {}
            "shape" if rest.eat("[]") => {}
            "data" | "entries" | "ring" | "base_ring" => self.value(rest)?,
            _ if is_in(STORAGE, word) => {
                rest.run(|c| c.is_alphanumeric() || "_.'\"[]".contains(c));
            }
            _ => return not_understood(start, "option", word),
        }
        Ok(())
    }

    /// Takes the ring or the entries.
    fn value(&mut self, rest: &mut &'a str) -> Parsed<'a, ()> {
        let start = rest.here();
        let word = rest.word();
        let data = match (word, self.data.take()) {
            (_, None) if is_in(RINGS, word) => return self.ring(word, rest),
            ("c", None) if !self.name.ends_with("bind") => Data::Vector(list(rest.enclosed()?)?),
            ("c", data @ (None | Some(Data::Rows(_)))) if self.name.ends_with("bind") => {
                let mut matrix = match data {
                    Some(Data::Rows(matrix)) => matrix,
                    _ => Matrix::default(),
                };
                extend(&mut matrix, rest.enclosed()?)?;
                matrix.end_row(start)?;
                Data::Rows(matrix)
            }
            ("", None) if closing_bracket(start).is_some() => self.entries(rest)?,
            _ => return not_understood(start, "argument", word),
        };
        self.data = Some(data);
        Ok(())
    }

    fn ring(&mut self, name: &'a str, rest: &mut &'a str) -> Parsed<'a, ()> {
        if closing_bracket(rest) != Some(')') {
            return Ok(());
        }
        let modulus = rest.enclosed()?.trim();
        if !modulus.is_empty() {
            let order = number::order(modulus)?;
            let composite = (2..=order.isqrt()).any(|d| order.is_multiple_of(d));
            if composite && matches!(name, "GF" | "FiniteField") {
                return bad(name, "this field's entries are not integers mod its order");
            }
            self.modulus = Some((name, order));
        }
        Ok(())
    }

    fn entries(&mut self, rest: &mut &'a str) -> Parsed<'a, Data<'a>> {
        let (mut ahead, sized) = (*rest, self.rows.or(self.columns).is_some());
        if ahead.eat("{") && ahead.eat("(") {
            return self.indexed(rest).map(Data::Rows);
        }
        // A list that is to be cut, or that NumPy has wrapped, may break its lines anywhere.
        let is_list = |list: &str| list.contains(',') && !list.contains(';');
        let flat = (sized || !self.sizes.is_empty() || self.name == "array")
            && !brackets::is_nested(rest)
            && { *rest }.enclosed().is_ok_and(is_list);
        Ok(match flat {
            true => Data::List(list(rest.enclosed()?)?),
            false => Data::Rows(brackets::read(rest)?),
        })
    }

    /// Takes Maple's `{(1, 1) = 4, ...}` or Sage's `{(0, 0): 4, ...}`, whose other entries are 0.
    fn indexed(&self, rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
        let start = rest.here();
        let [rows, columns] = self.sizes[..] else {
            return bad(start, "both sizes must come before this");
        };
        let (mut inside, mut matrix) = (rest.enclosed()?, Matrix::zeros(start, rows, columns)?);
        let first = usize::from(inside.contains('='));
        loop {
            let place = inside.here();
            inside.expect("(")?;
            let i = inside.position(first, rows)?;
            inside.expect(",")?;
            let j = inside.position(first, columns)?;
            inside.expect(")")?;
            inside.expect([":", "="][first])?;
            let number = number::read(inside.run(|c| c != ',').trim_end())?;
            matrix.claim(place, i, j)?;
            matrix.set(i, j, number)?;
            if !inside.eat(",") {
                return inside.expect_end().map(|()| matrix);
            }
        }
    }

    fn matrix(self, label: &str, start: &'a str) -> Parsed<'a, Matrix<'a>> {
        let (mut rows, mut columns) = (self.rows, self.columns);
        let (matrix, by_column) = match self.data {
            None => return bad(start, "this call has no list of entries"),
            Some(Data::Rows(matrix)) if self.name == "cbind" => (matrix.transposed(start)?, false),
            Some(Data::Rows(matrix) | Data::List(matrix)) => (matrix, false),
            Some(Data::Vector(list)) => (list, !self.by_row),
        };
        let length = matrix.values.len();
        // A lone size counts rows in Sage and R, and columns in Magma.
        let magma = label.contains(":=");
        let sage =
            self.name == "matrix" || !magma && (label.contains('=') || label.contains("sage"));
        match self.sizes[..] {
            [] => {}
            [r, c] if rows.or(columns).is_none() => (rows, columns) = (Some(r), Some(c)),
            [r] if rows.is_none() && (sage || r * r == length) => rows = Some(r),
            [c] if columns.is_none() && magma => columns = Some(c),
            _ => return bad(start, "the size is unclear: give rows, then columns"),
        }
        let other = |size: usize| length.div_ceil(size.max(1));
        let (rows, columns) = match (rows, columns) {
            (Some(rows), columns) => (rows, columns.unwrap_or(other(rows))),
            (None, Some(columns)) => (other(columns), columns),
            _ if matrix.rows > 0 => return Ok(matrix),
            _ => return matrix.shape(start, 1, length),
        };
        if matrix.rows > 1 && (rows, columns) != (matrix.rows, matrix.columns) {
            let found = format!("the rows make {} by {}", matrix.rows, matrix.columns);
            let cause = format!("the size is {rows} by {columns}, but {found}");
            bad(start, cause)
        } else if by_column {
            let matrix = matrix.shape(start, rows, columns)?;
            matrix.shape(start, columns, rows)?.transposed(start)
        } else {
            matrix.shape(start, rows, columns)
        }
    }
}

fn not_understood<'a>(place: &'a str, what: &str, word: &'a str) -> Parsed<'a, ()> {
    let word = shown(if word.is_empty() { place } else { word });
    bad(place, format!("the {what} {word} is not understood"))
}

/// Takes R's `NULL`, `"x"` or `c("x", "y")`, and then `end`.
fn names<'a>(rest: &mut &'a str, end: &str) -> Parsed<'a, Option<Vec<String>>> {
    let names = match rest.eat("c") {
        true => rest.enclosed()?,
        false => rest.run(|c| !end.contains(c)).trim_end(),
    };
    rest.expect(end)?;
    let distinct = || preamble::distinct(&Cells::of(names)?.cells);
    (names != "NULL").then(distinct).transpose()
}

fn list(inside: &str) -> Parsed<'_, Matrix<'_>> {
    let mut list = Matrix::default();
    extend(&mut list, inside).map(|()| list)
}

/// Appends the numbers between commas.
fn extend<'a>(list: &mut Matrix<'a>, inside: &'a str) -> Parsed<'a, ()> {
    let inside = inside.trim_end();
    for mut cell in inside.strip_suffix(',').unwrap_or(inside).split(',') {
        // A line that goes on may start with a prompt.
        if cell.trim_start_matches(' ').starts_with('\n') {
            cell.eat_any(&["....:", "...:", ">", "+ "]);
        }
        let cell = cell.trim();
        let number = number::read(cell.strip_suffix('L').unwrap_or(cell))?;
        list.push(cell, number)?;
    }
    Ok(())
}
