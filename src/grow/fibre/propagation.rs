//! Searches a polytope by fixing one exponent after another. In: equations, and a range for each
//! variable. Out: every solution in whole numbers.
//!
//! Each equation keeps its *room*: how far its value is above the least that its terms can make,
//! and how far below the greatest. No term can move further than the room, which narrows ranges,
//! which takes room from other equations. In x + 2y + 3z = 7 with z = 2, the room above is 1, so y
//! is 0; then there is none below, so x is 1. Only values that no solution has are cut, and every
//! other value of the next variable is tried, so none is missed.
//!
//! Congruences prune nothing. They are checked once every exponent is fixed.

use std::sync::Arc;

use super::polytope::Polytope;
use crate::exact::Int;
use crate::grow::tree::{Tree, Visit};
use crate::problem::Row;
use crate::run::{Buffer, Control, Hold};
use crate::{Result, limits};

/// A polytope in machine words, with no sum that can overflow.
pub(super) struct RowSystem<'a> {
    polytope: &'a Polytope<'a>,
    rows: Vec<Vec<(usize, i64)>>,
    columns: Vec<Vec<(usize, i64)>>,
    ranges: Vec<[i64; 2]>,
    rooms: Vec<[i64; 2]>,
    held: Hold<'a>,
}

impl<'a> RowSystem<'a> {
    /// None if the numbers are too large, or if the seeds came without equations.
    pub fn new(polytope: &'a Polytope, control: &'a Control) -> Result<Option<Self>> {
        let terms: usize = polytope.equations.iter().map(|e| e.0.len().max(4)).sum();
        let held = control.hold((64 * terms + 128 * polytope.low.len()) as u64)?;
        Ok(Self::in_words(polytope, held))
    }

    fn in_words(polytope: &'a Polytope, held: Hold<'a>) -> Option<Self> {
        polytope.part.origin?;
        let small = |x: i128| (x.unsigned_abs() < 1 << 61).then_some(x as i64);
        let range = |(low, high): (&Int, &Option<Int>)| {
            Some([low.word()?, small(high.as_ref()?.word()?.into())?])
        };
        let ranges: Vec<_> = polytope
            .low
            .iter()
            .zip(&polytope.high)
            .map(range)
            .collect::<Option<_>>()?;
        let (mut rows, mut rooms) = (Vec::new(), Vec::new());
        let mut columns = vec![Vec::new(); ranges.len()];
        for (i, (terms, value)) in polytope.equations.iter().enumerate() {
            let value = small(value.word()?.into())?;
            let (mut row, mut least, mut most) = (Vec::new(), 0, 0);
            for (j, a) in terms {
                let a = small(a.word()?.into())?;
                let [low, high] = ranges[*j].map(|end| i128::from(a) * i128::from(end));
                least = small(i128::from(least) + low.min(high))?;
                most = small(i128::from(most) + low.max(high))?;
                row.push((*j, a));
                columns[*j].push((i, a));
            }
            rooms.push([value - least, most - value]);
            rows.push(row);
        }
        Some(Self {
            polytope,
            held,
            rows,
            columns,
            ranges,
            rooms,
        })
    }
}

pub(super) struct Propagation<'a> {
    system: Arc<RowSystem<'a>>,
    ranges: Vec<[i64; 2]>,
    rooms: Vec<[i64; 2]>,
    /// The ranges that have been replaced, to undo the path.
    trail: Buffer<'a, (usize, [i64; 2])>,
    /// For each node on the path, the variable that its children fix, and the length of its trail.
    path: Vec<(usize, usize)>,
    /// The equations that have lost room since they were last looked at.
    queue: Vec<usize>,
    is_queued: Vec<bool>,
    work: usize,
}

impl<'a> Propagation<'a> {
    pub fn new(system: Arc<RowSystem<'a>>) -> Result<Self> {
        let mut trail = Buffer::new(system.held.control);
        trail.charge(48 * (system.ranges.len() + system.rows.len()) as u64)?;
        Ok(Self {
            ranges: system.ranges.clone(),
            rooms: system.rooms.clone(),
            trail,
            path: Vec::new(),
            queue: Vec::new(),
            is_queued: vec![false; system.rows.len()],
            work: 0,
            system,
        })
    }

