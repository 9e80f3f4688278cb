//! Reads an action as people and other programs write it.
//!
//! The bytes are decoded, the format is recognised, and that format's reader parses it strictly into
//! a [`Statement`](statement::Statement), which the orders and the character then complete. Whatever might be data is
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
mod scan;
mod statement;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use crate::{Action, Result};
use context::{Context, TextSource};
use fault::{Parsed, located, place};
use lists::{degrees, list, orders};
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
    /// What was left out or could be read another way, to be shown to the user.
    pub warnings: Vec<String>,
}

impl From<Action> for Input {
    fn from(action: Action) -> Self {
        Self {
            action,
            names: None,
            character: None,
            degrees: None,
            warnings: Vec::new(),
        }
    }
}

impl Reader<'_> {
    /// Reads a file and, beside one of 4ti2's, the others of its project.
    pub fn file(&self, path: &Path) -> Result<Input> {
        self.read(
            path.display(),
            TextSource::File(Some(path)),
            decode::file(path),
        )
    }

    /// Reads what a file would hold. Errors call it `name`.
    pub fn stream(&self, name: &str, source: impl Read) -> Result<Input> {
        self.read(name, TextSource::File(None), decode::read(source, 0))
    }

    /// Reads a matrix as it is typed on one line, where a semicolon always ends a row.
    pub fn line(&self, weights: &str) -> Result<Input> {
        self.read("--weights", TextSource::Argument, Ok(weights.into()))
    }

    /// Takes [all the weights](Action::all_weights) of the group that the orders give.
    pub fn all_weights(&self) -> Result<Input> {
        let action = Action::all_weights(&self.given_orders()?.unwrap_or_default())?;
        self.complete(ScaledRows::of(&action))
    }

    fn given_orders(&self) -> Result<Option<Vec<u64>>> {
        let orders = self.orders.map(|text| located(text, orders));
        orders.transpose().map_err(|error| error.at("--orders"))
    }

    fn read(
        &self,
        name: impl Display,
        source: TextSource,
        bytes: Result<Vec<u8>>,
    ) -> Result<Input> {
        let orders = self.given_orders()?;
        let text = bytes.and_then(decode::text).map_err(|e| e.at(&name))?;
        let mut context = Context {
            source,
            orders: orders.as_deref(),
            transpose: self.transpose,
            has_character: self.character.is_some(),
            warnings: Vec::new(),
        };
        let weights = located(&text, |text| {
            formats::read(text, &mut context)?.weights(&context)
        });
        let mut input = self.complete(weights.map_err(|error| error.at(&name))?)?;
        let warning = |(at, what)| format!("{name}: {}: {what}", place(&text, at));
        input.warnings = context.warnings.into_iter().map(warning).collect();
        Ok(input)
    }

    fn complete(&self, mut weights: ScaledRows) -> Result<Input> {
        if let Some(text) = self.character {
            let character = located(text, |text| {
                let entries = list(text)?.into_iter().map(number::read);
                weights.set_character(text, &entries.collect::<Parsed<Vec<_>>>()?)
            });
            character.map_err(|error| error.at("--character"))?;
        }
        let degrees = self.degrees.map(|text| located(text, degrees)).transpose();
        Ok(Input {
            degrees: degrees.map_err(|error| error.at("--degrees"))?,
            names: weights.names,
            character: weights.character,
            ..Action::from_vec(weights.orders, weights.variables, weights.values)?.into()
        })
    }
}
