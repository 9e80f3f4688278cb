//! Normaliz's input files, in the present syntax and the old one.
//!
//! A row of `congruences` ends with its modulus. An inhomogeneous row has a constant term before that,
//! which is minus its right-hand side. If a file has no inequality or sign, not even an empty list of
//! them, every variable is at least 0. Any other kind of input is refused by name.

use std::collections::BTreeMap;

use super::constraints::{self, order};
use super::fourtitwo::{ZERO_SIDE, entries};
use super::inequalities;
use crate::system::Conditions;
use crate::text::input::{number::Number::Small, prelude::*};

/// The types that are read: the rows of an action, other matrices, and vectors.
const ROWS: &str = "equations congruences inhom_equations inhom_congruences";
const MATRICES: &str = "inequalities inhom_inequalities strict_inequalities lattice";
const VECTORS: &str = "signs strict_signs grading";
const GENERATORS: &str = "cone cone_and_lattice subspace polytope polyhedron vertices rees_algebra \
    integral_closure normalization extreme_rays";
const OTHERS: &str = "saturation monoid offset hyperplanes excluded_faces inhom_excluded_faces \
    dehomogenization lattice_ideal toric_ideal normal_toric_ideal support_hyperplanes constraints \
    hom_constraints amb_space";
/// Settings that take one number, and have no bearing on a Hilbert basis.
const PARAMETERS: &str = "expansion_degree nr_coeff_quasipol face_codim_bound decimal_digits \
    autom_codim_bound_vectors block_size_hollow_tri gb_degree_bound gb_min_degree parallel_threads";
const GRADING: &str = "the grading is ignored, as this file is an action: give it as --degrees, \
                       which are not divided by their gcd as Normaliz's are";
const POINTS: &str = "is ignored: it asks for the points of a polytope, and the answer here is \
                      generators; see --max-degree and --character";
const ZERO: Number = Small(0);

pub fn is_read(word: &str) -> bool {
    [ROWS, MATRICES, VECTORS]
        .iter()
        .any(|list| is_in(list, word))
}

pub fn is_input_type(word: &str) -> bool {
    is_read(word) || is_in(GENERATORS, word) || is_in(OTHERS, word)
}

/// The present syntax starts with `amb_space`. The old one has only numbers before its first type.
pub fn is_input(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default();
    // A vectorised pass spares a plain matrix the search.
    let has_letters = || text.bytes().fold(0, u8::max) >= b'a';
    let is_size = |word: &str| word.bytes().all(|b| b.is_ascii_digit());
    let old = is_size(first) && words.next().is_some_and(is_size) && has_letters();
    first == "amb_space"
        || first.starts_with("/*")
        || old && words.find(|word| is_name(word)).is_some_and(is_input_type)
}

/// What a file has said so far.
#[derive(Default)]
pub struct File<'a> {
    variables: Option<usize>,
    /// The equations and congruences, as written. Columns past the variables have been taken.
    matrices: Vec<Matrix<'a>>,
    /// The order and the right-hand side of each of their rows.
    rows: Vec<(u64, Number<'a>)>,
    /// The first place with a right-hand side.
    inhomogeneous: Option<&'a str>,
    conditions: Conditions,
    /// Whether there is an inequality or a sign, so that other variables are free.
    has_inequalities: bool,
    nonnegative: bool,
    /// Where the grading is, unless it is all 1.
    grading: Option<&'a str>,
    /// The entries that sparse rows and unit matrices have stood for.
    implied: usize,
}

pub fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Statement<'a>> {
    let (mut rest, mut file) = (text, File::default());
    if rest.here().starts_with("/*") {
        return bad(rest, "this comment is never closed");
    } else if rest.eat("amb_space") {
        if !rest.eat("auto") {
            file.variables = Some(rest.size(limits::VARIABLES, "variables")?);
        }
        if rest.here().is_empty() {
            return bad(rest, "there are no constraints");
        }
        while !rest.here().is_empty() {
            file.item(&mut rest, context)?;
        }
    }
    // In the old syntax, each matrix has both sizes before it and its type after it. Notes may follow.
    while is_numeric(rest.here()) {
        let rows = rest.size(limits::ROWS, "rows")?;
        let columns = rest.size(limits::VARIABLES + EXTRA, "columns")?;
        let matrix = entries(&mut rest, rows, columns, number::exact)?;
        file.add(rest.token(), matrix)?;
    }
    if rest.contains(char::is_numeric) || rest.split_whitespace().any(is_input_type) {
        context.warn(rest, "the rest is taken for notes, as Normaliz takes it");
    }
    file.statement(text, context)
}

