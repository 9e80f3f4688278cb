//! Reads an action as people and other programs write it.
//!
//! The bytes are decoded, the format is recognised, and that format's reader parses it strictly into
//! a `Statement`, which the orders and the character then complete. Whatever might be data is
//! understood, gets a warning, or is refused; so is text that has two readings.
//!
//! Every stage passes on slices of the one decoded text, so a slice is also a line and a column.

mod cells;
mod context;
mod decode;
mod fault;
mod formats;
mod lists;
mod matrix;
mod number;
mod prelude;
mod scan;
mod statement;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::system::Conditions;
use crate::{Action, Result, System};
use context::Context;
use fault::{bad, located, place};
use lists::{bounds, character, degrees, orders};
use statement::ScaledRows;

/// Reads an action. An error names the source, the line, the column and the cause.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reader<'a> {
    /// The order of each row, or one for all rows, such as `3,3`; 0 marks a torus row. If the input
    /// states orders, these must agree with them.
    pub orders: Option<&'a str>,
    /// A character, with an entry for each row, such as `1,-1`.
    pub character: Option<&'a str>,
    /// A degree for each variable, such as `1,1,2`. For a multigrading, a semicolon ends a row.
    pub degrees: Option<&'a str>,
    /// Whether the matrix is written with a row for each variable.
    pub transpose: bool,
    /// Whether the caller will use the input's [`system`](Input::system) and
    /// [`max_exponents`](Input::max_exponents). If not, an input that has more than an action is refused.
    pub systems: bool,
    /// A bound on every exponent, or one for each variable, such as `1,*,2`.
    pub max_exponents: Option<&'a str>,
    /// A degree for each variable, as the [grading](System::grading) of the system.
    pub grading: Option<&'a str>,
}

/// An action, and what was read with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The orders and weights. A torus row with fractions is multiplied by their denominator.
    pub action: Action,
    /// The variables' names. Without them, they are `x1`, `x2` and so on.
    pub names: Option<Vec<String>>,
    /// The reader's character or the input's right-hand side, reduced and scaled like the weights,
    /// for [`Options::character`](crate::Options::character).
    pub character: Option<Vec<i64>>,
    /// The reader's degrees, for [`Grading::from_rows`](crate::Grading::from_rows).
    pub degrees: Option<Vec<Vec<i64>>>,
    /// The reader's bounds or the input's, for [`Options::max_exponents`](crate::Options::max_exponents).
    pub max_exponents: Option<Vec<u32>>,
    /// What was left out or could be read another way, to be shown to the user.
    pub warnings: Vec<String>,
    pub(super) conditions: Option<Arc<Conditions>>,
}

impl Input {
    /// The whole question, of which the action is the equations and congruences.
    pub fn system(&self) -> Result<System> {
        System::of(self.action.clone(), self.conditions.clone())
    }
}

impl From<System> for Input {
    fn from(system: System) -> Self {
        Self {
            conditions: system.conditions,
            ..system.equations.into()
        }
    }
}

impl From<Action> for Input {
    fn from(action: Action) -> Self {
        Self {
            action,
            names: None,
            character: None,
            degrees: None,
            max_exponents: None,
            warnings: Vec::new(),
            conditions: None,
        }
    }
}

impl Reader<'_> {
    /// Reads a file and, beside one of 4ti2's, the others of its project.
    pub fn file(&self, path: &Path) -> Result<Input> {
        let name = path.to_string_lossy();
        self.read(Some(&name), Some(path), decode::file(path))
    }

    /// Reads what a file would hold. Errors call it `name`.
    pub fn stream(&self, name: &str, source: impl Read) -> Result<Input> {
        self.read(Some(name), None, decode::read(source, 0))
    }

    /// Reads a matrix as it is typed on one line, where a semicolon always ends a row.
    pub fn line(&self, weights: &str) -> Result<Input> {
        self.read(None, None, Ok(weights.into()))
    }

    /// Takes [all the weights](Action::all_weights) of the group that the orders give.
    pub fn all_weights(&self) -> Result<Input> {
        let action = Action::all_weights(&self.given_orders()?.unwrap_or_default())?;
        self.complete(ScaledRows::of(&action))
    }

    fn given_orders(&self) -> Result<Option<Vec<u64>>> {
        let given = self.orders.map(|t| located("--orders", t, orders(t)));
        given.transpose()
    }

    /// Only a typed text has no name.
    fn read(&self, name: Option<&str>, path: Option<&Path>, raw: Result<Vec<u8>>) -> Result<Input> {
        let (typed, name) = (name.is_none(), name.unwrap_or("--weights"));
        let orders = self.given_orders()?;
        let text = raw.and_then(decode::text).map_err(|e| e.at(name))?;
        let mut context = Context {
            path,
            typed,
            orders: orders.as_deref(),
            transpose: self.transpose,
            has_character: self.character.is_some(),
            warnings: Vec::new(),
        };
        let weights = formats::read(&text, &mut context).and_then(|s| s.weights(&context));
        let weights = weights.and_then(|weights| {
            match self.systems || weights.conditions.is_none() && weights.max_exponents.is_none() {
                true => Ok(weights),
                false => bad(&text, "there are inequalities, signs, a lattice or bounds, and only an action is wanted"),
            }
        });
        let mut input = self.complete(located(name, &text, weights)?)?;
        let warning = |(at, what)| format!("{name}: {}: {what}", place(&text, at));
        input.warnings = context.warnings.into_iter().map(warning).collect();
        Ok(input)
    }

    fn complete(&self, mut weights: ScaledRows) -> Result<Input> {
        if let Some(text) = self.character {
            let set = character(text).and_then(|entries| weights.set_character(text, &entries));
            located("--character", text, set)?;
        }
        let degrees = self.degrees.map(|t| located("--degrees", t, degrees(t)));
        if let Some(text) = self.max_exponents {
            let mut given = located("--max-exponent", text, bounds(text, weights.variables))?;
            let own = weights.max_exponents.iter().flatten();
            given
                .iter_mut()
                .zip(own)
                .for_each(|(given, &own)| *given = own.min(*given));
            weights.max_exponents = Some(given);
        }
        if let Some(text) = self.grading {
            let orthant = || Conditions::of_signs(vec![1; weights.variables]);
            let grading = located("--degrees", text, lists::integers(text))?;
            weights.conditions.get_or_insert_with(orthant).grading = Some(grading);
        }
        (weights.conditions.iter()).try_for_each(|all| all.check(weights.variables))?;
        Ok(Input {
            conditions: weights.conditions.map(Arc::new),
            max_exponents: weights.max_exponents,
            degrees: degrees.transpose()?,
            names: weights.names,
            character: weights.character,
            ..Action::from_vec(weights.orders, weights.variables, weights.values)?.into()
        })
    }
}
