//! The walks that list every monomial of one weight, where those are finitely many.
//!
//! That is so for a character if no invariant but 1 exists, and then each of them is minimal. It is
//! also so under a degree bound, however large the weights and orders are, and then the minimal ones
//! are [kept](super::sieve). [`propagation`] suits small coefficients in many equations, a
//! [`reduced`] basis suits large ones in few, and [`halves`] suit a low degree.

mod halves;
mod polytope;
mod propagation;
mod reduced;
mod simplex;

use std::sync::Arc;

use once_cell::unsync::OnceCell;

use super::sieve::sieved;
use super::tree::{self, Tree};
use super::walker::Prepared;
use crate::Result;
use crate::problem::Part;
use crate::run::{Control, Offer, Outlook, Progress};
use halves::{Halves, SecondHalves};
pub(crate) use polytope::Polytope;
use propagation::{Propagation, RowSystem};
use reduced::{Reduced, ReducedBasis};

pub(crate) struct Fibre<'a> {
    part: &'a Part<'a>,
    polytope: OnceCell<Option<Polytope<'a>>>,
    control: &'a Control,
}

impl<'a> Fibre<'a> {
    /// Rough nanoseconds to estimate a search.
    pub const ESTIMATING: f64 = 2.0 * tree::SAMPLE_WORK as f64;

    pub fn new(part: &'a Part<'a>, control: &'a Control) -> Self {
        Self {
            part,
            polytope: OnceCell::new(),
            control,
        }
    }

    /// None if the monomials are infinitely many.
    pub fn polytope(&self) -> Result<Option<&Polytope<'a>>> {
        let new = || Polytope::new(self.part, self.control);
        self.polytope.get_or_try_init(new).map(Option::as_ref)
    }

    /// The work before which a walk that also finds invariants need not start: where there is none
    /// to find, it is seldom the better.
    pub(super) fn head_start(&self) -> f64 {
        // An error comes up again when a walk is prepared.
        let is_minimal = || {
            self.polytope()
                .is_ok_and(|found| found.is_some_and(|p| p.is_minimal))
        };
        match self.part.query.inhomogeneous && is_minimal() {
            true => 1e8 + 4.0 * self.reducing(),
            false => 0.0,
        }
    }

    pub(super) fn propagation(&self) -> Prepared<'_> {
        self.offer(|polytope| {
            let system = RowSystem::new(polytope, self.control)?.map(Arc::new);
            system.map(Propagation::new).transpose()
        })
    }

    /// Rough nanoseconds to reduce a basis, and to estimate its search.
    pub(super) fn reducing(&self) -> f64 {
        let seeds = &self.part.lattice.seeds[..self.part.variables()];
        let rank = seeds.iter().filter(|seed| seed.step > 0).count() as f64;
        Self::ESTIMATING / 2.0 + 3.0 * rank * rank * rank * seeds.len() as f64
    }

    pub(super) fn reduced(&self) -> Prepared<'_> {
        self.offer(|polytope| {
            let basis = ReducedBasis::new(polytope, self.control)?.map(Arc::new);
            basis.map(Reduced::new).transpose()
        })
    }

    /// Rough nanoseconds to make the table of second halves.
    pub(super) fn tabulating(&self) -> f64 {
        SecondHalves::work(self.part)
    }

    pub(super) fn halves(&self) -> Prepared<'_> {
        self.offer(|polytope| {
            let table = SecondHalves::new(polytope, self.control)?.map(Arc::new);
            Ok(table.map(Halves::new))
        })
    }

    fn offer<'t, T: Tree + 't>(
        &'t self,
        tree: impl FnOnce(&'t Polytope) -> Result<Option<T>>,
    ) -> Prepared<'t> {
        let Some(polytope) = self.polytope()? else {
            return Ok(None);
        };
        if polytope.is_empty {
            let nothing = Box::new(|_, _, _: &dyn crate::sink::Sink| Ok(Progress::Done(())));
            return Ok(Offer::estimated(nothing, Outlook::Sure(0.0)));
        }
        let Some(tree) = tree(polytope)? else {
            return Ok(None);
        };
        let (walker, estimate) = tree::prepare(tree, self.control)?;
        Ok(match polytope.is_minimal {
            true => Offer::estimated(walker, estimate.outlook()),
            false => {
                // Each monomial is kept, sorted and tested.
                let work = estimate.work + estimate.found * (150 + 5 * polytope.low.len()) as f64;
                Offer::estimated(
                    sieved(walker, self.part, self.control),
                    Outlook::Likely(work),
                )
            }
        })
    }
}
