//! Normaliz's input files, in the present syntax and the old one.
//!
//! With only equations and congruences, Normaliz takes every variable to be at least 0, so its
//! problem is ours. A row of `congruences` ends with its modulus. An inhomogeneous row has a constant
//! term before that, which is minus the character. Any other kind of input is refused by name.

use super::fourtitwo::{ZERO_SIDE, entries};
use crate::limits;
use crate::text::input::context::Context;
use crate::text::input::fault::{Fault, Parsed, bad, beyond, shown};
use crate::text::input::matrix::{Matrix, check_shape};
use crate::text::input::number::{self, Number};
use crate::text::input::scan::{Scan, is_in};
use crate::text::input::statement::{Orders, Statement};

const OURS: &str = "equations congruences inhom_equations inhom_congruences";
const OTHERS: &str = "cone cone_and_lattice lattice saturation subspace monoid polytope polyhedron \
    vertices offset rees_algebra integral_closure normalization inequalities inhom_inequalities \
    strict_inequalities hyperplanes signs strict_signs excluded_faces inhom_excluded_faces grading \
    dehomogenization lattice_ideal toric_ideal normal_toric_ideal support_hyperplanes extreme_rays \
    constraints hom_constraints";
/// Settings that take one number, and have no bearing on a Hilbert basis.
const PARAMETERS: &str = "expansion_degree nr_coeff_quasipol face_codim_bound decimal_digits \
    autom_codim_bound_vectors block_size_hollow_tri gb_degree_bound gb_min_degree parallel_threads";

pub fn is_input_type(word: &str) -> bool {
    is_in(OURS, word) || is_in(OTHERS, word) || word == "amb_space"
}

/// The present syntax starts with `amb_space`. The old one starts with a size and ends with a type.
pub fn is_input(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default();
    first == "amb_space"
        || first.starts_with("/*")
        || first.bytes().all(|b| b.is_ascii_digit()) && words.next_back().is_some_and(is_input_type)
}

/// The rows of one keyword, with the columns that follow the variables.
struct Section<'a> {
    place: &'a str,
    matrix: Matrix<'a>,
    constant: bool,
    modulus: bool,
}

#[derive(Default)]
struct File<'a> {
    variables: Option<usize>,
    blocks: Vec<Section<'a>>,
    rows: usize,
    /// The entries that sparse rows and unit matrices have stood for.
    implied: usize,
}

pub fn read<'a>(text: &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, Statement<'a>> {
    let (mut rest, mut file) = (text, File::default());
    if rest.here().starts_with("/*") {
        return bad(rest, "this comment is never closed");
    } else if rest.eat("amb_space") {
        if !rest.eat("auto") {
            file.variables = Some(rest.size(limits::VARIABLES, "variables")?);
        }
        if rest.here().is_empty() {
            return bad(rest, "there are no equations or congruences");
        }
        while !rest.here().is_empty() {
            file.item(&mut rest, context)?;
        }
    }
    // In the old syntax, each matrix has both sizes before it and its type after it.
    while !rest.here().is_empty() {
        let rows = rest.size(limits::ROWS, "rows")?;
        let columns = rest.size(limits::VARIABLES, "variables")?;
        let matrix = entries(&mut rest, rows, columns, number::exact)?;
        file.add(rest.token(), matrix, context)?;
    }
    file.statement(text, context)
}

fn refuse<T>(keyword: &str) -> Parsed<'_, T> {
    let cause = match keyword.starts_with(char::is_alphabetic) {
        true => "is not read: only equations and congruences on variables that are at least 0",
        false => "stands where a keyword should: check the number of rows above it",
    };
    bad(
        keyword,
        format!("the Normaliz input {} {cause}", shown(keyword)),
    )
}

/// Whether the rows of a type end with a constant term, and with a modulus.
fn tail(keyword: &str) -> (bool, bool) {
    (
        keyword.starts_with("inhom"),
        keyword.ends_with("congruences"),
    )
}

