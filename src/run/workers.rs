//! Threads that start only once the work proves long, and are joined before it ends.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use super::control::Control;
use super::system;
use crate::{Error, Result};

/// Work between two polls. Work is counted in rough nanoseconds.
const SLICE: usize = 100_000;
/// Slices that the calling thread works alone. A thread costs about one slice to start.
const SLICES_ALONE: usize = 5;

/// One thread's part in a call. It counts its work, and polls the [`Control`] after each slice.
pub(crate) struct Worker<'a> {
    control: &'a Control,
    spent: usize,
    slices: usize,
    start_others: Option<&'a mut dyn FnMut() -> Result<()>>,
}

impl Worker<'_> {
    /// Counts about `nanoseconds` of work. Says whether a slice has ended.
    #[inline(always)]
    pub fn spend(&mut self, nanoseconds: usize) -> Result<bool> {
        self.spent += nanoseconds;
        if self.spent < SLICE {
            return Ok(false);
        }
        self.end_slice()?;
        Ok(true)
    }

    #[cold]
    fn end_slice(&mut self) -> Result<()> {
        self.slices = self.slices.saturating_add(self.spent / SLICE);
        let (control, spent) = (self.control, std::mem::take(&mut self.spent) as u64);
        let work = control.work.fetch_add(spent, Relaxed) + spent;
        control.poll()?;
        if (1..work).contains(&control.turn_end.load(Relaxed)) {
            return Err(Error::turn_over());
        }
        match self.start_others.take_if(|_| self.slices >= SLICES_ALONE) {
            Some(start_others) => start_others(),
            None => Ok(()),
        }
    }
}

impl Drop for Worker<'_> {
    /// Many short workers add up to a long turn too.
    fn drop(&mut self) {
        self.control.work.fetch_add(self.spent as u64, Relaxed);
    }
}

impl Control {
    /// A worker that runs alone.
    pub fn worker(&self) -> Worker<'_> {
        Worker {
            control: self,
            spent: 0,
            slices: 0,
            start_others: None,
        }
    }

    /// Runs `work` on this thread and, if it lasts, on the others too. The copies must claim
    /// their tasks from a common source. The first failure stops them all.
    pub fn on_workers(&self, work: &(dyn Fn(&mut Worker) -> Result<()> + Sync)) -> Result<()> {
        let first_failure = Mutex::new(None);
        let run = |worker: &mut Worker| {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(worker)));
            if !matches!(outcome, Ok(Ok(()))) {
                lock(&first_failure).get_or_insert(outcome);
                self.failed.store(true, Relaxed);
            }
        };
        // Not `thread::scope`: it allocates a handle for the calling thread, which is never freed on
        // a C program's main thread, and shows as a leak under valgrind.
        let mut threads = Vec::new();
        let mut start_others = || {
            let more = (self.threads() - 1).min(system::room_for_threads());
            threads.reserve(more);
            for _ in 0..more {
                let builder = std::thread::Builder::new().name("seedgrow".into());
                // SAFETY: `run` catches every panic, so the joins below come before any borrow ends.
                let thread = unsafe { builder.spawn_unchecked(|| run(&mut self.worker())) };
                threads.push(thread.map_err(|cause| {
                    Error::memory(format!(
                        "the system refused a thread ({cause}; ask for fewer threads)"
                    ))
                })?);
            }
            Ok(())
        };
        let mut first = self.worker();
        first.start_others = Some(&mut start_others);
        run(&mut first);
        drop(first);
        for thread in threads {
            let _caught_in_run = thread.join();
        }
        self.failed.store(false, Relaxed);
        match unlock(first_failure) {
            None => Ok(()),
            Some(outcome) => outcome.unwrap_or_else(|panic| resume_unwind(panic)),
        }
    }

    /// Runs `work` on every task, on all the workers.
    pub fn each<T>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T, &mut Worker) -> Result<()> + Sync,
    ) -> Result<()> {
        let tasks = Mutex::new(tasks);
        let next = || lock(&tasks).next();
        self.on_workers(&|worker| std::iter::from_fn(next).try_for_each(|task| work(task, worker)))
    }

    /// Runs stages, each `prepare`d by one worker and then `work`ed on by all, until `prepare`
    /// says that there are no more. The same threads do them all, so short stages are shared too.
    pub fn stages<S: Send + Sync>(
        &self,
        state: S,
        prepare: impl Fn(&mut S, &mut Worker) -> Result<bool> + Sync,
        work: impl Fn(&S, &mut Worker) -> Result<()> + Sync,
    ) -> Result<()> {
        const OVER: usize = usize::MAX;
        let (state, stage) = (RwLock::new(state), AtomicUsize::new(0));
        self.on_workers(&|worker| {
            let mut finished = 0;
            loop {
                self.poll()?;
                let current = stage.load(Acquire);
                if current == OVER {
                    return Ok(());
                } else if current != finished {
                    let state = state.read().unwrap_or_else(PoisonError::into_inner);
                    finished = stage.load(Acquire);
                    if finished == OVER {
                        return Ok(());
                    }
                    // No later stage may build on one that failed.
                    work(&state, worker).inspect_err(|_| stage.store(OVER, Release))?;
                } else if let Ok(mut state) = state.try_write() {
                    // This worker ran out of tasks and no other is reading, so the stage is done.
                    if stage.load(Acquire) == finished {
                        let more = prepare(&mut state, worker);
                        stage.store(if more == Ok(true) { finished + 1 } else { OVER }, Release);
                        more?;
                    }
                } else {
                    std::thread::yield_now();
                }
            }
        })
    }
}

/// Locks are held briefly, and on a virtual machine a sleeping thread can take milliseconds to get
/// its core back, so this waits awake at first.
///
/// Ignores poison: the panic behind it resumes on the calling thread, so no answer is given.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..4096 {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The contents of a mutex that is no longer shared.
pub(crate) fn unlock<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
