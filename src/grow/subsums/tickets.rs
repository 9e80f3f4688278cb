//! Divides the tree among shards and threads, with no list of tasks.
//!
//! A node with more than a set number of choices is *shared*: every worker walks it. Each child
//! of a shared node takes the next ticket, which stands for that child and, unless it is shared
//! too, its subtree. Of each run of N tickets, each of N shards gets one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fearless_simd::Simd;

use super::tree::{Cursor, Root, Tree};
use crate::Result;
use crate::grow::mix;
use crate::options::Shard;
use crate::run::{Control, vectorize};

pub(super) struct Tickets<'a> {
    shard: Shard,
    /// The most choices of a node that is not shared.
    threshold: usize,
    /// How many runs of tickets the shard's threads have claimed between them.
    runs: &'a AtomicU64,
    next: u64,
    mine: u64,
}

/// The largest threshold, near enough, that gives `wanted` tickets.
pub(super) fn threshold<const WORDS: usize>(
    tree: &Tree,
    roots: &[Root],
    wanted: u64,
    control: &Control,
) -> Result<usize> {
    let mut pace = control.pace();
    let mut threshold = tree.variables();
    while threshold > 0 && wanted > 0 {
        let (mut cursor, mut tickets) = (tree.cursor::<WORDS>()?, 0);
        for &root in roots {
            cursor.start(root);
            vectorize!(control.level(), simd => {
                while tickets < wanted && cursor.advance(simd)? {
                    pace.spend(cursor.cost())?;
                    tickets += 1;
                    if cursor.node().choices <= threshold {
                        cursor.skip_subtree();
                    }
                }
                Ok(())
            })?;
            if tickets == wanted {
                return Ok(threshold);
            }
        }
        threshold -= 1 + threshold / 16;
    }
    Ok(threshold)
}

impl<'a> Tickets<'a> {
    pub fn new(shard: Shard, threshold: usize, runs: &'a AtomicU64) -> Self {
        let mut tickets = Self {
            shard,
            threshold,
            runs,
            next: 0,
            mine: 0,
        };
        tickets.claim();
        tickets
    }

    fn claim(&mut self) {
        // Turning each run at random keeps a pattern in the tree from favouring a shard.
        let (run, Shard { index, count }) = (self.runs.fetch_add(1, Relaxed), self.shard);
        self.mine = run * count + (index + mix(run) % count) % count;
    }

    /// Moves to the next node, if there is one, and says whether it is this worker's.
    #[inline(always)]
    pub fn advance<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        cursor: &mut Cursor<WORDS>,
    ) -> Result<Option<bool>> {
        if !cursor.advance(simd)? {
            return Ok(None);
        }
        if cursor.depth > 1 && cursor.frames[cursor.depth - 1].choices <= self.threshold {
            return Ok(Some(true));
        }
        if self.next > self.mine {
            self.claim();
        }
        let mine = self.next == self.mine;
        self.next += 1;
        if !mine && cursor.node().choices <= self.threshold {
            cursor.skip_subtree();
        }
        Ok(Some(mine))
    }
}
