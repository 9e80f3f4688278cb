//! Depth-first search of a tree whose nodes report monomials: its size, its threads and its shards.
//!
//! The size is estimated a depth at a time, by Rubinstein's stochastic enumeration: a few nodes stand
//! for all of their depth, and a few of their children for all of the next. Single random paths
//! would end early, and miss the heavy branches. The draws come from a fixed seed and work is counted,
//! not timed, so every machine gets the same estimate.
//!
//! To divide the search, every worker walks the top of the tree and numbers its nodes. Each number
//! belongs to one shard, and is claimed by one of that shard's workers. It stands for what the
//! node reports and, at the bottom of the top, for its whole subtree. A search pauses by
//! putting its workers' places aside, for any worker to take up.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::walker::{LEAST_WORK, Walker};
use crate::Result;
use crate::run::{Buffer, Claims, Control, Outlook, Progress, Shard, Worker, lock, mix};
use crate::sink::{BatchWriter, Sink};

/// The sample of an estimate is halved each time that it has cost this much work.
pub(super) const SAMPLE_WORK: u64 = 150_000;

pub(super) trait Tree: Sized + Send + Sync {
    /// The length of the monomials that it reports.
    fn variables(&self) -> usize;

    /// A copy for one worker.
    fn duplicate(&self) -> Result<Self>;

    /// Goes to child `child` of the latest node of depth `depth` − 1, or at depth 0 to the root,
    /// and says how many children that has. So that workers number the top alike, the answer must
    /// not depend on what was visited at any greater depth.
    fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64>;
}

/// What a node does on being entered.
pub(super) struct Visit<'a, 'w> {
    out: BatchWriter<'a>,
    worker: &'a mut Worker<'w>,
    listening: bool,
    found: u64,
    work: u64,
}

impl<'a, 'w> Visit<'a, 'w> {
    fn new(variables: usize, sink: &'a dyn Sink, worker: &'a mut Worker<'w>) -> Self {
        Self {
            out: BatchWriter::new(variables, sink),
            worker,
            listening: false,
            found: 0,
            work: 0,
        }
    }

    /// Counts about `nanoseconds` of work.
    #[inline(always)]
    pub fn spend(&mut self, nanoseconds: usize) -> Result<()> {
        self.work += nanoseconds as u64;
        if self.worker.spend(nanoseconds)? {
            self.out.flush(self.worker)?;
        }
        Ok(())
    }

    /// Hears of `count` monomials, and says whether to [`add`](Self::add) them.
    #[inline(always)]
    pub fn wants(&mut self, count: u64) -> bool {
        self.found = self.found.saturating_add(count);
        self.listening
    }

