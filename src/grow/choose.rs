//! Chooses a walk for one block of a finite action.

use super::{Query, combinations};
use crate::lattice::Lattice;
use crate::run::Control;
use crate::sink::{Outbox, Sink};
use crate::{Result, limits};

/// Finds the generators of a block that `query` asks for. Its weights are distinct, but for the
/// marker's.
pub(super) fn walk(
    lattice: &Lattice,
    mut query: Query,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let (variables, marker) = lattice
        .relations
        .split_at(lattice.variables() - usize::from(query.marked));
    if marker.iter().any(|marker| marker.step > 1) {
        return Ok(()); // No monomial has the character.
    }
    if variables.iter().any(|v| v.order > limits::EXPONENT.into()) {
        return Err(limits::exponent_error());
    }
    query.max_degree = query.max_degree.min(lattice.degree_bound());
    query.select(sink, |sink| {
        pure_powers(lattice, query.max_degree, sink, control)?;
        combinations::walk(lattice, query, sink, control)
    })
}

/// Finds the least invariant power of each variable, up to `max_degree`.
pub(super) fn pure_powers(
    lattice: &Lattice,
    max_degree: u64,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let pace = &mut control.pace();
    let mut out = Outbox::new(lattice.variables(), sink);
    for (j, relation) in lattice.relations.iter().enumerate() {
        // Only a marker's order can be past the limit, and its power is never wanted.
        if relation.order <= max_degree.min(limits::EXPONENT.into()) {
            out.add(pace)?[j] = relation.order as u32;
        }
    }
    out.flush(pace)
}
