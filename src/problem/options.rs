//! What a caller may set for a call: which part of the answer is asked for, and apart from that,
//! the resources to spend on it.

use std::sync::Arc;

use crate::exact::{Equation, Int};
use crate::run::{Control, Monitor, Resources, Shard, Simd, Walk};
use crate::{Error, Result, limits};

/// Settings for a call. Their values are checked by the call that uses them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) max_degree: Option<u64>,
    pub(crate) max_exponents: Option<Arc<[u32]>>,
    /// Forms in the exponents, each with its least and greatest value. They select, and do not prune.
    pub(crate) ranges: Vec<(Equation, [Option<Int>; 2])>,
    pub(crate) character: Option<Arc<[i64]>>,
    pub(crate) shard: Shard,
    pub(crate) resources: Resources,
}

impl Options {
    /// The whole answer, on all cores, within the default memory budget.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most this many threads, the caller's included; 0 means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = threads;
        self
    }

    /// Sets the memory budget in bytes; 0 means half of what the process may use.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.resources.max_memory = bytes;
        self
    }

    /// Asks only for the generators, or relations, of at most this total degree, and prunes the
    /// search.
    pub fn max_degree(mut self, degree: u64) -> Self {
        self.max_degree = Some(degree);
        self
    }

    /// Asks only for the generators whose exponents are at most these: one bound for all the
    /// variables, or one for each, where `u32::MAX` is no bound. It prunes the search. With 1, the
    /// generators are the squarefree ones.
    pub fn max_exponents(mut self, bounds: &[u32]) -> Self {
        self.max_exponents = Some(bounds.into());
        self
    }

    /// Asks for semi-invariants: the minimal monomials `x^a` with `W·a = character` modulo the
    /// orders. They generate that weight's module over the invariants.
    pub fn character(mut self, character: &[i64]) -> Self {
        self.character = Some(character.into());
        self
    }

    /// Asks for part `index` (from 0) of `count` disjoint parts. The parts do not depend on the
    /// threads, the memory budget or the CPU.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.shard = Shard { index, count };
        self
    }

    /// Lets `monitor` watch and cancel the call.
    pub fn monitor(mut self, monitor: Arc<Monitor>) -> Self {
        self.resources.monitor = Some(monitor);
        self
    }

    /// Charges the budget `bytes` more for each monomial of a list, for the copy that the caller
    /// will make of it. A list that the caller could not hold is then refused early.
    pub fn monomial_cost(mut self, bytes: u64) -> Self {
        self.resources.monomial_cost = bytes;
        self
    }

    /// Uses this method wherever it applies, in place of the planner's choice. The answer is the
    /// same, but its shards may differ, and a method may refuse an action as past its limits.
    ///
    /// Other methods call on the three walks for finite groups, so one of those can be forced
    /// together with one of the rest.
    pub fn walk(mut self, walk: Walk) -> Self {
        let is_finite = matches!(walk, Walk::Combinations | Walk::Subsums | Walk::Boxes);
        self.resources.forced[usize::from(!is_finite)] = Some(walk);
        self
    }

    /// Uses no vector instructions beyond these. The answer is the same.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.resources.simd = Some(simd);
        self
    }

    /// The memory budget in force, in bytes.
    pub fn memory_budget(&self) -> u64 {
        self.resources.memory_budget()
    }

    /// The bound on each exponent; or nothing, if none has a bound.
    pub(crate) fn bounds(&self, variables: usize) -> Result<Vec<u32>> {
        let bounds = match self.max_exponents.as_deref() {
            None => Vec::new(),
            Some(&[all]) => vec![all; variables],
            Some(each) if each.len() == variables => each.to_vec(),
            Some(each) => {
                return Err(Error::invalid(format!(
                    "there are {} bounds on the exponents: give one, or one for each of the {variables} variables",
                    each.len()
                )));
            }
        };
        let is_bounded = bounds.iter().any(|&bound| bound < u32::MAX);
        Ok(if is_bounded { bounds } else { Vec::new() })
    }

    /// Refuses bounds on the exponents, for an answer that is not of generators.
    pub(crate) fn check_unbounded(&self, answer: &str) -> Result<()> {
        if self
            .max_exponents
            .iter()
            .flat_map(|all| &all[..])
            .any(|&bound| bound < u32::MAX)
        {
            return Err(Error::invalid(format!(
                "bounds on the exponents do not apply to {answer}"
            )));
        }
        Ok(())
    }

    /// Runs a call that finds generators.
    pub(crate) fn run<T>(&self, call: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
        self.run_for("generators", call)
    }

    /// Runs a call that finds these `things`. If memory runs out, the error says how far it got.
    pub(crate) fn run_for<T>(
        &self,
        things: &str,
        call: impl FnOnce(&Control) -> Result<T>,
    ) -> Result<T> {
        let Shard { index, count } = self.shard;
        if index >= count {
            return Err(Error::invalid(format!(
                "there is no shard {index} of {count}: shards are numbered from 0"
            )));
        }
        limits::check("the number of shards", count, limits::SHARDS)?;
        Control::run(&self.resources, |control| {
            call(control).map_err(|error| {
                error.advise(format_args!(
                    ", after finding {} {things}; try a degree bound, counting or streaming in \
                     place of a list, or a larger memory budget",
                    control.found()
                ))
            })
        })
    }

    /// Refuses the options that select generators, for an answer that has no such parts.
    pub(crate) fn check_whole(&self, answer: &str) -> Result<()> {
        if self.max_degree.is_some() || self.character.is_some() || self.shard != Shard::WHOLE {
            return Err(Error::invalid(format!(
                "a degree bound, a shard, or a character or right-hand side does not apply to {answer}"
            )));
        }
        self.check_unbounded(answer)
    }
}