    /// Changes a range, and says whether its equations all have room left.
    #[inline(always)]
    fn set<const QUEUE: bool>(&mut self, j: usize, range: [i64; 2]) -> bool {
        let [low, high] = std::mem::replace(&mut self.ranges[j], range);
        let (raised, lowered, mut signs) = (range[0] - low, high - range[1], 0);
        self.work += 8 + 4 * self.system.columns[j].len();
        for &(i, a) in &self.system.columns[j] {
            let room = &mut self.rooms[i];
            room[usize::from(a < 0)] -= a.abs() * raised;
            room[usize::from(a > 0)] -= a.abs() * lowered;
            signs |= room[0] | room[1];
            if QUEUE && !std::mem::replace(&mut self.is_queued[i], true) {
                self.queue.push(i);
            }
        }
        signs >= 0
    }

    fn narrow(&mut self, j: usize, range: [i64; 2]) -> Result<bool> {
        self.trail.push((j, self.ranges[j]))?;
        Ok(self.set::<true>(j, range))
    }

    /// Says whether a solution may remain. Two equations could narrow each other a unit at a time,
    /// so this stops early, and the search does the rest.
    fn propagate(&mut self) -> Result<bool> {
        for _ in 0..4 * self.rooms.len() + 8 {
            let Some(i) = self.queue.pop() else { break };
            self.is_queued[i] = false;
            self.work += 8 + 4 * self.system.rows[i].len();
            for place in 0..self.system.rows[i].len() {
                let (j, a) = self.system.rows[i][place];
                let ([low, high], room) = (self.ranges[j], self.rooms[i]);
                if a.abs() * (high - low) > room[0].min(room[1]) {
                    let [up, down] = [a < 0, a > 0].map(|side| room[usize::from(side)] / a.abs());
                    let range = [low.max(high - down), high.min(low + up)];
                    if range[0] > range[1] || !self.narrow(j, range)? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// The variable with the fewest values for each equation that it is in.
    fn most_constrained(&mut self) -> Option<usize> {
        let (mut best, mut least) = (None, (1, 0));
        self.work += 2 * self.ranges.len();
        for (j, (&[low, high], column)) in self.ranges.iter().zip(&self.system.columns).enumerate()
        {
            let own = ((high - low).min(1 << 40), column.len() as i64);
            if high > low && own.0 * least.1 < least.0 * own.1.max(1) {
                (best, least) = (Some(j), own);
            }
        }
        best
    }

    fn report(&self, visit: &mut Visit) -> Result<()> {
        let holds = |row: &Row| {
            let order = row.order as i64;
            let term = |&(j, w): &(usize, i64)| w * (self.ranges[j][0] % order) % order;
            row.terms.iter().map(term).sum::<i64>() % order == row.value
        };
        let mut congruences = self.system.polytope.rows.iter().filter(|row| row.order > 0);
        if congruences.all(holds) && visit.wants(1) {
            let (exponents, homogenizer) = visit
                .add()?
                .split_at_mut(self.system.polytope.part.variables());
            homogenizer.fill(1);
            for (exponent, range) in exponents.iter_mut().zip(&self.ranges) {
                *exponent = limits::exponent(range[0])?;
            }
        }
        Ok(())
    }
}

impl Tree for Propagation<'_> {
    fn variables(&self) -> usize {
        self.system.polytope.part.lattice.variables()
    }

    fn duplicate(&self) -> Result<Self> {
        Self::new(self.system.clone())
    }

    fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64> {
        self.path.truncate(depth);
        let kept = self.path.last().map_or(0, |parent| parent.1);
        for i in (kept..self.trail.len()).rev() {
            self.set::<false>(self.trail[i].0, self.trail[i].1);
        }
        self.trail.truncate(kept);
        self.queue.drain(..).for_each(|i| self.is_queued[i] = false);
        let possible = match self.path.last() {
            Some(&(j, _)) => self.narrow(j, [self.ranges[j][0] + child as i64; 2])?,
            None => self.rooms.iter().all(|room| room[0] | room[1] >= 0),
        };
        let mut children = 0;
        if possible && self.propagate()? {
            if let Some(j) = self.most_constrained() {
                self.path.push((j, self.trail.len()));
                children = (self.ranges[j][1] - self.ranges[j][0]) as u64 + 1;
            } else {
                self.report(visit)?;
            }
        }
        visit.spend(10 + std::mem::take(&mut self.work))?;
        Ok(children)
    }
}
