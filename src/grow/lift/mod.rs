//! Growth for an action with a torus, by projecting and lifting.
//!
//! The torus equations determine their pivots from the free variables. With the pivots allowed to
//! be negative, what is left is a finite action on the free variables, which the finite walks
//! solve. Then each pivot in turn is made non-negative by a [`completion`].

mod completion;
mod pairing;
mod pending;

use num_traits::ToPrimitive;

use super::{Goal, Query, solve};
use crate::lattice::{Equation, Tableau};
use crate::monomials::{Rows, degree};
use crate::options::Shard;
use crate::run::{Control, Pace};
use crate::sink::{Batch, Collector, Outbox, Sink};
use crate::{Action, Result, limits};

/// Finds the generators up to the query's degree, with the marker's exponent at most 1.
pub(super) fn walk(
    action: &Action,
    query: Query,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let marker = query.marked.then(|| action.variables() - 1);
    let mut tableau = Tableau::of(action, control)?;
    tableau.drop_unused()?;
    choose_pivots(&mut tableau, marker)?;
    // The variable in each column of the rows below: the free ones, then the lifted pivots.
    let mut columns = tableau.free();
    if marker.is_some() && columns.last().copied() != marker {
        return Ok(()); // No monomial has the character.
    }
    let marker_column = marker.map(|_| columns.len() - 1);
    let mut pivots = Vec::new();
    for equation in &tableau.equations {
        pivots.push(Pivot::new(equation, &columns)?);
    }
    let mut basis = project(&tableau.projection(action)?, query, control)?;

    while !pivots.is_empty() {
        let pivot = pivots.swap_remove(easiest(&pivots, &basis, control)?);
        columns.push(pivot.variable);
        let lifted = Collector::new(columns.len(), control);
        let restore = restorer(&columns, action.variables(), query.max_degree, sink);
        let next: &dyn Sink = if pivots.is_empty() { &restore } else { &lifted };
        completion::lift(
            basis,
            &pivot,
            marker_column,
            query.max_degree,
            next,
            control,
        )?;
        basis = lifted.into_rows();
    }
    // Only if there was nothing to lift is anything left.
    let restore = restorer(&columns, action.variables(), query.max_degree, sink);
    let (mut out, pace) = (Outbox::new(columns.len(), &restore), &mut control.pace());
    for i in 0..basis.len() {
        basis.read(i, out.add(pace)?);
    }
    out.flush(pace)
}

/// The sink that puts columns back as variables, and applies the degree bound to whole monomials.
fn restorer(columns: &[usize], variables: usize, max_degree: u64, sink: &dyn Sink) -> impl Sink {
    move |batch: &Batch, pace: &mut Pace| {
        let mut out = Outbox::new(variables, sink);
        for row in batch.rows().filter(|row| degree(row) <= max_degree) {
            let exponents = out.add(pace)?;
            columns
                .iter()
                .zip(row)
                .for_each(|(&j, &e)| exponents[j] = e);
        }
        out.flush(pace)
    }
}

/// The generators of the finite action on the free variables.
fn project<'c>(action: &Action, query: Query, control: &'c Control) -> Result<Rows<'c>> {
    let variables = action.variables();
    let basis = Collector::new(variables, control);
    let plain = Query {
        marked: false,
        shard: Shard::WHOLE,
        ..query
    };
    if !query.marked {
        solve(action, plain, Goal::List(&basis), control)?;
        return Ok(basis.into_rows());
    }
    let orders = action.orders().to_vec();
    let unmarked = Action::from_fn(orders, variables - 1, |i, j| action.row(i)[j])?;
    for (action, marked) in [(&unmarked, false), (action, true)] {
        let with_marker = |batch: &Batch, pace: &mut Pace| {
            let mut out = Outbox::new(variables, &basis);
            for row in batch.rows() {
                let exponents = out.add(pace)?;
                exponents[..row.len()].copy_from_slice(row);
                exponents[row.len()] = marked.into();
            }
            out.flush(pace)
        };
        solve(
            action,
            Query { marked, ..plain },
            Goal::List(&with_marker),
            control,
        )?;
    }
    Ok(basis.into_rows())
}

/// Frees the marker, whose exponent can be capped only while it is free.
fn choose_pivots(tableau: &mut Tableau, marker: Option<usize>) -> Result<()> {
    use num_traits::Signed;
    if let Some(row) = tableau
        .equations
        .iter()
        .position(|e| Some(e.pivot) == marker)
    {
        // No variable is unused, so every equation has both signs.
        let coefficients = &tableau.equations[row].coefficients;
        if let Some(variable) = coefficients.iter().position(Signed::is_negative) {
            tableau.exchange(row, variable)?;
        }
    }
    if let Ok(seed) = std::env::var("PIV") {
        let mut x: u64 = seed.parse().unwrap();
        for _ in 0..200 {
            x = super::mix(x);
            let row = (x % tableau.equations.len() as u64) as usize;
            let j = (x >> 32) as usize % tableau.equations[row].coefficients.len();
            if tableau.equations[row].coefficients[j].bits() > 0 {
                tableau.exchange(row, j)?;
            }
        }
    }
    if std::env::var("TRACE").is_ok() {
        for e in &tableau.equations {
            eprintln!("{} {:?}", e.pivot, &e.coefficients[..]);
        }
    }
    Ok(())
}

/// A pivot's exponent as a function of the free variables'.
struct Pivot {
    variable: usize,
    numerators: Vec<i64>,
    denominator: i64,
}

impl Pivot {
    fn new(equation: &Equation, free: &[usize]) -> Result<Self> {
        let numerators = free.iter().map(|&j| (-&equation.coefficients[j]).to_i64());
        let pivot = numerators
            .collect::<Option<_>>()
            .zip(equation.lead().to_i64());
        let (numerators, denominator) = pivot.ok_or_else(limits::width_error)?;
        Ok(Self {
            variable: equation.pivot,
            numerators,
            denominator,
        })
    }

    /// The exponent times the denominator. It is below 2^63 · 2^31 · 2^17 in size.
    fn numerator(&self, row: &[u32]) -> i128 {
        let terms = self.numerators.iter().zip(row);
        terms.map(|(&c, &e)| i128::from(c) * i128::from(e)).sum()
    }
}

/// The pivot that is negative on the fewest of `basis`.
fn easiest(pivots: &[Pivot], basis: &Rows, control: &Control) -> Result<usize> {
    let (mut row, mut pace) = (vec![0; basis.variables()], control.pace());
    let mut best = (u128::MAX, 0);
    let mode: u32 = std::env::var("EASY").map_or(0, |v| v.parse().unwrap());
    for (number, pivot) in pivots.iter().enumerate().filter(|_| pivots.len() > 1) {
        let (mut positive, mut negative) = (0, 0);
        for i in 0..basis.len() {
            pace.spend(2 * row.len())?;
            basis.read(i, &mut row);
            positive += u128::from(pivot.numerator(&row) > 0);
            negative += u128::from(pivot.numerator(&row) < 0);
        }
        best = best.min((
            match mode {
                0 => positive * negative,
                1 => negative,
                2 => positive,
                _ => positive + negative,
            },
            number,
        ));
    }
    Ok(best.1)
}
