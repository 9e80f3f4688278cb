//! Keeps the minimal monomials of a list. In: a walk that finds every generator, and other
//! monomials of the same weight. Out: the generators, each once.
//!
//! A monomial that is no generator lies above one, which is in the list and of lower degree. So
//! the list is sorted, and each monomial is tested against those that have been kept.
//!
//! A long list is also sieved on the way, whenever it has tripled. What is kept then turns most of
//! the later monomials away as they come. It has their weight, so it turns away no generator that it
//! does not hold itself.

use fearless_simd::Simd;

use super::walker::{Walker, undivided};
use crate::Result;
use crate::monomials::{Index, Lanes, Monomials, degree, vector};
use crate::problem::Part;
use crate::run::{Control, Hold, Outlook, Progress, Shard, Turn, Worker, vectorize};
use crate::sink::{Batch, BatchWriter, Collector, Sink};

/// The work of listing between two looks at the length of the list.
const STRETCH: u64 = 10_000_000;
/// A list of fewer exponents than this is not thinned.
const SHORT: usize = 1 << 20;

pub(super) fn sieved<'a>(list: Walker<'a>, part: &'a Part, control: &'a Control) -> Walker<'a> {
    let (width, inhomogeneous) = (part.lattice.variables(), part.query.inhomogeneous);
    let (mut listing, mut sieve) = (Some(list), None::<Sieve>);
    let (mut all, mut known) = (Collector::new(width, control), Index::new(width, control));
    undivided(move |turn, sink| {
        let mut latest = None;
        while let Some(list) = &mut listing {
            let pause = turn.pause.min(control.work().saturating_add(STRETCH));
            let survivors = |batch: &Batch, worker: &mut Worker| {
                pass_on(batch, (&known, inhomogeneous), &all, (control, worker))
            };
            let first: &dyn Sink = if known.rows.len() == 0 {
                &all
            } else {
                &survivors
            };
            match list(Turn { pause, ..turn }, Shard::WHOLE, first)? {
                Progress::Paused(outlook) => latest = outlook.or(latest),
                Progress::Done(()) => listing = None,
                other => return Ok(other),
            }
            if listing.is_none() || all.len() > (SHORT / width).max(3 * known.rows.len()) {
                known = Index::new(width, control);
                let list = std::mem::replace(&mut all, Collector::new(width, control));
                sieve = Some(Sieve::new(list, inhomogeneous, control)?);
            }
            if let Some(mut early) = sieve.take_if(|_| listing.is_some()) {
                early.advance(u64::MAX, &all)?;
                known = early.kept;
                known.close();
            }
            // A walk that pauses before its time needs a longer turn.
            if listing.is_some() && !(pause..turn.pause).contains(&control.work()) {
                return Ok(Progress::Paused(latest));
            }
        }
        sieve
            .as_mut()
            .expect("the list is whole")
            .advance(turn.pause, sink)
    })
}

/// Whether one of `kept` properly divides a monomial, as far as those of half its degree show. Of two
/// invariants that make up a third, one has at most half its degree.
#[inline(always)]
fn is_reducible<S: Simd>(
    simd: S,
    (kept, inhomogeneous): (&Index, bool),
    point: &[Lanes],
    slots: &mut [Lanes],
    cost: &mut usize,
) -> bool {
    let degree = degree(point.as_flattened());
    let most = if inhomogeneous {
        degree - 1
    } else {
        degree / 2
    };
    kept.divisor(simd, (point, most), slots, cost).is_some()
}

/// Passes on the monomials that none of those known so far is seen to divide.
fn pass_on(
    batch: &Batch,
    known: (&Index, bool),
    sink: &dyn Sink,
    (control, worker): (&Control, &mut Worker),
) -> Result<()> {
    let (mut point, mut slots) = (vector(batch.variables), vector(batch.variables));
    let (mut out, mut cost) = (BatchWriter::new(batch.variables, sink), 0);
    vectorize!(control.level(), simd => {
        for row in batch.rows() {
            point.as_flattened_mut()[..row.len()].copy_from_slice(row);
            if !is_reducible(simd, known, &point, &mut slots, &mut cost) {
                out.push(row, worker)?;
            }
        }
        out.flush(worker)
    })?;
    worker.spend(cost + 20 * batch.len).map(drop)
}

struct Sieve<'c> {
    all: Monomials,
    held: Hold<'c>,
    kept: Index<'c>,
    inhomogeneous: bool,
    /// The monomial before number `next`, or at first the invariant 1, which is not wanted.
    previous: Vec<u32>,
    next: usize,
}

impl<'c> Sieve<'c> {
    fn new(list: Collector, inhomogeneous: bool, control: &'c Control) -> Result<Self> {
        let all = list.sorted()?;
        Ok(Self {
            held: control.hold(all.bytes())?,
            kept: Index::new(all.variables(), control),
            inhomogeneous,
            previous: vec![0; all.variables()],
            next: 0,
            all,
        })
    }

    fn advance(&mut self, pause: u64, sink: &dyn Sink) -> Result<Progress<()>> {
        let (control, width) = (self.held.control, self.all.variables());
        let (mut out, worker) = (BatchWriter::new(width, sink), &mut control.worker());
        let (mut point, mut slots) = (vector(width), vector(width));
        let (first, start) = (self.next, control.work());
        vectorize!(control.level(), simd => {
            while self.next < self.all.len() && (self.next == first || control.work() <= pause) {
                self.all.copy_to(self.next..self.next + 1, &mut point.as_flattened_mut()[..width]);
                let exponents = &point.as_flattened()[..width];
                // No monomial divides another of its own degree.
                if degree(exponents) > degree(&self.previous) {
                    self.kept.close();
                }
                let (kept, mut cost) = ((&self.kept, self.inhomogeneous), 100 + 2 * width);
                if exponents != self.previous && !is_reducible(simd, kept, &point, &mut slots, &mut cost) {
                    self.kept.push(exponents, degree(exponents))?;
                    out.push(exponents, worker)?;
                }
                self.previous.copy_from_slice(exponents);
                self.next += 1;
                worker.spend(cost)?;
            }
            out.flush(worker)
        })?;
        let each = (control.work() - start) as f64 / (self.next - first) as f64;
        Ok(match self.all.len() - self.next {
            0 => Progress::Done(()),
            left => Progress::Paused(Some(Outlook::Likely(each * left as f64))),
        })
    }
}
