//! Divides the tree among shards and threads, with no list of tasks.
//!
//! A node whose subtree looks large, by its [`score`], is *shared*: every worker walks it. The
//! children of shared nodes are numbered as they are met. Each is a task, which stands for that
//! child and, unless it is shared too, its subtree. Every worker meets the same tasks in the same
//! order, so each node belongs to exactly one.

use std::sync::atomic::AtomicU64;

use fearless_simd::Simd;

use super::tree::{Cursor, Frame, FreeTree, Root};
use crate::Result;
use crate::run::Claims;
use crate::run::{Control, Shard, vectorize};

/// Rises with the size of the node's subtree: many choices make it large, and many subsums soon
/// block them.
#[inline(always)]
fn score<const WORDS: usize>(cursor: &Cursor<WORDS>) -> u64 {
    let Frame {
        choices, viable, ..
    } = cursor.node();
    let subsums: u32 = cursor.set().iter().map(|word| word.count_ones()).sum();
    ((choices as u64 * viable as u64) << 20)
        / (u64::from(subsums.max(1)) * (cursor.depth as u64 + 2))
}

/// The largest score of a node that is not shared, for many times `wanted` tasks. Every
/// shard repeats this search, so it stops at `wanted` and then overshoots.
pub(super) fn threshold<const WORDS: usize>(
    tree: &FreeTree,
    roots: &[Root],
    wanted: u64,
    control: &Control,
) -> Result<u64> {
    let mut worker = control.worker();
    let mut threshold = (tree.variables() as u64).pow(2) << 20;
    while threshold > 0 && wanted > 0 {
        let (mut cursor, mut tasks, mut unshared) = (tree.cursor::<WORDS>()?, 0, 0);
        for &root in roots {
            cursor.start(root);
            vectorize!(control.level(), simd => {
                while tasks < wanted && cursor.advance(simd)? {
                    worker.spend(cursor.cost())?;
                    tasks += 1;
                    let score = score(&cursor);
                    if score <= threshold {
                        unshared = score.max(unshared);
                        cursor.skip_subtree();
                    }
                }
                Ok(())
            })?;
            if tasks == wanted {
                return Ok(threshold / 4);
            }
        }
        threshold = unshared / 4 * if 16 * tasks < wanted { 2 } else { 3 };
    }
    Ok(threshold)
}

pub(super) struct Subtrees<'a> {
    claims: Claims,
    runs: &'a AtomicU64,
    threshold: u64,
    /// The path to the latest node is shared down to this depth.
    shared_depth: usize,
}

impl<'a> Subtrees<'a> {
    pub fn new(shard: Shard, threshold: u64, runs: &'a AtomicU64) -> Self {
        Self {
            claims: Claims::new(shard),
            runs,
            threshold,
            shared_depth: 0,
        }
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
        if cursor.depth > self.shared_depth + 1 {
            return Ok(Some(true));
        }
        let mine = self.claims.is_next_mine(self.runs);
        let shared = score(cursor) > self.threshold;
        self.shared_depth = cursor.depth - usize::from(!shared);
        if !mine && !shared {
            cursor.skip_subtree();
        }
        Ok(Some(mine))
    }
}
