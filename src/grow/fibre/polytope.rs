//! The monomials of one weight as the lattice points of a polytope: its equations, and a range for
//! each exponent. A degree bound is one more equation, with a *slack* variable for what is left over.

use crate::Result;
use crate::exact::{Bound, Int, Tableau, Terms, bytes};
use crate::problem::{Part, Row};
use crate::run::{Buffer, Control};

/// A linear program costs about as much as trying this many values.
const WIDE: i64 = 64;

pub(crate) struct Polytope<'a> {
    pub part: &'a Part<'a>,
    /// The action's own rows, if it has any.
    pub rows: Buffer<'a, Row>,
    /// Its torus rows, and what else is known to hold, each as terms and their sum.
    pub(super) equations: Buffer<'a, (Terms, Int)>,
    /// The least and the greatest exponent of each variable, and then of the slack if there is one.
    pub(super) low: Vec<Int>,
    pub high: Vec<Option<Int>>,
    pub is_empty: bool,
    /// Whether no invariant but 1 exists, so that every point is minimal.
    pub(super) is_minimal: bool,
}

impl<'a> Polytope<'a> {
    /// None if it is not bounded.
    pub(super) fn new(part: &'a Part<'a>, control: &'a Control) -> Result<Option<Self>> {
        let n = part.variables();
        let mut polytope = Self {
            part,
            rows: part.rows(control)?,
            equations: Buffer::new(control),
            low: vec![Int::ZERO; n],
            high: vec![None; n],
            is_empty: false,
            is_minimal: false,
        };
        polytope.equations.charge(64 * n as u64)?;
        for i in 0..polytope.rows.len() {
            let row = &polytope.rows[i];
            if row.order == 0 {
                let terms = row.terms.iter().map(|&(j, w)| (j, w.into())).collect();
                polytope.add(terms, row.value.into())?;
            }
        }
        polytope.tighten(control)?;
        if part.query.inhomogeneous && !polytope.is_bounded() {
            polytope.add_bounding_equations(control)?;
        }
        polytope.is_minimal = part.query.inhomogeneous && polytope.is_bounded();
        if polytope.is_minimal {
            polytope.cap_wide_ranges(control)?;
        }
        let most = Int::from(i128::from(part.max_degree()));
        let reach: Option<Int> = polytope.high.iter().cloned().sum();
        if part.query.is_bounded() && reach.is_none_or(|reach| reach > most) {
            polytope.low.push(Int::ZERO);
            polytope.high.push(None);
            polytope.add((0..=n).map(|j| (j, Int::ONE)).collect(), most)?;
            polytope.tighten(control)?;
        }
        if !polytope.is_bounded() {
            return Ok(None);
        }
        let ranges = polytope.low.iter().zip(polytope.high.iter_mut());
        for ((low, high), &most) in ranges.zip(part.query.max_exponents) {
            let is_cut = |high: &&mut Int| most < u32::MAX && **high > i64::from(most);
            if let Some(high) = high.as_mut().filter(is_cut) {
                *high = Int::Word(most.into());
                polytope.is_empty |= *low > *high;
            }
        }
        Ok(Some(polytope))
    }

    fn add(&mut self, terms: Terms, value: Int) -> Result<()> {
        self.equations.charge(bytes(&terms))?;
        self.equations.push((terms, value))
    }

    fn is_bounded(&self) -> bool {
        self.is_empty || !self.high.contains(&None)
    }

    /// If no invariant uses any variable, adds the equations that prove it. They bound every range.
    fn add_bounding_equations(&mut self, control: &Control) -> Result<()> {
        let (mut tableau, homogenizer) =
            (Tableau::new(self.part.lattice, control)?, self.low.len());
        let proofs = tableau.drop_unused(Some(homogenizer))?;
        if tableau.bounds.iter().all(|&bound| bound == Bound::Zero) {
            for proof in proofs {
                let value = -proof.coefficient(homogenizer);
                let terms = proof.into_terms().into_iter();
                self.add(terms.filter(|term| term.0 < homogenizer).collect(), value)?;
            }
        }
        self.tighten(control)
    }

    /// One equation at a time can leave a range far too wide, which would mislead a search. So the
    /// top of each wide range is lowered to the greatest real value.
    fn cap_wide_ranges(&mut self, control: &Control) -> Result<()> {
        let (n, is_wide) = (self.low.len(), |high: &Int| *high > WIDE);
        if !self.high.iter().flatten().any(is_wide) {
            return Ok(());
        }
        let mut tableau = Tableau::new(self.part.lattice, control)?;
        for j in 0..n {
            if let Some(high) = self.high[j]
                .as_mut()
                .filter(|high| is_wide(high) && !self.is_empty)
            {
                tableau.maximize((j, 1), Some(n))?;
                let own = tableau.row_of(j).map(|row| &tableau.equations[row]);
                *high = own.map_or(high.clone(), |e| {
                    (e.coefficient(n) / &e.lead).min(high.clone())
                });
                let is_infeasible = tableau.equations.iter().any(|e| *e.coefficient(n) < 0);
                self.is_empty = is_infeasible || *high < self.low[j];
            }
        }
        self.tighten(control)
    }

    /// Narrows the ranges. With the other terms of an equation at their least, a term can have only
    /// what is left of the value; likewise at their greatest. This could go on for as long as the
    /// ranges are wide, so it stops soon after the last variable that can has become bounded.
    fn tighten(&mut self, control: &Control) -> Result<()> {
        let (mut worker, mut rounds) = (control.worker(), 3);
        while rounds > 0 {
            let mut changed = false;
            rounds -= 1;
            for ((terms, value), sign) in self.equations.iter().flat_map(|e| [(e, 1), (e, -1)]) {
                worker.spend(30 * terms.len())?;
                let sign = Int::Word(sign);
                let terms = || terms.iter().map(|(j, a)| (*j, a * &sign));
                let room = terms().try_fold(value * &sign, |room, (j, a)| {
                    let end = if a > 0 {
                        &self.low[j]
                    } else {
                        self.high[j].as_ref()?
                    };
                    Some(room - a * end)
                });
                let Some(room) = room else { continue };
                self.is_empty |= room < 0;
                for (j, a) in terms().filter(|_| !self.is_empty) {
                    let (low, high) = (&mut self.low[j], &mut self.high[j]);
                    let width = &room / a.abs();
                    match high {
                        Some(high) if *high <= &*low + &width => continue,
                        Some(high) if a < 0 => *low = &*high - &width,
                        Some(high) => *high = &*low + &width,
                        None => (*high, rounds) = (Some(&*low + &width), 3),
                    }
                    changed = true;
                }
            }
            if !changed || self.is_empty {
                break;
            }
        }
        Ok(())
    }
}
