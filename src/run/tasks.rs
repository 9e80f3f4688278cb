//! Divides work among shards and threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use smallvec::SmallVec;

use super::control::Control;
use super::workers::lock;
use crate::Result;

/// Part `index` of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl Default for Shard {
    fn default() -> Self {
        Self::WHOLE
    }
}

/// A step of SplitMix64. Shards depend on it, so it is the same on every machine.
pub(crate) fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// One worker's part of a sequence of tasks, of which there is no list.
///
/// Every worker meets the same tasks in the same order. Of each run of N tasks, each of N shards
/// gets one, and the threads of a shard claim the runs as they come to them.
pub(crate) struct Claims {
    shard: Shard,
    next: u64,
    /// The task after the latest that this worker has claimed.
    end: u64,
}

impl Claims {
    pub fn new(shard: Shard) -> Self {
        let (next, end) = (0, 0);
        Self { shard, next, end }
    }

    /// Says whether the next task is this worker's. The shard's workers share `runs`, from 0.
    #[inline(always)]
    pub fn is_next_mine(&mut self, runs: &AtomicU64) -> bool {
        if self.next == self.end {
            // Turning each run at random keeps a pattern in the tasks from favouring a shard.
            let (Shard { index, count }, run) = (self.shard, runs.fetch_add(1, Relaxed));
            self.end = run * count + (index + mix(run) % count) % count + 1;
        }
        self.next += 1;
        self.next == self.end
    }
}

/// Tasks that may make more.
pub(crate) struct Queue<T> {
    /// Those that wait, and how many are running.
    tasks: Mutex<(SmallVec<[T; 2]>, usize)>,
    is_wanted: AtomicBool,
}

impl<T> Queue<T> {
    pub fn new(tasks: impl IntoIterator<Item = T>) -> Self {
        Self {
            tasks: Mutex::new((tasks.into_iter().collect(), 0)),
            is_wanted: AtomicBool::new(false),
        }
    }

    pub fn extend(&self, tasks: impl IntoIterator<Item = T>) {
        self.is_wanted.store(false, Relaxed);
        lock(&self.tasks).0.extend(tasks);
    }

    /// Whether a worker has nothing to do.
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Relaxed)
    }

    /// Runs `work` on one task after another, until none is left and none is running.
    pub fn drain(&self, control: &Control, mut work: impl FnMut(T) -> Result<()>) -> Result<()> {
        let mut waits = 0u64;
        loop {
            let mut guard = lock(&self.tasks);
            if let Some(task) = guard.0.pop() {
                (guard.1, waits) = (guard.1 + 1, 0);
                drop(guard);
                work(task)?;
                lock(&self.tasks).1 -= 1;
                continue;
            } else if guard.1 == 0 {
                return Ok(());
            }
            self.is_wanted.store(true, Relaxed);
            drop(guard);
            control.poll()?;
            // A task usually comes within microseconds, sooner than a sleeping thread would wake.
            waits += 1;
            match waits {
                ..200 => std::thread::yield_now(),
                _ => std::thread::sleep(std::time::Duration::from_micros(50)),
            }
        }
    }
}
