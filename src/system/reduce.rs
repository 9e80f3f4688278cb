//! Reduces a system to an action, as in Cox's construction of an affine toric variety.
//!
//! Give a solution the *exponents* of [`Conditions::exponents`]. They range over a lattice, or a coset
//! of one, and the solutions are just the points with no negative exponent. One solution is another
//! plus a point of the cone just when its exponents are no smaller. So the minimal solutions are the
//! generators of an action, and none is missed.
//!
//! One table of seeds has it all. Its variables are the coefficients of the lattice's vectors, then
//! the variables of any sign, and then the exponents. The seeds that end at an exponent are the
//! action's, each with a solution in front of it. Those that end at a variable of any sign have no
//! exponent, and so span the lines in the cone.
//!
//! For y ≥ 0 and 2x − 3y ≥ 0 the exponents are (y, 2x − 3y), whose sum is even. The generators
//! (0, 2), (1, 1) and (2, 0) are the solutions (1, 0), (2, 1) and (3, 2).

use std::sync::Arc;

use super::conditions::Conditions;
use super::points::{Coordinates, coordinate_error};
use crate::exact::{Equation, Int, Tableau};
use crate::run::Control;
use crate::{Action, Error, Grading, Options, Result, limits};

/// The question to put, and the way back from its answer.
pub(super) struct Reduction {
    pub action: Action,
    pub options: Options,
    /// None if the system is the action.
    pub coordinates: Option<Arc<Coordinates>>,
}

impl Reduction {
    pub fn new(
        equations: &Action,
        conditions: &Conditions,
        options: &Options,
        control: &Control,
    ) -> Result<Self> {
        let (signs, mut options) = (&conditions.signs, options.clone());
        let (n, vectors) = (signs.len(), conditions.lattice.as_ref().map_or(0, Vec::len));
        // The variables in the order of their columns.
        let mut variables = Vec::from_iter(0..n);
        variables.sort_by_key(|&j| signs[j] != 0);
        let free = variables.partition_point(|&j| signs[j] == 0);
        let action = whole(equations, conditions, &variables, control)?.hiding(vectors + free);

        equations.check_character(options.character.as_deref())?;
        let least = conditions
            .inequalities
            .iter()
            .map(|inequality| inequality.1);
        if options.character.is_some() || !conditions.is_homogeneous() {
            let zero = vec![0; equations.orders().len()];
            let mut character = options.character.as_deref().map_or(zero, Vec::from);
            character.extend(least);
            character.resize(action.orders().len(), 0);
            options.character = Some(character.into());
        }

        let (mut forms, lineality) =
            solve_for_hidden(&action, &variables[..free], n, &options, control)?;
        forms.extend(
            variables[free..]
                .iter()
                .enumerate()
                .map(|(place, &j)| Equation {
                    pivot: j,
                    lead: Int::ONE,
                    terms: [(place, Int::Word(signs[j].into()))].into_iter().collect(),
                }),
        );
        forms.sort_unstable_by_key(|form| form.pivot);
        let coordinates = Coordinates { forms, lineality };

        let bounds = options.bounds(n)?;
        let mut own = vec![u32::MAX; action.variables()];
        for (place, &j) in variables.iter().enumerate() {
            match (place.checked_sub(free), bounds.get(j)) {
                (_, None | Some(&u32::MAX)) => {}
                (Some(place), Some(&most)) => own[place] = most,
                (None, Some(&most)) => {
                    let unit = Vec::from_iter((0..n).map(|k| i64::from(k == j)));
                    let range = [-i64::from(most), most.into()].map(|end| Some(end.into()));
                    options.ranges.push((coordinates.form(&unit)?, range));
                }
            }
        }
        options.max_exponents = (!bounds.is_empty()).then(|| own.into());
        Ok(Self {
            options,
            coordinates: Some(Arc::new(coordinates)),
            action,
        })
    }

    /// A grading of the variables as one of the exponents.
    pub fn grading(&self, forms: &[Equation]) -> Result<Grading> {
        let (width, mut rows) = (self.action.variables(), Vec::new());
        for form in forms {
            let row: Option<Vec<_>> = (0..width).map(|j| form.coefficient(j).word()).collect();
            rows.push(row.ok_or_else(limits::width_error)?);
        }
        let scales = forms
            .iter()
            .map(|form| [form.lead.clone(), form.coefficient(width).clone()]);
        Ok(Grading {
            rows,
            scales: scales.collect(),
        })
    }

