//! The resources of one call, and what it has spent of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use fearless_simd::Level;

use super::monitor::Monitor;
use super::simd::{self, Simd};
use super::system;
use super::walk::Walk;
use crate::{Error, Result, limits};

/// What a call may spend, and how. None of it changes a whole answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resources {
    pub threads: usize,
    pub max_memory: u64,
    pub monomial_cost: u64,
    pub monitor: Option<Arc<Monitor>>,
    pub simd: Option<Simd>,
    /// The walk that is forced on a finite group, and the method that is forced otherwise.
    pub forced: [Option<Walk>; 2],
}

impl Resources {
    pub fn memory_budget(&self) -> u64 {
        match self.max_memory {
            0 => system::default_budget(),
            bytes => bytes,
        }
    }
}

/// The state of one call.
#[derive(Default)]
pub(crate) struct Control {
    pub resources: Resources,
    /// A worker has failed, so the others should stop.
    pub(super) failed: AtomicBool,
    found: AtomicU64,
    /// Bytes charged to the budget.
    used: AtomicU64,
    /// The work that has been counted, and the count at which a turn ends, or 0 if it never does.
    pub(super) work: AtomicU64,
    pub(super) turn_end: AtomicU64,
    /// The count of work that the turn which has just ended would have needed, as far as is known.
    pub(super) needed: AtomicU64,
    /// The methods that have answered.
    pub(super) methods: AtomicU64,
}

impl Control {
    /// For a step beside a call: it can be cancelled, and leaves the monitor's count alone.
    pub fn beside(resources: &Resources) -> Self {
        Self {
            resources: resources.clone(),
            ..Self::default()
        }
    }

    /// Runs one call.
    pub fn run<T>(resources: &Resources, call: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        limits::check("the number of threads", resources.threads, limits::THREADS)?;
        if !system::has_room(0) {
            return Err(Error::memory(
                "the process is at its memory limit; free some, or raise the limit with ulimit",
            ));
        }
        let control = Self::beside(resources);
        control.report(0);
        control.poll()?;
        let answer = call(&control)?;
        debug_assert_eq!(control.used.into_inner(), 0, "the budget is given back");
        if let Some(monitor) = &resources.monitor {
            let methods = control.methods.into_inner();
            monitor.methods.fetch_or(methods, Relaxed);
        }
        Ok(answer)
    }

    pub fn threads(&self) -> usize {
        match self.resources.threads {
            0 => system::cores(),
            threads => threads,
        }
    }

    /// The vector instructions to use.
    pub fn level(&self) -> Level {
        simd::level(self.resources.simd)
    }

    /// The rough nanoseconds of work that the workers have counted.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Fails if the work should stop.
    pub fn poll(&self) -> Result<()> {
        let monitor = self.resources.monitor.as_ref();
        if self.failed.load(Relaxed) || monitor.is_some_and(|monitor| monitor.is_cancelled()) {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    /// How many generators have been reported.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    /// Records that `more` generators were found.
    pub fn report(&self, more: u64) {
        let add = |found: u64| Some(found.saturating_add(more));
        let _always_ok = self.found.fetch_update(Relaxed, Relaxed, add);
        if let Some(monitor) = &self.resources.monitor {
            monitor.found.store(self.found(), Relaxed);
        }
    }

    /// Records which pivot a completion is lifting, of how many; 0 for none.
    pub fn report_pivot(&self, pivot: usize, of: usize) {
        if let Some(monitor) = &self.resources.monitor {
            monitor
                .pivot
                .store((pivot as u64) << 32 | of as u64, Relaxed);
        }
    }

    /// Takes `bytes` from the budget. Only a buffer may, since that gives them back.
    pub(super) fn charge(&self, bytes: u64) -> Result<()> {
        // Finding the default budget reads files, which a small call should not pay for.
        const SURELY_FREE: u64 = 1 << 23;
        let fits = |total: &u64| {
            self.resources.max_memory == 0 && *total <= SURELY_FREE
                || *total <= self.resources.memory_budget()
        };
        let add = |used: u64| used.checked_add(bytes).filter(fits);
        match self.used.fetch_update(Relaxed, Relaxed, add) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::memory(format!(
                "the memory budget of {} is not enough",
                system::size(self.resources.memory_budget())
            ))),
        }
    }

    pub(super) fn refund(&self, bytes: u64) {
        self.used.fetch_sub(bytes, Relaxed);
    }
}
