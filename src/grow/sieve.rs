//! Keeps the minimal monomials of a list. In: a walk that finds every generator, and other
//! monomials of the same weight. Out: the generators, each once.
//!
//! A monomial that is no generator lies above one, which is in the list and of lower degree. So
//! the list is sorted, and each monomial is tested against those that have been kept.

use super::walker::{Walker, undivided};
use crate::Result;
use crate::monomials::{Index, Monomials, degree, vector};
use crate::problem::Part;
use crate::run::{Control, Hold, Outlook, Progress, Shard, Turn, vectorize};
use crate::sink::{BatchWriter, Collector, Sink};

pub(super) fn sieved<'a>(list: Walker<'a>, part: &'a Part, control: &'a Control) -> Walker<'a> {
    let width = part.lattice.variables();
    let (mut listing, mut sieve) = (Some((list, Collector::new(width, control))), None);
    undivided(move |turn, sink| {
        if let Some((list, all)) = &mut listing {
            let progress = list(turn, Shard::WHOLE, all)?;
            let Some((_, all)) = listing.take_if(|_| matches!(progress, Progress::Done(()))) else {
                return Ok(progress);
            };
            let all = all.sorted()?;
            sieve = Some(Sieve {
                held: control.hold(all.bytes())?,
                kept: Index::new(width, control),
                inhomogeneous: part.query.inhomogeneous,
                previous: vec![0; width],
                next: 0,
                all,
            });
        }
        sieve
            .as_mut()
            .expect("the list is whole")
            .advance(turn, sink)
    })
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

impl Sieve<'_> {
    fn advance(&mut self, turn: Turn, sink: &dyn Sink) -> Result<Progress<()>> {
        let (control, width) = (self.held.control, self.all.variables());
        let (mut out, worker) = (BatchWriter::new(width, sink), &mut control.worker());
        let (mut point, mut slots) = (vector(width), vector(width));
        let (first, start) = (self.next, control.work());
        vectorize!(control.level(), simd => {
            while self.next < self.all.len() && (self.next == first || control.work() <= turn.pause) {
                self.all.copy_to(self.next..self.next + 1, &mut point.as_flattened_mut()[..width]);
                let exponents = &point.as_flattened()[..width];
                let (degree, mut cost) = (degree(exponents), 100 + 2 * width);
                // Of two invariants that make up a third, one has at most half its degree.
                let most = if self.inhomogeneous { degree - 1 } else { degree / 2 };
                if exponents != self.previous && self.kept.divisor(simd, (&point, most), &mut slots, &mut cost).is_none() {
                    self.kept.push(exponents, degree)?;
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