fn refuse<T>(keyword: &str) -> Parsed<'_, T> {
    let cause = match is_name(keyword) {
        true if is_in(GENERATORS, keyword) => {
            "gives generators, and only constraints are read: `normaliz -s --cst FILE` writes the \
             cone's inequalities and equations to FILE.cst, which can be read"
        }
        true => {
            "is not read: only equations, congruences, inequalities, signs, a lattice and a grading"
        }
        false => "stands where a keyword should: check the number of rows above it",
    };
    let word = shown(keyword);
    bad(keyword, format!("the Normaliz input {word} {cause}"))
}

/// Whether the rows of a type end with a constant term, and with a modulus.
fn tail(keyword: &str) -> [bool; EXTRA] {
    let modulus = keyword.ends_with("congruences");
    [keyword.starts_with("inhom"), modulus]
}

impl<'a> File<'a> {
    /// Takes a keyword and what belongs to it.
    fn item(&mut self, rest: &mut &'a str, context: &mut Context<'a>) -> Parsed<'a, ()> {
        let keyword = rest.run(|c| !c.is_whitespace() && c != '[');
        let is_word = keyword.chars().all(char::is_alphanumeric);
        match keyword {
            "" => return refuse({ *rest }.token()),
            "Deg1Elements" | "LatticePoints" | "NumberLatticePoints" | "SingleLatticePoint" => {
                context.warn(keyword, format!("{keyword} {POINTS}"));
            }
            // Goals and algorithms are capitalised, and hold no data.
            _ if is_word && keyword.starts_with(char::is_uppercase) => {}
            "total_degree" => self.conditions.grading = Some(Vec::new()),
            "convert_equations" | "no_coord_transf" | "verbose" => {}
            _ if is_in(PARAMETERS, keyword) => {
                context.warn(keyword, format!("{keyword} is ignored"));
                number::read(rest.token())?;
            }
            "nonnegative" => self.nonnegative = true,
            "inequalities" if rest.eat("unit_matrix") => self.nonnegative = true,
            "constraints" => self.constraints(rest, context)?,
            _ => {
                let matrix = match keyword {
                    _ if is_in(VECTORS, keyword) => self.vector(keyword, rest)?,
                    _ if is_read(keyword) => self.matrix(keyword, rest)?,
                    _ => return refuse(keyword),
                };
                self.add(keyword, matrix)?;
            }
        }
        Ok(())
    }

    /// The length of a row of this type.
    fn width(&self, keyword: &'a str) -> Parsed<'a, usize> {
        match (self.variables, tail(keyword).map(usize::from)) {
            (Some(variables), [constant, modulus]) => Ok(variables + constant + modulus),
            _ => bad(keyword, "with amb_space auto, this must be in brackets"),
        }
    }

    /// Zeros for a matrix that is not written out. All such together keep to the limit on entries.
    fn implied(&mut self, place: &'a str, rows: usize, columns: usize) -> Parsed<'a, Matrix<'a>> {
        self.imply(place, rows * columns.min(self.variables.unwrap_or(columns)))?;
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
            (0..size).try_for_each(|i| unit.set(i, i, Small(1)))?;
            unit
        } else {
            let size = (rest.size(limits::ROWS, "rows")?, self.width(keyword)?);
            check_limits(keyword, size.0, self.variables.unwrap_or(0))?;
            let (rows, columns) = if transposed { (size.1, size.0) } else { size };
            match rest.eat("sparse") {
                true => self.sparse(rest, (rows, columns))?,
                false => entries(rest, rows, columns, number::exact)?,
            }
        };
        match transposed {
            true => matrix.transposed(keyword),
            false => Ok(matrix),
        }
    }

    fn vector(&mut self, keyword: &'a str, rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
        let mut vector = Matrix::default();
        if rest.here().starts_with('[') {
            formatted(rest, &mut vector)?;
        } else if rest.eat("sparse") {
            vector = self.sparse(rest, (1, self.width(keyword)?))?;
        } else if rest.eat("unit_vector") {
            vector = self.implied(keyword, 1, self.width(keyword)?)?;
            vector.set(0, rest.position(1, vector.columns)?, Small(1))?;
        } else {
            vector = entries(rest, 1, self.width(keyword)?, number::exact)?;
        }
        Ok(vector)
    }

    /// Takes rows such as `1:4 3..5:-1;`. A later entry replaces an earlier one.
    fn sparse(&mut self, rest: &mut &'a str, size: (usize, usize)) -> Parsed<'a, Matrix<'a>> {
        let (rows, columns) = size;
        let (mut matrix, mut unfilled) =
            (self.implied(rest.here(), rows, columns)?, rows * columns);
        for i in 0..rows {
            // These are set last, since the matrix cannot replace them.
            let mut others = BTreeMap::new();
            while !rest.eat(";") {
                if rest.here().is_empty() {
                    return bad(rest, format!("row {} of {rows} does not end with ;", i + 1));
                }
                let first = rest.position(1, columns)?;
                let last = rest.eat("..").then(|| rest.position(1, columns));
                let run = first..last.unwrap_or(Ok(first))? + 1;
                rest.expect(":")?;
                let cell = rest.run(|c| !c.is_whitespace() && c != ';');
                // Ranges that overlap take time, so what they write again counts as entries.
                self.imply(cell, run.len().saturating_sub(unfilled))?;
                unfilled = unfilled.saturating_sub(run.len());
                match number::exact(cell)? {
                    small @ Small(_) if !run.is_empty() => {
                        for j in run {
                            others.remove(&j);
                            matrix.set(i, j, small)?;
                        }
                    }
                    other if run.len() == 1 => _ = others.insert(first, other),
                    _ => return bad(cell, "a range must go up, with an integer of 64 bits"),
                }
            }
            (others.into_iter()).try_for_each(|(j, other)| matrix.set(i, j, other))?;
        }
        Ok(matrix)
    }

    fn constraints(&mut self, rest: &mut &'a str, context: &Context) -> Parsed<'a, ()> {
        let place = rest.here();
        let (count, variables) = (rest.size(limits::ROWS, "rows")?, self.width(place)?);
        let (symbolic, before) = (rest.eat("symbolic"), self.rows.len());
        let mut matrix = self.implied(place, count, variables)?;
        for _ in 0..count {
            let row = constraints::read(rest, variables, symbolic, context)?;
            let is_strict = is_in("< >", row.relation);
            self.inhomogeneous = self
                .inhomogeneous
                .or((row.right != ZERO || is_strict).then_some(place));
            if is_in("= ~", row.relation) {
                let i = self.rows.len() - before;
                (row.left.iter()).try_for_each(|&(j, n)| matrix.set(i, j, n))?;
                self.rows.push((row.order, row.right));
            } else {
                let sign = if row.relation.starts_with(['<', '≤']) {
                    -1
                } else {
                    1
                };
                self.inequality(
                    row.relation,
                    (&row.left, row.right),
                    [sign, i64::from(is_strict) * row.scale],
                )?;
            }
        }
        matrix.rows = self.rows.len() - before;
        matrix.values.truncate(matrix.rows * variables);
        self.push(place, matrix)
    }

    fn inequality(
        &mut self,
        place: &'a str,
        sides: (&[(usize, Number<'a>)], Number<'a>),
        how: [i64; 2],
    ) -> Parsed<'a, ()> {
        self.conditions.signs.resize(self.variables.unwrap_or(0), 0);
        self.has_inequalities = true;
        inequalities::push(&mut self.conditions, place, sides, how)
    }

    /// Gives a matrix the meaning of its keyword.
    pub fn add(&mut self, kind: &'a str, matrix: Matrix<'a>) -> Parsed<'a, ()> {
        let ([constant, modulus], is_strict) = (tail(kind), kind.starts_with("strict"));
        if !is_read(kind) {
            return refuse(kind);
        } else if is_in(ROWS, kind) && matrix.rows == 0 {
            return Ok(());
        }
        self.inhomogeneous = self
            .inhomogeneous
            .or((constant || is_strict).then_some(kind));
        self.has_inequalities |= kind.ends_with("inequalities") || kind.ends_with("signs");
        if matrix.rows == 0 && kind.ends_with("inequalities") {
            return Ok(());
        }
        let written = (matrix.columns).saturating_sub(usize::from(constant) + usize::from(modulus));
        let variables = *self.variables.get_or_insert(written);
        let (needed, found) = (self.width(kind)?, matrix.columns);
        if found != needed {
            return bad(
                kind,
                format!("a row of {kind} needs {needed} entries, not {found}"),
            );
        } else if matrix.rows == 0 || is_in(VECTORS, kind) && matrix.rows > 1 {
            return bad(kind, format!("{kind} cannot have {} rows", matrix.rows));
        } else if !is_in(ROWS, kind) {
            return (inequalities::rows(kind, &matrix)?.into_iter())
                .try_for_each(|row| self.condition(kind, row, variables));
        }
        let mut tails = vec![[ZERO; EXTRA]; matrix.rows];
        if found > variables {
            let past = matrix.entries().filter(|entry| entry.1 >= variables);
            past.for_each(|(i, j, number)| tails[i][j - variables] = number);
        }
        for tail in tails {
            let order = modulus.then(|| order(kind, tail[usize::from(constant)]));
            let order = order.unwrap_or(Ok(0))?;
            let right = constant.then(|| number::negated(kind, tail[0], order));
            self.rows.push((order, right.unwrap_or(Ok(ZERO))?));
        }
        self.push(kind, matrix)
    }

    /// Takes a row that is no equation or congruence.
    fn condition(
        &mut self,
        kind: &'a str,
        mut row: inequalities::Written<'a>,
        variables: usize,
    ) -> Parsed<'a, ()> {
        let gap = i64::from(kind.starts_with("strict"));
        match kind {
            "lattice" => (self.conditions.lattice.get_or_insert_default())
                .push(inequalities::integers(kind, row)?),
            // A fraction is a fault only if the grading is used.
            "grading" => {
                let is_total = row.len() == variables && row.iter().all(|term| term.1 == Small(1));
                self.grading = (!is_total).then_some(kind);
                self.conditions.grading = inequalities::integers(kind, row).ok().map(|terms| {
                    let mut degrees = vec![0; variables];
                    terms
                        .into_iter()
                        .for_each(|(j, degree)| degrees[j] = degree);
                    degrees
                });
            }
            "signs" | "strict_signs" => {
                for term in row {
                    if !matches!(term.1, Small(-1 | 1)) {
                        return bad(kind, format!("{kind} must be -1, 0 or 1"));
                    }
                    self.inequality(kind, (&[term], ZERO), [1, gap])?;
                }
            }
            _ => {
                let constant = row
                    .pop_if(|term| term.0 == variables)
                    .map_or(ZERO, |term| term.1);
                self.inequality(kind, (&row, number::negated(kind, constant, 0)?), [1, gap])?;
            }
        }
        Ok(())
    }

    fn push(&mut self, place: &'a str, matrix: Matrix<'a>) -> Parsed<'a, ()> {
        self.matrices.extend((matrix.rows > 0).then_some(matrix));
        check_limits(place, self.rows.len(), self.variables.unwrap_or(0))
    }

    /// The rows, in the order of the file.
    pub fn statement(
        mut self,
        text: &'a str,
        context: &mut Context<'a>,
    ) -> Parsed<'a, Statement<'a>> {
        let Some(variables) = self.variables else {
            return bad(text, "no matrix gives the number of variables");
        };
        let conditions = &mut self.conditions;
        conditions.signs.resize(variables, 0);
        if self.nonnegative || !self.has_inequalities {
            (0..variables).for_each(|j| conditions.push(vec![(j, 1)], 0));
        }
        (conditions.grading.iter_mut()).for_each(|degrees| degrees.resize(variables, 1));
        match self.grading {
            Some(place) if conditions.is_orthant() => context.warn(place, GRADING),
            Some(place) if conditions.grading.is_none() => {
                return bad(place, "a grading must have integers of 64 bits");
            }
            _ => {}
        }
        let is_zero = |&(order, right)| matches!(number::reduced(right, order), Ok(0));
        if let Some(place) = self
            .inhomogeneous
            .filter(|_| conditions.is_homogeneous() && self.rows.iter().all(is_zero))
        {
            context.warn(place, ZERO_SIDE);
        }
        let weights = Matrix::stacked(text, self.matrices, variables)?;
        let (orders, character) = self.rows.into_iter().unzip();
        let mut statement = Statement::new(text, weights, Orders::InRows(orders));
        statement.character = self.inhomogeneous.map(|_| character);
        statement.conditions = Some(self.conditions).filter(|all| !all.is_orthant());
        Ok(statement)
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
