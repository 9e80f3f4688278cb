//! Parts the generators into *blocks*: those that share a variable are in one.
//!
//! No relation joins two blocks, so each has its own table, with its own numbers for generators and
//! variables, in their old order. For a Gröbner basis, the order of the generators is reversed.

use super::list::MOST_GENERATORS;
use super::table::Table;
use crate::exact::Partition;
use crate::run::{Buffer, Control};
use crate::{Monomials, Result, limits};

/// The tables of the blocks with at least `fewest` generators.
pub(super) fn tables<'c>(
    generators: &Monomials,
    fewest: usize,
    (max_degree, groebner): (Option<u64>, bool),
    control: &'c Control,
) -> Result<Vec<Table<'c>>> {
    limits::check(
        "the number of generators",
        generators.len(),
        MOST_GENERATORS,
    )?;
    let (n, mut worker) = (generators.variables(), control.worker());
    let mut partition = Partition::new(n);
    let (mut row, mut firsts) = (vec![0; n], Buffer::new(control));
    for k in 0..generators.len() {
        worker.spend(10 + 2 * n)?;
        generators.copy_to(k..k + 1, &mut row);
        let first = row.iter().position(|&e| e > 0).unwrap_or(0);
        for x in (first + 1..n).filter(|&x| row[x] > 0) {
            partition.join(first, x);
        }
        firsts.push(first)?;
    }
    let mut blocks: Vec<_> = (0..n).map(|_| (Buffer::new(control), Vec::new())).collect();
    for (k, &first) in firsts.iter().enumerate() {
        blocks[partition.first(first)].0.push(k as u32)?;
    }
    (0..n).for_each(|x| blocks[partition.first(x)].1.push(x));
    blocks.retain(|(numbers, _)| numbers.len() >= fewest);
    let tables = blocks.into_iter().map(|(mut numbers, variables)| {
        if groebner {
            numbers.reverse();
        }
        let mut exponents = Buffer::new(control);
        exponents.reserve(numbers.len() * variables.len())?;
        for k in numbers.iter().map(|&k| k as usize) {
            worker.spend(10 + n)?;
            generators.copy_to(k..k + 1, &mut row);
            exponents.extend(variables.iter().map(|&x| row[x]))?;
        }
        Table::new(
            numbers,
            variables,
            exponents,
            (max_degree, groebner),
            &mut worker,
        )
    });
    tables.collect()
}
