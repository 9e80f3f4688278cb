//! The lattice L of invariant exponents, as a table of seeds: its Hermite basis.
//!
//! Seed j is the point of L that ends at variable j with the least positive exponent there, its
//! *step*. A variable of step 1 is *free*. The others are *pivots*: those of step 0, at which no
//! point ends, are what a torus determines. A seed's other exponents lie on earlier pivots, each
//! below that pivot's step if it has one, and that makes the table unique.
//!
//! For weights (1 0 1; 0 1 1) mod 3, x1 and x2 are pivots of step 3, and the seed of x3 has 2 on
//! each. So the table is the weight matrix again, negated and in the coordinates of the pivots.

use smallvec::SmallVec;

use super::int::Int;
use super::modular::is_prime;
use super::partition::Partition;

/// The nonzero entries of a vector, as (variable, entry), by descending variable.
pub(crate) type Terms<T = Int> = SmallVec<[(usize, T); 3]>;

/// What the budget is charged for a vector.
pub(crate) fn bytes(terms: &Terms) -> u64 {
    let own = usize::from(terms.spilled()) * terms.capacity() * size_of::<(usize, Int)>();
    own as u64 + terms.iter().map(|term| term.1.heap_bytes()).sum::<u64>()
}

/// The basis vector that ends at one variable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Seed<T = u64> {
    /// The exponent of the variable's least invariant power. As an [`Int`] it is 0 if there is no
    /// such power, or if it has not been worked out.
    pub order: T,
    pub step: T,
    /// The exponents on earlier pivots.
    pub terms: Terms<T>,
}

/// One seed for each variable. Any lattice has entries of type [`Int`]; the walks for finite groups
/// read one of finite index, in machine words.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lattice<T = u64> {
    pub seeds: Vec<Seed<T>>,
}

impl<T: Clone> Lattice<T> {
    pub fn variables(&self) -> usize {
        self.seeds.len()
    }

    /// The entries of the seed of variable `j`, as (variable, entry), with the step last.
    pub fn entries(&self, j: usize) -> impl Iterator<Item = (usize, T)> + '_ {
        let seed = &self.seeds[j];
        seed.terms.iter().cloned().chain([(j, seed.step.clone())])
    }

    /// Joins the first `variables` into the smallest direct summands. The table of a direct sum is
    /// the union of the summands' tables, so the seeds' supports show them all.
    pub fn summands(&self, variables: usize) -> Partition {
        let mut partition = Partition::new(variables);
        for (j, seed) in self.seeds[..variables].iter().enumerate() {
            (seed.terms.iter()).for_each(|&(pivot, _)| partition.join(j, pivot));
        }
        partition
    }

    /// The seeds of some variables, which ascend, on those alone.
    pub fn on(&self, variables: &[usize]) -> Self {
        let place =
            |(j, entry): &(usize, T)| Some((variables.binary_search(j).ok()?, entry.clone()));
        let seeds = variables.iter().map(|&j| &self.seeds[j]).map(|seed| Seed {
            order: seed.order.clone(),
            step: seed.step.clone(),
            terms: seed.terms.iter().filter_map(place).collect(),
        });
        let seeds = seeds.collect();
        Self { seeds }
    }
}

impl Lattice<Int> {
    /// Whether the group is finite.
    pub fn is_finite(&self) -> bool {
        self.seeds.iter().all(|seed| seed.step > 0)
    }

    /// What the budget is charged for it.
    pub fn bytes(&self) -> u64 {
        let each = |seed: &Seed<Int>| size_of_val(seed) as u64 + bytes(&seed.terms);
        self.seeds.iter().map(each).sum()
    }
}

impl Lattice {
    pub fn pivots(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables()).filter(|&j| self.seeds[j].step > 1)
    }

    /// The order of the group that the weights generate, which is the lattice's index.
    pub fn group_order(&self) -> f64 {
        self.seeds.iter().map(|r| r.step as f64).product()
    }

    /// The number of lattice points below the pure powers: the paper's p^(n−k) combinations.
    pub fn kernel_size(&self) -> f64 {
        let radices = self.seeds.iter().map(|r| (r.order / r.step) as f64);
        radices.product()
    }

    /// No generator has a larger degree. This is Olson's bound for a group of prime exponent.
    /// For other groups 1 + Σ(d − 1) can be too small, so they get Noether's.
    pub fn degree_bound(&self) -> u64 {
        let orders = || self.seeds.iter().map(|r| r.order);
        let largest = orders().max().unwrap_or(1);
        if orders().all(|order| order == largest) && is_prime(largest) {
            return 1 + self.pivots().count() as u64 * (largest - 1);
        }
        let steps = self.seeds.iter().map(|r| r.step);
        let noether = steps.fold(1, u64::saturating_mul);
        noether.min(orders().fold(0, u64::saturating_add))
    }
}
