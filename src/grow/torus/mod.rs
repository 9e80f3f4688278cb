//! The walks for a block with a torus: by [`one_row`], by [projecting and lifting](lift), by
//! [`simplices`], and in [`stages`].

mod basis;
mod centre;
mod completion;
mod lift;
mod one_row;
mod pairing;
mod sides;
mod simplices;
mod sparse;
mod stages;
mod tuning;

use std::cell::Cell;

use once_cell::unsync::OnceCell;

use super::sieve::sieved;
use super::tree;
use super::walker::{Prepared, Solve, all_or_nothing, undivided};
use crate::Result;
use crate::cone::Cone;
use crate::exact::{Bound, Equation, Tableau};
use crate::problem::Part;
use crate::run::{Control, Offer, Outlook, Progress};
use centre::pivot_far_from_centre;
use lift::{Lifting, Projection};
use one_row::OneRow;
use tuning::Constant;

/// Which pivots a completion takes. Any give the same answer, but the work can differ a thousandfold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pivots {
    /// Those far from the cone's [`centre`], which suit few equations or dense ones.
    Central,
    /// Those that keep the equations [`sparse`], and so keep a large system's structure.
    Sparse,
}

impl Pivots {
    /// Against the other pivots.
    fn handicap(self, lifts: usize) -> f64 {
        let power = if self == Self::Central { 2 } else { -2 };
        let ratio = (lifts as f64 / Constant::EvenLifts.value()).powi(power);
        ratio.clamp(1.0, Constant::PivotsHandicap.value())
    }
}

pub(super) struct Torus<'a> {
    part: &'a Part<'a>,
    /// Without the variables that no monomial of the weight has.
    tableau: OnceCell<Tableau<'a>>,
    expected: Cell<f64>,
    solve: Solve,
    control: &'a Control,
}

impl<'a> Torus<'a> {
    pub fn new(part: &'a Part<'a>, solve: Solve, control: &'a Control) -> Self {
        Self {
            part,
            tableau: OnceCell::new(),
            expected: Cell::new(0.0),
            solve,
            control,
        }
    }

    /// How many generators there are by the estimate for one row, if that has been made.
    pub fn expected(&self) -> f64 {
        self.expected.get()
    }

    /// Rough nanoseconds to solve the equations for their pivots.
    pub fn solving(&self) -> f64 {
        20.0 * self.part.lattice.bytes() as f64
    }