impl<'a> File<'a> {
    /// Takes a keyword and what belongs to it.
    fn item(&mut self, rest: &mut &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, ()> {
        let keyword = rest.run(|c| !c.is_whitespace() && c != '[');
        match keyword {
            "" => refuse({ *rest }.token()),
            "nonnegative" | "total_degree" | "convert_equations" | "no_coord_transf" => Ok(()),
            "Deg1Elements" => {
                context.warn(
                    keyword,
                    "Deg1Elements is ignored: see --max-degree and --character",
                );
                Ok(())
            }
            // Goals and algorithms are capitalised, and hold no data.
            _ if keyword.starts_with(char::is_uppercase)
                && keyword.chars().all(char::is_alphanumeric) =>
            {
                Ok(())
            }
            _ if is_in(PARAMETERS, keyword) => {
                context.warn(keyword, format!("{keyword} is ignored"));
                number::read(rest.token()).map(drop)
            }
            "constraints" => self.constraints(keyword, rest),
            "grading" | "signs" => {
                let vector = self.vector(keyword, rest)?;
                self.add(keyword, vector, context)
            }
            "inequalities" if rest.eat("unit_matrix") => Ok(()),
            "inequalities" => {
                let matrix = self.matrix(keyword, rest).or_else(|_| refuse(keyword))?;
                self.add(keyword, matrix, context)
            }
            _ if is_in(OURS, keyword) => {
                let matrix = self.matrix(keyword, rest)?;
                self.add(keyword, matrix, context)
            }
            _ => refuse(keyword),
        }
    }

    /// The length of a row of this type.
    fn width(&self, keyword: &'a str) -> Parsed<'a, usize> {
        let (constant, modulus) = tail(keyword);
        match self.variables {
            Some(n) => Ok(n + usize::from(constant) + usize::from(modulus)),
            None => bad(
                keyword,
                "with amb_space auto, the first matrix must be in brackets",
            ),
        }
    }

    /// Zeros for a matrix that is not written out. All such together keep to the limit on entries.
    fn implied(&mut self, place: &'a str, rows: usize, columns: usize) -> Parsed<'a, Matrix<'a>> {
        self.imply(place, rows * columns)?;
        Matrix::zeros(place, rows, columns)
    }

    fn imply(&mut self, place: &'a str, entries: usize) -> Parsed<'a, ()> {
        self.implied += entries;
        match self.implied <= limits::ENTRIES {
            true => Ok(()),
            false => beyond(place, limits::ENTRIES, "entries"),
        }
    }

    fn matrix(&mut self, keyword: &'a str, rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
        let transposed = rest.eat("transpose");
        let matrix = if rest.eat("[") {
            let mut matrix = Matrix::default();
            while !rest.eat("]") {
                formatted(rest, &mut matrix)?;
                rest.eat_any(&[",", ";"]);
            }
            matrix
        } else if rest.eat("unit_matrix") {
            let size = self.width(keyword)?;
            let mut unit = self.implied(keyword, size, size)?;
            (0..size).for_each(|i| unit.set(i, i, Number::Small(1)));
            unit
        } else {
            let size = (rest.size(limits::ROWS, "rows")?, self.width(keyword)?);
            let (rows, columns) = if transposed { (size.1, size.0) } else { size };
            match rest.eat("sparse") {
                true => self.sparse(rest, rows, columns)?,
                false => entries(rest, rows, columns, number::exact)?,
            }
        };
        if transposed {
            matrix.transposed(keyword)
        } else {
            Ok(matrix)
        }
    }

    fn vector(&mut self, keyword: &'a str, rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
        let mut vector = Matrix::default();
        if rest.here().starts_with('[') {
            formatted(rest, &mut vector)?;
        } else if rest.eat("sparse") {
            vector = self.sparse(rest, 1, self.width(keyword)?)?;
        } else if rest.eat("unit_vector") {
            vector = self.implied(keyword, 1, self.width(keyword)?)?;
            vector.set(0, rest.position(1, vector.columns)?, Number::Small(1));
        } else {
            vector = entries(rest, 1, self.width(keyword)?, number::exact)?;
        }
        Ok(vector)
    }

    /// Takes rows such as `1:4 3..5:-1;`. A later entry replaces an earlier one.
    fn sparse(
        &mut self,
        rest: &mut &'a str,
        rows: usize,
        columns: usize,
    ) -> Parsed<'a, Matrix<'a>> {
        let (start, mut runs, mut filled) = (rest.here(), Vec::new(), 0);
        check_shape(start, rows, columns)?;
        for i in 0..rows {
            while !rest.eat(";") {
                if rest.here().is_empty() {
                    return bad(rest, format!("row {} of {rows} does not end with ;", i + 1));
                }
                let first = rest.position(1, columns)?;
                let last = if rest.eat("..") {
                    rest.position(1, columns)?
                } else {
                    first
                };
                rest.expect(":")?;
                let cell = rest.run(|c| !c.is_whitespace() && c != ';');
                let number = number::exact(cell)?;
                if last < first || last > first && !matches!(number, Number::Small(_)) {
                    return bad(
                        cell,
                        "a range must go upwards, and hold an integer of 64 bits",
                    );
                }
                filled += last + 1 - first;
                runs.push((i, first..=last, number));
            }
        }
        self.imply(start, filled.saturating_sub(rows * columns))?;
        let mut matrix = self.implied(start, rows, columns)?;
        for (i, run, number) in runs {
            run.for_each(|j| matrix.set(i, j, number));
        }
        Ok(matrix)
    }

    /// Takes rows such as `1 2 = 3` and `1 2 ~ 0 (5)` or, if `symbolic`, `x[1] + 2x[2] = 3;`.
    fn constraints(&mut self, keyword: &'a str, rest: &mut &'a str) -> Parsed<'a, ()> {
        let (rows, variables) = (rest.size(limits::ROWS, "rows")?, self.width(keyword)?);
        let symbolic = rest.eat("symbolic");
        self.imply(keyword, rows * variables)?;
        let mut nonzero = Vec::new();
        for i in 0..rows {
            let place = rest.here();
            let mut matrix = Matrix::zeros(place, 1, variables + 2)?;
            if symbolic {
                side(rest, &mut matrix, 1)?;
            } else {
                let left = entries(rest, 1, variables, number::exact)?;
                left.entries().for_each(|(_, j, n)| matrix.set(0, j, n));
            }
            let relation = rest.run(|c| "=~<>".contains(c));
            if relation != "=" && relation != "~" {
                return bad(
                    relation,
                    "constraints need = or ~ here: inequalities are not read",
                );
            } else if symbolic {
                side(rest, &mut matrix, -1)?;
            } else {
                let right = number::exact(rest.run(|c| !c.is_whitespace() && c != '('))?;
                matrix.set(0, variables, number::negated(place, right, 0)?);
            }
            if relation == "~" {
                let modulus = number::read(rest.enclosed()?.trim())?;
                order(place, modulus)?;
                matrix.set(0, variables + 1, modulus);
            }
            if symbolic {
                rest.expect(";")?;
            }
            nonzero.extend(matrix.entries().map(|(_, j, number)| (i, j, number, place)));
        }
        self.push(Section {
            place: keyword,
            // With 0 on the right, Normaliz takes a row as homogeneous.
            constant: nonzero.iter().any(|entry| entry.1 == variables),
            matrix: Matrix::sparse(keyword, rows, variables + 2, nonzero)?,
            modulus: true,
        })
    }

    fn add(
        &mut self,
        keyword: &'a str,
        matrix: Matrix<'a>,
        context: &mut Context<'a, '_>,
    ) -> Parsed<'a, ()> {
        let ours = is_in(OURS, keyword);
        if !ours && !is_in("grading signs inequalities", keyword) {
            return refuse(keyword);
        } else if ours && matrix.rows == 0 {
            return Ok(());
        }
        let (constant, modulus) = tail(keyword);
        let written = (matrix.columns).saturating_sub(usize::from(constant) + usize::from(modulus));
        let variables = *self.variables.get_or_insert(written);
        let (needed, found) = (self.width(keyword)?, matrix.columns);
        let one = Number::Small(1);
        let ones = matrix.rows == 1 && matrix.values.iter().all(|&value| value == 1);
        let diagonal = || matrix.entries().eq((0..variables).map(|i| (i, i, one)));
        match keyword {
            "inequalities" if found != needed || !diagonal() => refuse(keyword),
            _ if found != needed => bad(
                keyword,
                format!("a row of {keyword} needs {needed} entries, not {found}"),
            ),
            _ if ours => self.push(Section {
                place: keyword,
                matrix,
                constant,
                modulus,
            }),
            "signs" if !ones => refuse(keyword),
            "grading" if !ones => {
                let what = "the grading is ignored: degrees are total degrees, unless `series` has --degrees";
                context.warn(keyword, what);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self, block: Section<'a>) -> Parsed<'a, ()> {
        self.rows += block.matrix.rows;
        check_shape(block.place, self.rows, self.variables.unwrap_or(0))?;
        self.blocks.push(block);
        Ok(())
    }

    /// The blocks' rows, in the order of the file.
    fn statement(
        mut self,
        text: &'a str,
        context: &mut Context<'a, '_>,
    ) -> Parsed<'a, Statement<'a>> {
        let Some(variables) = self.variables else {
            return bad(text, "no matrix gives the number of variables");
        };
        if let [Section { matrix, .. }] = &mut self.blocks[..]
            && matrix.columns == variables
        {
            let orders = Orders::InRows(vec![0; matrix.rows]);
            return Ok(Statement::new(text, std::mem::take(matrix), orders));
        }
        let mut weights = Matrix::zeros(text, self.rows, variables)?;
        let (mut orders, mut character) = (Vec::new(), Vec::new());
        for Section {
            place,
            matrix,
            constant,
            modulus,
        } in &self.blocks
        {
            for (i, j, number) in matrix.entries().filter(|entry| entry.1 < variables) {
                weights.set(orders.len() + i, j, number);
            }
            for i in 0..matrix.rows {
                let last = modulus.then(|| matrix.get(i, matrix.columns - 1));
                // Among constraints, an equation has modulus 0.
                let last = last.filter(|&last| *place != "constraints" || last != Number::Small(0));
                let order = last.map_or(Ok(0), |last| order(place, last))?;
                orders.push(order);
                character.push(match constant {
                    true => number::negated(place, matrix.get(i, variables), order)?,
                    false => Number::Small(0),
                });
            }
        }
        let mut statement = Statement::new(text, weights, Orders::InRows(orders));
        if let Some(block) = self.blocks.iter().find(|block| block.constant) {
            if character.iter().all(|&entry| entry == Number::Small(0)) {
                context.warn(block.place, ZERO_SIDE);
            }
            statement.character = Some(character);
        }
        Ok(statement)
    }
}

fn order<'a>(place: &'a str, modulus: Number<'a>) -> Parsed<'a, u64> {
    match modulus {
        Number::Small(0) | Number::Fraction(..) => {
            bad(place, "a modulus must be a nonzero integer")
        }
        Number::Small(modulus) if modulus.unsigned_abs() <= limits::ORDER => {
            Ok(modulus.unsigned_abs())
        }
        _ => Err(Fault(place, number::order_limit())),
    }
}

/// Takes a row such as `[1, 2 3]`.
fn formatted<'a>(rest: &mut &'a str, matrix: &mut Matrix<'a>) -> Parsed<'a, ()> {
    rest.expect("[")?;
    let mut more = !rest.eat("]");
    while more {
        let cell = rest.run(|c| !c.is_whitespace() && !",;]".contains(c));
        matrix.push(cell, number::exact(cell)?)?;
        more = rest.eat_any(&[",", ";"]) || !rest.eat("]");
    }
    matrix.end_row(rest)
}

/// Takes one side of a symbolic constraint, and adds `sign` times its terms to the one row, whose
/// last two columns are for the constant and the modulus.
fn side<'a>(rest: &mut &'a str, row: &mut Matrix<'a>, sign: i64) -> Parsed<'a, ()> {
    let variables = row.columns - 2;
    loop {
        let start = rest.here();
        let sign = if !rest.eat("+") && rest.eat("-") {
            -sign
        } else {
            sign
        };
        let digits = rest.run(|c| c.is_ascii_digit() || "./".contains(c));
        let named = rest.eat("x[");
        let coefficient = if named && digits.is_empty() {
            1
        } else {
            number::weight(digits, 0)?
        };
        let j = if named {
            rest.position(1, variables)?
        } else {
            variables
        };
        if named {
            rest.expect("]")?;
        }
        let Some(sum) = row.values[j].checked_add(sign * coefficient) else {
            return Err(Fault(start, number::torus_limit()));
        };
        row.values[j] = sum;
        if !rest.here().starts_with(['+', '-']) {
            return Ok(());
        }
    }
}
