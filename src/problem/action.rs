//! A diagonal action: a weight matrix, and an order for each of its rows.

use std::sync::Arc;

use num_integer::gcd;

use crate::exact::{Int, Lattice};
use crate::run::Control;
use crate::{Error, Result, limits};

/// A diagonal action of a product of cyclic groups and tori on a polynomial ring.
///
/// The monomial `x^a` is invariant when row `i` of `W·a` is 0 modulo `orders[i]`, for every `i`.
/// Order 0 marks a torus row, whose product with `a` must be exactly 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    orders: Vec<u64>,
    variables: usize,
    /// The action that a system is reduced to has this many more columns, before the variables' own.
    /// They are those of integers of any sign, so a weight counts only modulo them.
    hidden: usize,
    /// Shared with the seeds, which keep the action that they were made from.
    weights: Arc<Vec<i64>>,
}

impl Action {
    /// Makes an action from its weights, listed row after row.
    pub fn new(orders: &[u64], variables: usize, weights: &[i64]) -> Result<Self> {
        check(orders, variables)?;
        if weights.len() != orders.len() * variables {
            return Err(Error::invalid(format!(
                "{} weights do not fill {} rows (one for each order) of {variables} variables",
                weights.len(),
                orders.len()
            )));
        }
        Self::from_fn(orders.to_vec(), variables, |i, j| {
            weights[i * variables + j]
        })
    }

