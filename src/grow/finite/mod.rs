//! The walks for a block of a finite action: [`combinations`] for a small kernel, [`subsums`] for a
//! small group, and [`boxes`] for a large group on few variables. Each has an [`estimate`].
//!
//! A character χ comes as one more variable, the *homogenizer*, of weight −χ. The minimal monomials
//! of weight χ are then the generators in which it has exponent 1.

mod boxes;
mod combinations;
mod divisors;
mod estimate;
mod free;
mod kernel;
mod subsums;
#[cfg(test)]
mod tests;

use once_cell::unsync::OnceCell;

pub(crate) use kernel::Kernel;

use super::walker::{Prepared, Walker, all_or_nothing};
use crate::exact::Lattice;
use crate::problem::{Part, Query};
use crate::run::{Control, Hold, Offer, Outlook, Shard};
use crate::sink::{BatchWriter, Sink, select};
use crate::{Result, limits};
use estimate::{BOXES, COMBINATIONS, KernelSizes, SUBSUMS, Sizes};

type Run = fn(&Lattice, Query, Shard, &dyn Sink, &Control) -> Result<()>;

pub(super) struct Finite<'a> {
    part: &'a Part<'a>,
    /// The lattice in machine words, and the query with a bound that no generator passes.
    narrow: OnceCell<(Lattice, Query<'a>, Hold<'a>)>,
    sizes: OnceCell<Sizes>,
    control: &'a Control,
}

impl<'a> Finite<'a> {
    /// Rough nanoseconds to estimate the walks.
    pub const ESTIMATING: f64 = 2e4;

    pub fn new(part: &'a Part<'a>, control: &'a Control) -> Self {
        Self {
            part,
            narrow: OnceCell::new(),
            sizes: OnceCell::new(),
            control,
        }
    }

    fn narrow(&self) -> Result<(&Lattice, Query<'a>)> {
        let (lattice, query, _) = self.narrow.get_or_try_init(|| {
            let held = self.control.hold(self.part.lattice.bytes())?;
            let mut query = self.part.query;
            let lattice = self.part.lattice.narrow(self.control)?;
            let mut seeds = lattice.seeds[..self.part.variables()].iter();
            if seeds.all(|seed| seed.order <= limits::EXPONENT.into()) {
                query.max_degree = query.max_degree.min(lattice.degree_bound());
            } else if query.max_degree >= limits::EXPONENT.into() {
                return Err(limits::exponent_error());
            }
            Ok((lattice, query, held))
        })?;
        Ok((lattice, *query))
    }

    fn sizes(&self) -> Result<&Sizes> {
        let (lattice, query) = self.narrow()?;
        (self.sizes).get_or_try_init(|| Sizes::of(lattice, query, self.control))
    }

    pub fn combinations(&self) -> Prepared<'_> {
        let (lattice, query) = self.narrow()?;
        // A small kernel costs less than a closer look at it would.
        let work =
            match KernelSizes::of(lattice, query).map(|k| k.cost(0.0, [0.0; 2], &COMBINATIONS)) {
                Some(Self::ESTIMATING..) => self.sizes()?.combinations(&COMBINATIONS),
                least => least,
            };
        self.offer(work, self.with_powers(combinations::walk)?)
    }

    pub fn subsums(&self) -> Prepared<'_> {
        let ((lattice, query), control) = (self.narrow()?, self.control);
        let Some((work, plan)) = self.sizes()?.subsums(&SUBSUMS) else {
            return Ok(None);
        };
        let walker: Walker = Box::new(move |turn, shard, sink| {
            control.attempt(turn, || {
                subsums::walk(lattice, (query, shard), plan, sink, control)
            })
        });
        self.offer(Some(work), walker)
    }

    pub fn boxes(&self) -> Prepared<'_> {
        self.offer(self.sizes()?.boxes(&BOXES), self.with_powers(boxes::walk)?)
    }

    /// With small weights a degree bound may leave next to no generator. No estimate sees that, and
    /// only boxes gain by it.
    pub fn trial_of_boxes(&self) -> Prepared<'_> {
        const HANDICAP: f64 = 8.0;
        let (lattice, query) = self.narrow()?;
        let walker = all_or_nothing(
            self.with_powers(boxes::walk)?,
            lattice.variables(),
            self.control,
        );
        let is_cut = query.max_degree < lattice.degree_bound();
        let offer = Offer::unknown(walker, HANDICAP, 0.0);
        Ok(offer.filter(|_| is_cut && self.part.variables() <= boxes::MAX_VARIABLES))
    }

    /// The estimates are fitted, and are trusted. But to the few monomials below a degree bound, a
    /// large group is nearly a torus.
    fn offer<'w>(&self, work: Option<f64>, walker: Walker<'w>) -> Prepared<'w> {
        let is_doubtful =
            |sizes: &Sizes| sizes.group > subsums::MAX_GROUP && sizes.generators < 1e5;
        let outlook =
            match self.part.query.is_bounded() && self.sizes.get().is_some_and(is_doubtful) {
                true => Outlook::Likely,
                false => Outlook::Sure,
            };
        Ok(work.and_then(|work| Offer::estimated(walker, outlook(work))))
    }

    /// A walk that leaves out the pure powers, with them.
    fn with_powers(&self, walk: Run) -> Result<Walker<'_>> {
        let ((lattice, query), control) = (self.narrow()?, self.control);
        Ok(Box::new(move |turn, shard, sink| {
            if !query.inhomogeneous {
                select(shard, sink, |sink| {
                    pure_powers(lattice, query.max_degree, sink, control)
                })?;
            }
            control.attempt(turn, || walk(lattice, query, shard, sink, control))
        }))
    }
}

/// Finds the least invariant power of each variable, up to `max_degree`.
pub(crate) fn pure_powers(
    lattice: &Lattice,
    max_degree: u64,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let worker = &mut control.worker();
    let mut out = BatchWriter::new(lattice.variables(), sink);
    for (j, seed) in lattice.seeds.iter().enumerate() {
        if seed.order <= max_degree {
            out.add(worker)?[j] = limits::exponent(seed.order as i64)?;
        }
    }
    out.flush(worker)
}