    /// The monomial 1, to be filled in.
    #[inline(always)]
    pub fn add(&mut self) -> Result<&mut [u32]> {
        self.out.add(self.worker)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    /// Rough nanoseconds, writing the monomials aside.
    pub work: f64,
    pub found: f64,
}

impl Estimate {
    /// A search that finds generators about as fast as any walk could has no rival to fear.
    pub fn outlook(self) -> Outlook {
        match self.work <= LEAST_WORK * self.found {
            true => Outlook::Sure(self.work),
            false => Outlook::Likely(self.work),
        }
    }
}

const DISCARD: &dyn Sink = &|_: &crate::sink::Batch, _: &mut Worker| Ok(());

/// Estimates the search from a sample of each depth, which thins once it has cost enough. Both
/// grow with the `effort`.
fn estimate(tree: &mut impl Tree, effort: u64, control: &Control) -> Result<Estimate> {
    let (sample_size, sample_work) = (24 * effort, SAMPLE_WORK * effort);
    let mut worker = control.worker();
    let mut visit = Visit::new(tree.variables(), DISCARD, &mut worker);
    // Each sampled node as its children from the root on, the path that the tree is on, and how
    // many nodes each stands for.
    let (mut sample, mut path, mut weight) = (vec![vec![0]], Vec::new(), 1.0);
    let (mut work, mut found, mut random) = (0.0, 0.0, 0);
    // The depths so far give a lower bound, which may be enough to rule the tree out.
    while !sample.is_empty() && (visit.work < 20 * sample_work || work < 1e15) {
        let (depth, mut ends) = (sample[0].len() - 1, vec![0i128]);
        for node in &sample {
            let shared = path.iter().zip(node).take_while(|(a, b)| a == b).count();
            (shared..depth).try_for_each(|d| tree.enter(d, node[d], &mut visit).map(drop))?;
            let before = visit.work;
            visit.found = 0;
            ends.push(
                ends[ends.len() - 1] + i128::from(tree.enter(depth, node[depth], &mut visit)?),
            );
            work += weight * (visit.work - before) as f64;
            found += weight * visit.found as f64;
            visit.spend(30 + depth / 4)?;
            path.clone_from(node);
        }
        // The children are taken at equal steps from a random start, so that each has the same chance.
        let children = ends[ends.len() - 1];
        let size = children.min(
            (sample_size >> (visit.work / sample_work).min(sample_size.ilog2().into())).into(),
        );
        random = mix(random);
        let draw = |run: i128| {
            let child = (children * run + i128::from(random) % children) / size;
            let parent = ends.partition_point(|&end| end <= child) - 1;
            [&sample[parent][..], &[(child - ends[parent]) as u64]].concat()
        };
        sample = (0..size).map(draw).collect();
        weight = f64::min(weight * children as f64 / size as f64, 1e100);
    }
    Ok(Estimate { work, found })
}

/// The walk that searches a tree, and its estimate.
pub(super) fn prepare<'a>(
    mut tree: impl Tree + 'a,
    control: &'a Control,
) -> Result<(Walker<'a>, Estimate)> {
    let first = estimate(&mut tree, 1, control)?;
    let (mut spent, mut expected) = (0.0, first.work);
    let (mut top, runs) = (None, AtomicU64::new(0));
    let (paused, is_all_claimed) = (Mutex::new(Vec::new()), AtomicBool::new(false));
    let walker: Walker = Box::new(move |turn, shard: Shard, sink| {
        let top = *top.insert(match (top, shard.count) {
            (Some(top), _) => top,
            (_, 1) if control.threads() == 1 => 0,
            (_, 1) => depth_with(64 * control.threads() as u64, &tree, control)?,
            (_, shards) => depth_with(shards.min(1 << 10) << 10, &tree, control)?,
        });
        let start = control.work();
        control.on_workers(&|worker| {
            let mut visit = Visit::new(tree.variables(), sink, worker);
            loop {
                let waiting = lock(&paused).pop();
                let (mut place, mut claims, is_mine) = match waiting {
                    Some(waiting) => waiting,
                    None if is_all_claimed.load(Relaxed) => break,
                    None => (Place::new(&tree, control)?, Claims::new(shard), false),
                };
                visit.listening = is_mine;
                let has_ended = place.walk(&mut visit, |depth, visit| {
                    if control.work() > turn.pause {
                        return None;
                    } else if depth <= top {
                        visit.listening = claims.is_next_mine(&runs);
                    }
                    Some(depth < top || visit.listening)
                })?;
                if !has_ended {
                    lock(&paused).push((place, claims, visit.listening));
                    break;
                }
                is_all_claimed.store(true, Relaxed);
            }
            visit.out.flush(visit.worker)
        })?;
        spent += (control.work() - start) as f64;
        let effort = (spent / SAMPLE_WORK as f64 / 32.0).min(64.0) as u64;
        Ok(if lock(&paused).is_empty() {
            Progress::Done(())
        } else if spent > 1.5 * expected && effort > 1 {
            // A small sample misses the heavy branches, and by now a larger one is worth its cost.
            expected = (estimate(&mut tree, effort, control)?.work).max(1.5 * spent);
            Progress::Paused(Some(Outlook::Likely(expected - spent)))
        } else {
            Progress::Paused(None)
        })
    });
    Ok((walker, first))
}

