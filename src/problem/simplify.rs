//! Simplifications that come before any method: equal columns merge, and independent blocks part.
//! Both are read from the table of seeds.
//!
//! Zero columns need no case of their own. They merge into a block of one variable, of order 1.

use hashbrown::HashTable;

use super::part::{Copies, Origin, Part, Query};
use crate::Result;
use crate::exact::{Accumulator, Int, Lattice, Terms};
use crate::monomials::degree;
use crate::run::{Buffer, Control, mix};

/// Hands `each` the blocks of a lattice that can have a generator. The lattice is taken on its
/// first `variables`, and on the next if the query is inhomogeneous. Two variables of one weight
/// merge if they are `alike`.
pub(crate) fn parts(
    (lattice, variables): (&Lattice<Int>, usize),
    (origin, query): (Option<Origin>, Query),
    alike: impl Fn(usize, usize) -> bool,
    control: &Control,
    mut each: impl FnMut(&Part) -> Result<()>,
) -> Result<()> {
    if query.inhomogeneous && lattice.seeds[variables].step != 1 {
        return Ok(()); // No monomial has the character.
    }
    let mut copies = copies(lattice, variables, alike, control)?;
    let origin = origin.filter(|origin| origin.action.hidden() == 0);
    let width = variables + usize::from(query.inhomogeneous);
    for mut block in lattice.summands(width).blocks() {
        control.poll()?;
        block.retain(|&mut j| j == variables || !copies[j].is_empty());
        // A minimal semi-invariant has nothing outside the homogenizer's block.
        if block
            .last()
            .is_some_and(|&j| (j == variables) == query.inhomogeneous)
        {
            let own = (block.len() < lattice.variables()).then(|| lattice.on(&block));
            let _held = control.hold(own.as_ref().map_or(0, Lattice::bytes))?;
            let copies = block.iter().map(|&j| std::mem::take(&mut copies[j]));
            let copies = Vec::from_iter(copies);
            let merged = merged_bounds(&copies, query.max_exponents);
            let is_bounded = !merged.is_empty() && !merged.contains(&u32::MAX);
            let most = is_bounded.then(|| degree(&merged) + u64::from(query.inhomogeneous));
            each(&Part {
                lattice: own.as_ref().unwrap_or(lattice),
                copies: &copies,
                origin,
                query: Query {
                    max_degree: query.max_degree.min(most.unwrap_or(u64::MAX)),
                    max_exponents: &merged,
                    ..query
                },
                bounds: query.max_exponents,
            })?;
        }
    }
    Ok(())
}

/// The bounds on the merged variables but the homogenizer, if there are any.
fn merged_bounds(copies: &[Copies], bounds: &[u32]) -> Vec<u32> {
    let sum = |own: &Copies| own.iter().map(|&j| bounds[j]).reduce(u32::saturating_add);
    let all = copies.iter().take_while(|_| !bounds.is_empty());
    all.filter_map(sum).collect()
}

/// For the first variable of each weight, all that have it; and none for the others.
///
/// Equal weights have the same reduced form of their negative, and for a free variable that is the
/// rest of its seed. A repeated weight is never a pivot, so no other seed misses it when it goes.
fn copies<'c>(
    lattice: &Lattice<Int>,
    variables: usize,
    alike: impl Fn(usize, usize) -> bool,
    control: &'c Control,
) -> Result<Buffer<'c, Copies>> {
    let mut copies = Buffer::filled(variables + 1, Copies::new(), control)?;
    // This also covers the table below, the lists of the blocks, and each method's few words for a variable.
    copies.charge(192 * variables as u64)?;
    let (seeds, mut sum) = (&lattice.seeds, Accumulator::new(variables, control));
    let mut pivots = Vec::new();
    for j in (0..variables).filter(|&j| seeds[j].step != 1) {
        sum.add(&Int::ONE, &[(j, Int::Word(-1))])?;
        pivots.push((j, sum.reduced(seeds)?));
    }
    let form = |j: usize| -> &Terms {
        let place = pivots.binary_search_by_key(&j, |pivot| pivot.0);
        place.map_or(&seeds[j].terms, |place| &pivots[place].1)
    };
    let word = |hash: u64, (k, e): &(usize, Int)| mix(mix(hash ^ *k as u64) ^ e.float().to_bits());
    let hash = |&j: &usize| form(j).iter().fold(0, word);
    let (mut known, mut worker) = (HashTable::with_capacity(variables), control.worker());
    for j in 0..variables {
        worker.spend(30 + 10 * form(j).len())?;
        let same = |&first: &usize| form(first) == form(j) && alike(first, j);
        copies[*known.entry(hash(&j), same, hash).or_insert(j).get()].push(j);
    }
    Ok(copies)
}
