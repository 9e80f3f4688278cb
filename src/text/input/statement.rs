//! From what a text states to an action: the orders, transposition, fractions and the character.

use num_integer::Integer;

use super::context::Context;
use super::fault::{Fault, Parsed, bad};
use super::matrix::{Matrix, check_limits};
use super::number::{self, Number};
use crate::system::Conditions;
use crate::{Action, Error};

/// What a text says of an action.
#[derive(Default)]
pub struct Statement<'a> {
    /// The text from the matrix on.
    pub start: &'a str,
    pub matrix: Matrix<'a>,
    pub orders: Orders<'a>,
    /// A right-hand side, with an entry for each row.
    pub character: Option<Vec<Number<'a>>>,
    pub column_names: Option<Vec<String>>,
    /// Labels of the rows, which name the variables if the matrix is transposed.
    pub row_names: Option<Vec<String>>,
    /// What is asked beyond an action.
    pub conditions: Option<Conditions>,
    pub max_exponents: Option<Vec<u32>>,
}

#[derive(Default)]
pub enum Orders<'a> {
    /// The caller must give them.
    #[default]
    Unknown,
    /// The rows are equations, unless the caller gives orders.
    Torus,
    /// The text has them, at this place, apart from the matrix.
    Stated(&'a str, Vec<u64>),
    /// Each row of the text has its own, so rows cannot be variables.
    InRows(Vec<u64>),
}

impl<'a> Statement<'a> {
    pub fn new(start: &'a str, matrix: Matrix<'a>, orders: Orders<'a>) -> Self {
        Self {
            start,
            matrix,
            orders,
            ..Self::default()
        }
    }

    /// A matrix that says nothing of its orders.
    pub fn bare(start: &'a str, matrix: Matrix<'a>) -> Self {
        Self::new(start, matrix, Orders::Unknown)
    }

    pub fn weights(mut self, context: &Context) -> Parsed<'a, ScaledRows> {
        let start = self.start;
        if context.transpose {
            let is_more = self.character.is_some()
                || self.conditions.is_some()
                || self.max_exponents.is_some();
            if matches!(self.orders, Orders::InRows(_)) || is_more {
                let cause = "--transpose does not apply: this input says what its rows are";
                return bad(start, cause);
            }
            self.matrix = self.matrix.transposed(start)?;
            self.column_names = self.row_names.take();
        }
        check_limits(start, self.matrix.rows, self.matrix.columns)?;
        if (self.column_names.as_ref()).is_some_and(|names| names.len() != self.matrix.columns) {
            return bad(start, "there must be one name for each variable");
        }
        let mut weights = ScaledRows {
            orders: self.row_orders(context)?,
            scales: vec![1; self.matrix.rows],
            variables: self.matrix.columns,
            values: self.matrix.values,
            names: self.column_names,
            conditions: self.conditions,
            max_exponents: self.max_exponents,
            character: None,
        };
        for (at, cell) in self.matrix.others {
            let (row, number) = (at / weights.variables, number::exact(cell)?);
            weights.values[at] = weights.entry(row, cell, number)?;
        }
        if let Some(character) = self.character {
            weights.set_character(start, &character)?;
        }
        Ok(weights)
    }

    /// An order for each row.
    fn row_orders(&self, context: &Context) -> Parsed<'a, Vec<u64>> {
        let (Matrix { rows, columns, .. }, start) = (&self.matrix, self.start);
        let (place, orders) = match (&self.orders, context.orders) {
            (Orders::Stated(place, orders), _) => (*place, &orders[..]),
            (Orders::InRows(orders), _) => (start, &orders[..]),
            (_, Some(given)) => (start, given),
            (Orders::Torus, None) => return Ok(vec![0; *rows]),
            _ => return bad(start, "a matrix needs --orders, such as --orders 3,3"),
        };
        let spread = |orders: &[u64]| match orders {
            [order] if *rows > 0 => Some(vec![*order; *rows]),
            _ => (orders.len() == *rows).then(|| orders.to_vec()),
        };
        let Some(all) = spread(orders) else {
            let given = orders.len();
            let advice = match (context.transpose, given == *columns) {
                (true, _) => " after --transpose",
                (_, true) => ": if there is a row for each variable, add --transpose",
                _ => ", and --transpose would not make them equal",
            };
            let counts = format!("orders is {given}, but the number of rows is {rows}");
            return bad(start, format!("the number of {counts}{advice}"));
        };
        match context.orders {
            Some(given) if *rows > 0 && spread(given).as_ref() != Some(&all) => {
                bad(place, "--orders gives other orders")
            }
            _ => Ok(all),
        }
    }
}

/// The rows of an action, which a fraction may yet scale.
pub struct ScaledRows {
    pub orders: Vec<u64>,
    /// What each row has been multiplied by.
    scales: Vec<i64>,
    pub variables: usize,
    pub values: Vec<i64>,
    pub names: Option<Vec<String>>,
    pub character: Option<Vec<i64>>,
    pub conditions: Option<Conditions>,
    pub max_exponents: Option<Vec<u32>>,
}

impl ScaledRows {
    pub fn of(action: &Action) -> Self {
        let rows = action.orders().len();
        Self {
            orders: action.orders().to_vec(),
            scales: vec![1; rows],
            variables: action.variables(),
            values: (0..rows).flat_map(|i| action.row(i)).copied().collect(),
            names: None,
            conditions: None,
            max_exponents: None,
            character: None,
        }
    }

    /// The integer that stands for `number` in row `i`, which is first scaled if it has to be. That
    /// at least doubles the scale, so it happens fewer than 64 times to a row.
    fn entry<'a>(&mut self, i: usize, place: &'a str, number: Number<'a>) -> Parsed<'a, i64> {
        if self.orders[i] > 0 {
            return number::reduced(number, self.orders[i]);
        }
        let (numerator, denominator) = number::parts(number)?;
        let times = |a: i64, b: i64| {
            let cause = "with its denominators cleared, a torus row is past the limit of 2^63 - 1";
            (a.checked_mul(b)).ok_or_else(|| Fault(place, Error::limit(cause)))
        };
        let factor = denominator / denominator.gcd(&self.scales[i]);
        if factor > 1 {
            let row = self.values[i * self.variables..][..self.variables].iter_mut();
            for value in row.chain([&mut self.scales[i]]).filter(|v| **v != 0) {
                *value = times(*value, factor)?;
            }
        }
        times(numerator, self.scales[i] / denominator)
    }

    /// Takes a character in the units of the rows as they were written.
    pub fn set_character<'a>(&mut self, place: &'a str, entries: &[Number<'a>]) -> Parsed<'a, ()> {
        let (given, rows, scales) = (entries.len(), self.orders.len(), self.scales.clone());
        if given != rows {
            let cause = format!("one entry for each row is needed: {rows}, not {given}");
            return bad(place, cause);
        }
        let character = (0..rows).map(|i| self.entry(i, place, entries[i]));
        let character = Some(character.collect::<Parsed<_>>()?);
        if self.character.is_some() && (self.character != character || self.scales != scales) {
            return bad(place, "the input has another right-hand side");
        }
        self.character = character;
        Ok(())
    }
}