    /// Makes an action from the rows of its weight matrix.
    pub fn from_rows(orders: &[u64], rows: &[impl AsRef<[i64]>]) -> Result<Self> {
        if orders.len() != rows.len() {
            return Err(Error::invalid(format!(
                "there are {} orders for {} rows",
                orders.len(),
                rows.len()
            )));
        }
        let variables = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != variables) {
            return Err(Error::invalid(format!(
                "row {} has {} weights, but row 1 has {variables}",
                i + 1,
                rows[i].as_ref().len()
            )));
        }
        check(orders, variables)?;
        Self::from_fn(orders.to_vec(), variables, |i, j| rows[i].as_ref()[j])
    }

    /// The action with one variable for each nonzero element of a finite group, in
    /// lexicographic order.
    pub fn all_weights(orders: &[u64]) -> Result<Self> {
        if orders.contains(&0) {
            return Err(Error::invalid(
                "a torus (order 0) has infinitely many weights, so they cannot all be taken",
            ));
        }
        check(orders, 0)?;
        let mut strides = vec![1; orders.len()];
        let mut size = 1u64;
        for (stride, &order) in strides.iter_mut().zip(orders).rev() {
            *stride = size;
            size = size.saturating_mul(order);
        }
        if size - 1 > limits::VARIABLES as u64 {
            return Err(Error::limit(format!(
                "the group has more nonzero weights than the limit of {} variables",
                limits::VARIABLES
            )));
        }
        let variables = size as usize - 1;
        check(orders, variables)?;
        Self::from_fn(orders.to_vec(), variables, |i, j| {
            ((j as u64 + 1) / strides[i]) as i64
        })
    }

    /// The order of each row; 0 for a torus row.
    pub fn orders(&self) -> &[u64] {
        &self.orders
    }

    /// The number of variables, which is the number of columns.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Row `i` of the weights, reduced modulo its order.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, i: usize) -> &[i64] {
        assert!(i < self.orders.len(), "the action has no row {i}");
        &self.columns(i)[self.hidden..]
    }

    /// Checks no limit: the actions that the library derives may have any order below 2^63.
    pub(crate) fn from_fn(
        orders: Vec<u64>,
        variables: usize,
        weight: impl Fn(usize, usize) -> i64,
    ) -> Result<Self> {
        let mut weights = Vec::new();
        weights
            .try_reserve_exact(orders.len() * variables)
            .map_err(|_| Error::memory("there is no memory for the weight matrix"))?;
        for (i, &order) in orders.iter().enumerate() {
            let row = (0..variables).map(|j| weight(i, j));
            weights.extend(row.map(|w| w.checked_rem_euclid(order as i64).unwrap_or(w)));
        }
        Ok(Self {
            orders,
            variables,
            hidden: 0,
            weights: Arc::new(weights),
        })
    }

    /// [`new`](Self::new), without a copy. Only a weight that has to be reduced is written to, so the
    /// untouched pages of a sparse matrix still take no memory.
    #[cfg(feature = "text")]
    pub(crate) fn from_vec(
        orders: Vec<u64>,
        variables: usize,
        mut weights: Vec<i64>,
    ) -> Result<Self> {
        check(&orders, variables)?;
        let rows = weights.chunks_mut(variables.max(1)).zip(&orders);
        for (row, &order) in rows.filter(|(_, order)| **order > 0) {
            let unreduced = row.iter_mut().filter(|weight| **weight as u64 >= order);
            unreduced.for_each(|weight| *weight = weight.rem_euclid(order as i64));
        }
        Ok(Self {
            orders,
            variables,
            hidden: 0,
            weights: Arc::new(weights),
        })
    }

    /// Row `i`, with the hidden columns.
    fn columns(&self, i: usize) -> &[i64] {
        let width = self.hidden + self.variables;
        &self.weights[i * width..][..width]
    }

    pub(crate) fn hidden(&self) -> usize {
        self.hidden
    }

    /// Hides the first variables.
    pub(crate) fn hiding(self, hidden: usize) -> Self {
        let variables = self.variables - hidden;
        Self {
            hidden,
            variables,
            ..self
        }
    }

    /// Whether the rows show that the group is finite.
    pub(crate) fn is_finite(&self) -> bool {
        !self.orders.contains(&0) && self.hidden == 0
    }

    /// The lattice of invariant exponents, with a last variable for the character if there is one.
    pub(crate) fn lattice(
        &self,
        character: Option<&[i64]>,
        control: &Control,
    ) -> Result<Lattice<Int>> {
        let mut lattice = self.kernel(character, control)?;
        if self.hidden > 0 {
            lattice = lattice.on(&Vec::from_iter(self.hidden..lattice.variables()));
            (lattice.seeds.iter_mut()).for_each(|seed| seed.order = Int::ZERO);
        }
        Ok(lattice)
    }

    /// The same with the hidden variables.
    pub(crate) fn kernel(
        &self,
        character: Option<&[i64]>,
        control: &Control,
    ) -> Result<Lattice<Int>> {
        self.check_character(character)?;
        let matrix = (
            &self.orders[..],
            self.hidden + self.variables,
            &self.weights[..],
        );
        Lattice::kernel(matrix, character, control)
    }

    pub(crate) fn check_character(&self, character: Option<&[i64]>) -> Result<()> {
        match character.map(<[i64]>::len) {
            Some(entries) if entries != self.orders.len() => Err(Error::invalid(format!(
                "the character has {entries} entries, but the action has {} rows",
                self.orders.len()
            ))),
            _ => Ok(()),
        }
    }

    /// The exponent of a variable's least invariant power, in a finite action.
    pub(crate) fn order(&self, j: usize) -> Int {
        let own = |(i, &order): (usize, &u64)| (order / gcd(order, self.row(i)[j] as u64)) as i64;
        let orders = self.orders.iter().enumerate().map(own);
        orders.fold(Int::ONE, |lcm, own| lcm.lcm(&own.into()))
    }

    /// With more torus rows, and more variables, which weigh nothing on the old rows.
    pub(crate) fn extended(&self, rows: &[Vec<i64>], variables: usize) -> Result<Self> {
        let (own, hidden) = (self.orders.len(), self.hidden);
        let orders = [&self.orders[..], &vec![0; rows.len()]].concat();
        let weight = |i: usize, j: usize| match i.checked_sub(own) {
            None => *self.columns(i).get(j).unwrap_or(&0),
            Some(i) => j.checked_sub(hidden).map_or(0, |j| rows[i][j]),
        };
        Ok(Self::from_fn(orders, hidden + variables, weight)?.hiding(hidden))
    }

    /// On some of the variables.
    pub(crate) fn on(&self, variables: &[usize]) -> Result<Self> {
        let hidden = self.hidden;
        let column = |j: usize| j.checked_sub(hidden).map_or(j, |j| hidden + variables[j]);
        let weight = |i, j| self.columns(i)[column(j)];
        Ok(Self::from_fn(self.orders.clone(), hidden + variables.len(), weight)?.hiding(hidden))
    }
}

fn check(orders: &[u64], variables: usize) -> Result<()> {
    limits::check_shape(orders.len(), variables)?;
    let largest = orders.iter().copied().max().unwrap_or(0);
    limits::check("an order", largest, limits::ORDER)
}