    /// The greatest sum of exponents where a form is at most `most`, if a linear program finds one.
    pub fn reach(&self, form: &Equation, most: u64, control: &Control) -> Result<Option<u64>> {
        let (width, rows) = (self.action.variables(), self.action.orders().len());
        let value = Int::from(i128::from(most)) * &form.lead - form.coefficient(width);
        let (Ok(mut grading), Some(value)) =
            (self.grading(std::slice::from_ref(form)), value.word())
        else {
            return Ok(None);
        };
        // A slack variable comes next, then the homogenizer, and then the sum.
        grading.rows[0].push(1);
        let mut character = (self.options.character.as_deref()).map_or(vec![0; rows], Vec::from);
        character.push(value);
        let lattice =
            (self.action.extended(&grading.rows, width + 1)?).lattice(Some(&character), control)?;
        let mut tableau = Tableau::new(&lattice, control)?;
        tableau.define(&vec![1; width])?;
        let is_bounded = tableau.maximize((width + 2, 1), Some(width + 1))?.is_none();
        let sum = tableau
            .row_of(width + 2)
            .filter(|_| is_bounded)
            .map(|row| &tableau.equations[row]);
        let reach = sum.and_then(|sum| (sum.coefficient(width + 1) / &sum.lead).word());
        Ok(reach.map(|reach| reach.max(0) as u64))
    }
}

/// The equations, a row for each inequality, and one for each variable if there is a lattice. The
/// columns are the lattice's vectors, the `variables`, and what each inequality has to spare.
fn whole(
    equations: &Action,
    conditions: &Conditions,
    variables: &[usize],
    control: &Control,
) -> Result<Action> {
    let n = variables.len();
    let own = equations.orders().len();
    let inequalities = &conditions.inequalities;
    let lattice = conditions.lattice.as_deref();
    let (first, top) = (lattice.map_or(0, <[_]>::len), own + inequalities.len());
    let rows = top + lattice.map_or(0, |_| n);
    let width = first + n + inequalities.len();
    limits::check_shape(rows, width).map_err(|error| {
        Error::limit(format!(
            "with a variable for each inequality and lattice vector, {error}"
        ))
    })?;
    let _held = control.hold((8 * rows * width) as u64)?;
    let entry = |vector: &[(usize, i64)], j| {
        let place = vector.binary_search_by_key(&j, |term| term.0);
        place.map_or(0, |place| vector[place].1)
    };
    let is_past = std::cell::Cell::new(false);
    let weight = |i: usize, column: usize| {
        let Some(place) = column.checked_sub(first) else {
            return i
                .checked_sub(top)
                .zip(lattice)
                .map_or(0, |(j, all)| entry(&all[column], j));
        };
        let Some(&j) = variables.get(place) else {
            return -i64::from(i == own + place - n);
        };
        let weight = match i {
            _ if i < own => equations.row(i)[j],
            _ if i < top => entry(&inequalities[i - own].0, j),
            _ => -i64::from(i - top == j),
        };
        let (weight, wraps) = weight.overflowing_mul(if conditions.signs[j] < 0 { -1 } else { 1 });
        is_past.set(is_past.get() || wraps);
        weight
    };
    let orders = [equations.orders(), &vec![0; rows - own]].concat();
    let action = Action::from_fn(orders, width, weight)?;
    (!is_past.get())
        .then_some(action)
        .ok_or_else(limits::width_error)
}

/// The `free` variables, which are the last hidden ones, in terms of the exponents; and the lines.
fn solve_for_hidden(
    action: &Action,
    free: &[usize],
    variables: usize,
    options: &Options,
    control: &Control,
) -> Result<(Vec<Equation>, Vec<Vec<i64>>)> {
    if free.is_empty() {
        return Ok(Default::default());
    }
    let kernel = action.kernel(options.character.as_deref(), control)?;
    let mut table = kernel.on(&Vec::from_iter(
        action.hidden() - free.len()..kernel.variables(),
    ));
    let (mut held, mut lines) = (control.hold(2 * table.bytes())?, Vec::new());
    for place in 0..free.len() {
        if table.seeds[place].step > 0 {
            held.charge(8 * variables as u64)?;
            let mut line = vec![0; variables];
            for (k, entry) in table.entries(place) {
                line[free[k]] = entry.word().ok_or_else(coordinate_error)?;
            }
            lines.push(line);
            // The other seeds span one solution for each list of exponents.
            (table.seeds[place].step, table.seeds[place].terms) = (Int::ZERO, Default::default());
        }
    }
    let mut forms = Tableau::new(&table, control)?.equations;
    forms.retain(|form| form.pivot < free.len());
    for form in &mut forms {
        form.pivot = free[form.pivot];
        form.terms.iter_mut().for_each(|term| term.0 -= free.len());
    }
    Ok((forms, lines))
}