    pub fn one_row(&self) -> Prepared<'_> {
        let Some(row) = OneRow::of(self.part, self.control)? else {
            return Ok(None);
        };
        let (walker, estimate) = tree::prepare(row, self.control)?;
        self.expected.set(estimate.found);
        Ok(Offer::estimated(walker, estimate.outlook()))
    }

    /// No turn is of use that is shorter than `least`.
    pub fn completion(&self, pivots: Pivots, least: f64) -> Prepared<'_> {
        let (part, control, tableau) = (self.part, self.control, self.tableau()?);
        let project = move |tableau: &Tableau| Projection::new(part, tableau, self.solve, control);
        let lifts = tableau.equations.iter().filter(|e| e.is_signed()).count();
        if lifts == 0 && pivots == Pivots::Sparse {
            return Ok(None);
        } else if lifts == 0 {
            let walker = all_or_nothing(
                project(tableau)?.walker(),
                part.lattice.variables(),
                control,
            );
            return Ok(match part.query.is_bounded() {
                true => Offer::unknown(walker, 1.0, 0.0),
                false => Offer::estimated(walker, Outlook::Sure(0.0)),
            });
        }
        let homogenizer = part.query.inhomogeneous.then(|| part.variables());
        let (mut own, mut lifting, mut search) = (None, None::<Lifting>, sparse::Search::default());
        let walker = undivided(move |turn, sink| {
            if let Some(lifting) = &mut lifting {
                return lifting.advance(turn, sink);
            }
            let mut tableau = own.take().map_or_else(|| tableau.duplicate(), Ok)?;
            let worker = &mut control.worker();
            let waiting = match pivots {
                Pivots::Central => pivot_far_from_centre(&mut tableau, homogenizer, worker)?,
                Pivots::Sparse if search.advance(&mut tableau, homogenizer, turn, control)? => {
                    let signed = tableau.equations.iter().filter(|e| e.is_signed());
                    signed.map(|equation| equation.pivot).collect()
                }
                Pivots::Sparse => {
                    own = Some(tableau);
                    return Ok(Progress::again());
                }
            };
            lifting
                .insert(Lifting::new(project(&tableau)?, waiting))
                .advance(turn, sink)
        });
        let least = match pivots {
            Pivots::Central => least.max(centre::work(lifts, part.variables())),
            Pivots::Sparse => least,
        };
        Ok(Offer::unknown(walker, pivots.handicap(lifts), least))
    }

    pub fn stages(&self, least: f64) -> Prepared<'_> {
        let walker = stages::walker(self.part, self.solve, self.control)?;
        // It pairs only with the torus's generators, so on a long answer it is the likelier to win.
        let handicap = Constant::StagesHandicap.value();
        Ok(walker.and_then(|walker| Offer::unknown(walker, handicap, least)))
    }

    pub fn simplices(&self, least: f64) -> Prepared<'_> {
        let (part, control, tableau) = (self.part, self.control, self.tableau()?);
        let dimension = tableau.free().len();
        if dimension == 0 {
            return Ok(None);
        }
        let mut walker = None;
        let walker = undivided(move |turn, sink| {
            if walker.is_none() {
                let cone = Cone::new(part.lattice, tableau, control)?;
                let candidates = simplices::candidates(part, &cone, self.solve, control)?;
                walker = Some(sieved(candidates, part, control));
            }
            walker.as_mut().expect("it has been made")(turn, crate::run::Shard::WHOLE, sink)
        });
        // The rays multiply with the dimension, and until they are known there is no estimate.
        let ratio = (dimension as f64 / Constant::EvenDimension.value()).powi(3);
        // With nothing to lift, the cone is one simplex, and the completion has the same finite action.
        let is_simplex = !tableau.equations.iter().any(Equation::is_signed);
        let ratio = if is_simplex { f64::INFINITY } else { ratio };
        let handicap = ratio.clamp(1.0, Constant::SimplicesHandicap.value());
        Ok(Offer::unknown(walker, handicap, least))
    }

    /// Each variable that is alone on its side of an equation is made its pivot. It is never
    /// negative, so it needs no lifting, and every other pivot that was never negative stays so.
    /// The homogenizer is made free, since only then can its exponent be held to 1.
    fn tableau(&self) -> Result<&Tableau<'a>> {
        self.tableau.get_or_try_init(|| {
            let mut tableau = Tableau::new(self.part.lattice, self.control)?;
            tableau.drop_unused(None)?;
            let homogenizer = self.part.query.inhomogeneous.then(|| self.part.variables());
            if homogenizer.is_some_and(|j| tableau.bounds[j] == Bound::Zero) {
                tableau.equations.clear(); // No monomial has the character.
                tableau.bounds.fill(Bound::Zero);
            }
            tableau.exchange_while(|Equation { pivot, terms, .. }| {
                let largest = terms.iter().max_by_key(|term| term.1.abs());
                largest
                    .filter(|_| Some(*pivot) == homogenizer)
                    .map(|term| term.0)
            })?;
            tableau.exchange_while(|Equation { terms, .. }| {
                let mut positive = terms.iter().filter(|term| term.1 > 0).map(|term| term.0);
                let alone = positive.next().filter(|_| positive.next().is_none());
                alone.filter(|&j| terms.len() > 1 && Some(j) != homogenizer)
            })?;
            Ok(tableau)
        })
    }
}
