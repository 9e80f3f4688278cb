//! The minimal relations among the generators: a presentation of the invariant ring.
//!
//! Write y_i for generator i, and g_i for its exponents. A *factorization* of an invariant exponent
//! b is a product of y's whose exponents add up to b. Join two factorizations if they share a
//! generator. Relations of lower degree make those of one *component* equal, and no others. So a
//! minimal set has one relation of degree b for each component after the first.
//!
//! **Which set.** The *lead* of a component is its first factorization in dictionary order, with
//! the factors written in ascending order. The first lead of b is *standard*; it comes from taking
//! out the least generator that divides, again and again. The relations are each other lead minus
//! the standard one, in the canonical order of b and then in the order of the leads.
//!
//! For example, (Z/3)^2 with weights (1 0 1; 0 1 1) has the generators z^3, y^3, x^3, xyz^2 and
//! x^2y^2z. The monomial x^3y^3z^3 has the factorizations y1·y2·y3 and y4·y5, which share nothing.
//! The first is standard, and the relation is y4·y5 − y1·y2·y3.
//!
//! **How it is found.** The leads are sought by their least factor i, from the generators alone.
//! A product that starts with y_i can be a lead, and not the standard one, only if a generator
//! before i divides it. Nearly all leads have two factors, and `pairs` finds those 64 at a time.
//! `longer` searches for the rest. Both ask their questions of a `table`, which holds one block of
//! generators. The leads are then put in order (`sort`), streamed, or counted (`count`).
//!
//! **The Gröbner basis.** In the reverse lexicographic order, the least factorization of b comes from
//! taking out the *last* generator that divides, again and again. So it is the standard one, if the
//! generators are numbered backwards. The other products are the leading terms of the ideal, and the
//! reduced basis has an element for each minimal one: that product less the standard one. The same
//! search finds these, with no S-pairs.

mod blocks;
mod count;
mod flood;
mod list;
mod longer;
mod pairs;
mod set;
mod sort;
mod table;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use list::{Factors, Relation, Relations};

use crate::run::{Control, Shard, Worker};
use crate::{Action, Counts, Error, Monomials, Options, Result};
use list::Writer;
use longer::Longer;
use pairs::Pairs;
use table::{Factor, Probe, Table};

/// A minimal set of relations among the [`generators`](crate::generators), in canonical order.
///
/// With [`Options::max_degree`], those of at most that degree. A character or a shard is refused.
///
/// ```
/// use seedgrow::{Action, Options};
///
/// let action = Action::from_rows(&[2], &[[1, 1]])?;
/// let relations = seedgrow::relations(&action, &Options::new())?;
/// assert!(relations.generators().iter().eq([[0, 2], [1, 1], [2, 0]]));
///
/// // The square of generator 1 is the product of generators 0 and 2.
/// let relation = relations.get(0).unwrap();
/// assert!(relation.first().eq([(1, 2)]) && relation.second().eq([(0, 1), (2, 1)]));
/// assert_eq!((relations.len(), relation.degree()), (1, 4));
/// # Ok::<(), seedgrow::Error>(())
/// ```
pub fn relations(action: &Action, options: &Options) -> Result<Relations> {
    list(action, options, false)
}

/// The reduced Gröbner basis of the [`relations`], with each leading term first.
///
/// Both terms have the same degree, and the smaller is the one with more of the last generator in
/// which they differ. The options are as for [`relations`].
pub fn groebner_basis(action: &Action, options: &Options) -> Result<Relations> {
    list(action, options, true)
}

fn list(action: &Action, options: &Options, groebner: bool) -> Result<Relations> {
    with_tables(action, options, groebner, |generators, tables, control| {
        let parts = sort::sorted(tables, control)?;
        Ok(Relations::new(generators, parts, groebner))
    })
}

/// Hands each of the [`relations`] to `each` once, in small batches and in no fixed order.
///
/// The first batch is empty and comes alone, to give the generators. After it, several threads may
/// call `each` at once. If it breaks, the call fails as cancelled. After any error, the batches so
/// far are only a part of the answer.
pub fn relations_stream(
    action: &Action,
    options: &Options,
    each: impl Fn(&Relations) -> ControlFlow<()> + Sync,
) -> Result<()> {
    const BATCH: usize = 4096;
    with_tables(action, options, false, |generators, tables, control| {
        let flush = |writer: &mut Writer| {
            control.poll()?;
            control.report(writer.len() as u64);
            let flow = each(&Relations::new(
                generators.clone(),
                vec![writer.take()?],
                false,
            ));
            flow.continue_value().ok_or_else(Error::cancelled)
        };
        flush(&mut Writer::new(control))?;
        let next_task = pairs::tasks(tables);
        control.on_workers(&|worker| {
            let (mut pairs, mut longer) = (Pairs::new(control), Longer::new(control));
            let (mut writer, mut probe) = (Writer::new(control), Probe::default());
            while let Some((table, i)) = next_task() {
                let mut write = |lead: &[Factor], worker: &mut Worker| {
                    writer.start_degree(table, lead, &mut probe, worker)?;
                    writer.push(table, lead)?;
                    if writer.len() == BATCH {
                        flush(&mut writer)?;
                    }
                    Ok(())
                };
                pairs.find(table, i, worker)?;
                for k in pairs.leads.iter() {
                    write(&pairs::product(i, k), worker)?;
                }
                longer.find(table, i, &pairs, worker, &mut write)?;
            }
            match writer.len() {
                0 => Ok(()),
                _ => flush(&mut writer),
            }
        })
    })
}

/// Counts the [`relations`] by degree, with no list of them. Repeated weights are counted by
/// formula, so that not even their generators are listed.
pub fn relations_count(action: &Action, options: &Options) -> Result<Counts> {
    check(options)?;
    let (merged, copies) = options.run(|control| count::merge_equal_columns(action, control))?;
    // Both factors of a relation have degree 2 or more.
    let mut fewer = options.clone();
    fewer.max_exponents = None;
    fewer.max_degree = options.max_degree.map(|degree| degree.saturating_sub(2));
    with_generators(&merged, &fewer, options, |generators, control| {
        let tables = blocks::tables(&generators, 1, (options.max_degree, false), control)?;
        count::count(&tables, &copies, control)
    })
}

fn check(options: &Options) -> Result<()> {
    if options.character.is_some() {
        return Err(Error::invalid(
            "relations are those of the invariant ring, so a character or a right-hand side does not apply to them",
        ));
    }
    if options.shard != Shard::WHOLE {
        return Err(Error::invalid(
            "relations are not split into shards; ask for them whole, or up to a degree",
        ));
    }
    options.check_unbounded("relations")
}

/// Finds the generators, and runs `call` on the blocks that can have a relation.
fn with_tables<T>(
    action: &Action,
    options: &Options,
    groebner: bool,
    call: impl FnOnce(Arc<Monomials>, &[Table], &Control) -> Result<T>,
) -> Result<T> {
    check(options)?;
    with_generators(action, options, options, |generators, control| {
        let tables = blocks::tables(&generators, 3, (options.max_degree, groebner), control)?;
        call(Arc::new(generators), &tables, control)
    })
}

/// Finds the generators that are `wanted`, and runs `call` with their list charged to its budget.
fn with_generators<T>(
    action: &Action,
    wanted: &Options,
    options: &Options,
    call: impl FnOnce(Monomials, &Control) -> Result<T>,
) -> Result<T> {
    let generators = crate::generators(action, &wanted.clone().monomial_cost(0))?;
    options.run_for("relations", |control| {
        let _held = control.hold(generators.bytes())?;
        call(generators, control)
    })
}