/// A depth by which the tree has `wanted` nodes, or all that it has.
fn depth_with(wanted: u64, tree: &impl Tree, control: &Control) -> Result<usize> {
    let mut worker = control.worker();
    let mut visit = Visit::new(tree.variables(), DISCARD, &mut worker);
    let (mut top, mut before) = (0, 1);
    loop {
        top += 1 + top / 8;
        let mut nodes = 0;
        Place::new(tree, control)?.walk(&mut visit, |depth, _| {
            nodes += 1;
            (nodes < wanted).then_some(depth < top)
        })?;
        if nodes == wanted || nodes == std::mem::replace(&mut before, nodes) {
            return Ok(top);
        }
    }
}

/// A worker's copy of the tree, and for each depth the children still to visit.
struct Place<'c, T>(T, Buffer<'c, Range<u64>>);

impl<'c, T: Tree> Place<'c, T> {
    fn new(tree: &T, control: &'c Control) -> Result<Self> {
        Ok(Self(tree.duplicate()?, Buffer::filled(1, 0..1, control)?))
    }

    /// Before each node, `enters` says whether to enter it, or stops the walk. Says if it has ended.
    #[inline(always)]
    fn walk(
        &mut self,
        visit: &mut Visit,
        mut enters: impl FnMut(usize, &mut Visit) -> Option<bool>,
    ) -> Result<bool> {
        let Self(tree, path) = self;
        while let Some(depth) = path.len().checked_sub(1) {
            let child = path[depth].start;
            if path[depth].is_empty() {
                path.truncate(depth);
                continue;
            }
            let Some(is_entered) = enters(depth, visit) else {
                return Ok(false);
            };
            path[depth].start += 1;
            if !is_entered {
                visit.spend(3)?;
            } else if let children @ 1.. = tree.enter(depth, child, visit)? {
                path.push(0..children)?;
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::run::Turn;
    use crate::sink::Collector;

    /// Node `v` reports itself, and has the children 3v + 1 to 3v + 3 that are below `size`.
    #[derive(Clone)]
    struct Ternary {
        size: u64,
        path: Vec<u64>,
    }

    impl Tree for Ternary {
        fn variables(&self) -> usize {
            1
        }

        fn duplicate(&self) -> Result<Self> {
            Ok(self.clone())
        }

        fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64> {
            self.path.truncate(depth);
            let node = self.path.last().map_or(0, |parent| 3 * parent + 1 + child);
            self.path.push(node);
            visit.spend(1000)?;
            if visit.wants(1) {
                visit.add()?[0] = node as u32;
            }
            Ok(self.size.saturating_sub(3 * node + 1).min(3))
        }
    }

    fn part(size: u64, shard: Shard, threads: usize) -> Vec<Vec<u32>> {
        let list = Options::new().threads(threads).run(|control| {
            let (found, path) = (Collector::new(1, control), Vec::new());
            let mut walker = prepare(Ternary { size, path }, control)?.0;
            let turn = || Turn {
                pause: control.work() + 3_000_000,
                ..Turn::LAST
            };
            while !matches!(walker(turn(), shard, &found)?, Progress::Done(())) {}
            found.sorted()
        });
        list.unwrap().iter().collect()
    }

    #[test]
    fn shards_threads_and_turns_visit_each_node_once() {
        for (size, count) in [(1, 1), (1, 3), (50, 7), (30_000, 1), (30_000, 3)] {
            let mut all = Vec::new();
            for shard in (0..count).map(|index| Shard { index, count }) {
                let own = part(size, shard, 1);
                assert!(own == part(size, shard, 3));
                assert!(size < 1000 || own.len() as u64 * count * 5 > size * 4);
                all.extend(own.concat());
            }
            all.sort_unstable();
            assert!(all.into_iter().eq(0..size as u32));
        }
    }

    #[test]
    fn the_estimate_of_a_full_tree_is_exact() {
        let (size, path) = (1 + 3 + 9 + 27 + 81, Vec::new());
        let found = Options::new().run(|c| estimate(&mut Ternary { size, path }, 1, c));
        let Estimate { work, found } = found.unwrap();
        assert!((work - 121_000.0).abs() + (found - 121.0).abs() < 1e-6);
    }
}
