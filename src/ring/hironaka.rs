//! A Hironaka decomposition of the invariants of a finite action.

use std::sync::atomic::AtomicU64;

use crate::grow::{Kernel, pure_powers};
use crate::problem::Query;
use crate::run::{Control, Shard, vectorize};
use crate::sink::{BatchWriter, Collector, Sink};
use crate::{Action, Error, Monomials, Options, Result};

/// The invariant ring as a free module: every invariant monomial is, in just one way, a secondary
/// invariant times a product of primary ones.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hironaka {
    /// The least invariant power of each variable, in canonical order.
    pub primary: Monomials,
    /// The invariant monomials that no primary invariant divides, in canonical order from 1.
    /// They are the paper's combinations of seeds, before any is discarded.
    pub secondary: Monomials,
}

/// A Hironaka decomposition for a finite action.
pub fn hironaka(action: &Action, options: &Options) -> Result<Hironaka> {
    options.check_whole("a Hironaka decomposition")?;
    if !action.is_finite() {
        return Err(Error::invalid(
            "a Hironaka decomposition needs a finite group, and this action has a torus row",
        ));
    }
    let outcome = Control::run(&options.resources, |control| {
        let variables = action.variables();
        let lattice = action.lattice(None, control)?.narrow(control)?;
        let kernel = Kernel::new(&lattice, Query::all(false), control)?;
        let primary = Collector::for_answer(variables, control);
        pure_powers(&lattice, u64::MAX, &primary, control)?;
        let secondary = Collector::for_answer(variables, control);
        secondary.expect(lattice.kernel_size() as u64)?;
        let mut one = BatchWriter::new(variables, &secondary);
        one.add(&mut control.worker())?;
        one.flush(&mut control.worker())?;
        let claimed = AtomicU64::new(0);
        control.on_workers(&|worker| {
            let mut out = BatchWriter::new(variables, &secondary);
            vectorize!(control.level(), simd => {
                kernel.visit(simd, 1..=u64::MAX, (Shard::WHOLE, &claimed), worker, |point, _, worker| out.push(&point.as_flattened()[..variables], worker))
            })?;
            out.flush(worker)
        })?;
        Ok(Hironaka {
            primary: primary.sorted()?,
            secondary: secondary.sorted()?,
        })
    });
    outcome.map_err(|error| error.advise("; try a larger memory budget"))
}
