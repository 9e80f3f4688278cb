//! Growth by subsums, the best walk when the group is small. A lattice goes in, and its generators
//! of degree 2 or more come out.
//!
//! The walk searches the [`tree`] of zero-sum-free monomials: those that no invariant but 1 divides.
//! It multiplies each by the variable with the weight that it lacks, if there is one and it comes
//! no later than the monomial's first variable. For Z/5 with weights (1, 2) on x and y, y² lacks
//! weight 1, which gives xy²; x²y lacks 1 too, which gives x³y; and xy lacks 2, but y comes after x.
//!
//! Each product is a generator: if it split into two invariants, one of them would divide the
//! zero-sum-free part. And each generator is found once, from what is left when its first variable
//! is taken out. The walk never looks at an earlier generator, which is why it streams, counts and
//! splits into [`tasks`] in constant memory.
//!
//! With few weights most nodes lack a weight that no variable has; then a table of [`cofactors`]
//! shortens the search. Many weights tend to be symmetric; then [`symmetry`] does.

mod cofactors;
mod sets;
mod symmetry;
mod tasks;
mod tree;

use std::sync::atomic::AtomicU64;

use fearless_simd::Simd;

pub(super) use cofactors::capacity as cofactor_capacity;
pub(super) use sets::words;
pub(super) use symmetry::MAX_VARIABLES as MAX_SYMMETRIC_VARIABLES;

use crate::Result;
use crate::exact::{Group, Lattice};
use crate::problem::Query;
use crate::run::{Buffer, Control, Shard, Worker, vectorize};
use crate::sink::{BatchWriter, DegreeSink, Sink};
use cofactors::Cofactors;
use symmetry::Symmetry;
use tasks::Subtrees;
use tree::{Cursor, FreeTree, Root};

/// The largest group that the walk takes.
pub(super) const MAX_GROUP: f64 = (1 << 20) as f64;

/// How to shorten the search.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shortcut {
    /// A table for this many variables, perhaps none.
    Cofactors(usize),
    Symmetry,
}

/// The shortcut, and about how many nodes the search has with it.
pub(super) type Plan = (Shortcut, f64);

/// Finds the generators of degree 2 or more that `query` asks for.
pub(super) fn walk(
    lattice: &Lattice,
    (query, shard): (Query, Shard),
    (shortcut, nodes): Plan,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let group = lattice.group(control)?;
    let tasks = match shard.count {
        1 if nodes < 1e4 || control.threads() == 1 => 0,
        1 => 16 * control.threads() as u64,
        // Finer tasks balance better, but every shard passes over all of them.
        shards => ((nodes / 2e7) as u64)
            .clamp(16 * shards, 256 * shards)
            .min(1 << 18),
    };
    match words(group.size()) {
        1 => run::<1>(&group, (query, shard), shortcut, tasks, sink, control),
        2 => run::<2>(&group, (query, shard), shortcut, tasks, sink, control),
        4 => run::<4>(&group, (query, shard), shortcut, tasks, sink, control),
        8 => run::<8>(&group, (query, shard), shortcut, tasks, sink, control),
        _ => run::<{ sets::WIDE }>(&group, (query, shard), shortcut, tasks, sink, control),
    }
}

fn run<const WORDS: usize>(
    group: &Group,
    (query, shard): (Query, Shard),
    shortcut: Shortcut,
    tasks: u64,
    sink: &dyn Sink,
    control: &Control,
) -> Result<()> {
    let variables = group.weights.len();
    let (symmetry, wanted) = match shortcut {
        Shortcut::Symmetry => (Some(Symmetry::new(group, control)?), 0),
        Shortcut::Cofactors(wanted) => (None, wanted),
    };
    let cofactors = Cofactors::new::<WORDS>(group, wanted, query, control)?;
    // A generator in the table's variables alone is found by a search of just those.
    let root = |v: usize| {
        Root::new(
            v,
            if v < cofactors.variables {
                0
            } else {
                cofactors.variables
            },
        )
    };
    let (weights, mut roots) = match &symmetry {
        Some(symmetry) => {
            let weights = symmetry.originals.iter().map(|&v| group.weights[v]);
            (weights.collect(), symmetry.roots.clone())
        }
        None if query.inhomogeneous => (
            group.weights.clone(),
            vec![Root {
                most: 1,
                ..root(variables - 1)
            }],
        ),
        None => (
            group.weights.clone(),
            (0..variables).rev().map(root).collect(),
        ),
    };
    roots.retain(|root| query.max_exponent(root.variable) > 0);
    let mut variable_of = Buffer::filled(group.size(), u32::MAX, control)?;
    for (v, &weight) in weights
        .iter()
        .enumerate()
        .take(variables - usize::from(query.inhomogeneous))
    {
        variable_of[weight] = v as u32;
    }
    let mut tree = FreeTree::new(group, weights, query, control)?;
    if symmetry.is_some() {
        tree.prune_by_subgroups(group);
    }
    let threshold = tasks::threshold::<WORDS>(&tree, &roots, tasks, control)?;
    let search = Closer {
        tree: &tree,
        cofactors,
        symmetry,
        variable_of,
    };
    let runs = AtomicU64::new(0);
    control.on_workers(&|worker| {
        let mut tasks = Subtrees::new(shard, threshold, &runs);
        let mut cursor = tree.cursor::<WORDS>()?;
        let mut found = Found {
            out: BatchWriter::new(variables, sink),
            tally: sink.degrees(),
            by_degree: Buffer::new(control),
        };
        for &root in &roots {
            cursor.start(root);
            vectorize!(control.level(), simd => {
                while let Some(mine) = tasks.advance(simd, &mut cursor)? {
                    if mine {
                        search.complete(simd, root, &mut cursor, &mut found, worker)?;
                    }
                    if worker.spend(cursor.cost())? {
                        found.flush(worker)?;
                    }
                }
                Ok(())
            })?;
        }
        found.flush(worker)
    })
}

struct Closer<'a> {
    tree: &'a FreeTree<'a>,
    cofactors: Cofactors<'a>,
    symmetry: Option<Symmetry<'a>>,
    /// The variable of each weight, or `u32::MAX`.
    variable_of: Buffer<'a, u32>,
}

impl Closer<'_> {
    /// Reports the generators that complete the cursor's node.
    #[inline(always)]
    fn complete<S: Simd, const WORDS: usize>(
        &self,
        simd: S,
        root: Root,
        cursor: &mut Cursor<WORDS>,
        found: &mut Found,
        worker: &mut Worker,
    ) -> Result<()> {
        let (node, degree) = (cursor.node(), cursor.degree);
        let last = self.variable_of[node.lacking] as usize;
        if (root.first..=node.variable).contains(&last) && cursor.allows(last) {
            cursor.exponents[last] += 1;
            match &self.symmetry {
                Some(symmetry) => found.images(symmetry, root, cursor, last, worker)?,
                None if found.tally.is_some() => found.count(degree + 1, 1)?,
                None => found.out.push(&cursor.exponents, worker)?,
            }
            cursor.exponents[last] -= 1;
        }
        if root.first > 0 {
            // At the largest degree the set is stale, but only single variables are short enough,
            // and their own sets are empty.
            let tested = self.cofactors.matches(
                simd,
                node.lacking,
                cursor.set(),
                #[inline(always)]
                |cofactor| {
                    let degree = degree + u64::from(self.cofactors.degrees[cofactor]);
                    if degree > self.tree.max_degree {
                        return Ok(());
                    }
                    if found.tally.is_some() {
                        return found.count(degree, 1);
                    }
                    let (row, split) = (found.out.add(worker)?, self.cofactors.variables);
                    self.cofactors.rows.read(cofactor, &mut row[..split]);
                    row[split..].copy_from_slice(&cursor.exponents[split..]);
                    Ok(())
                },
            )?;
            worker.spend(tested / 2)?;
        }
        Ok(())
    }
}

/// What a worker has found and not yet passed on.
struct Found<'a> {
    out: BatchWriter<'a>,
    tally: Option<&'a dyn DegreeSink>,
    by_degree: Buffer<'a, u64>,
}

impl Found<'_> {
    #[inline(always)]
    fn count(&mut self, degree: u64, more: u64) -> Result<()> {
        if self.by_degree.len() <= degree as usize {
            self.by_degree.resize(degree as usize + 1, 0)?;
        }
        self.by_degree[degree as usize] += more;
        Ok(())
    }

    /// Reports the images of the generator in the cursor's exponents, which `last` completed.
    #[inline(always)]
    fn images<const WORDS: usize>(
        &mut self,
        symmetry: &Symmetry,
        root: Root,
        cursor: &Cursor<WORDS>,
        last: usize,
        worker: &mut Worker,
    ) -> Result<()> {
        let exponents = &cursor.exponents[..];
        let (path, most) = (&cursor.frames[1..=cursor.depth], exponents[root.variable]);
        for word in root.orbit_start / 64..root.variable / 64 + 1 {
            // The root stands in for a variable that does not tie, which saves a branch.
            let tie = |v: usize| {
                let ties = (v >= root.orbit_start) & (exponents[v] == most);
                symmetry.canonical(
                    word,
                    std::hint::select_unpredictable(ties, v, root.variable),
                )
            };
            let mut canonical = tie(last);
            for frame in path {
                canonical &= tie(frame.variable);
            }
            if self.tally.is_some() {
                self.count(cursor.degree + 1, canonical.count_ones().into())?;
                continue;
            }
            while canonical != 0 {
                let x = word * 64 + canonical.trailing_zeros() as usize;
                canonical &= canonical - 1;
                let (row, images) = (self.out.add(worker)?, symmetry.images(x));
                row[usize::from(images[last])] = exponents[last];
                for frame in path {
                    row[usize::from(images[frame.variable])] = exponents[frame.variable];
                }
            }
        }
        Ok(())
    }

    fn flush(&mut self, worker: &mut Worker) -> Result<()> {
        if let Some(tally) = self.tally {
            tally.take_counts(&self.by_degree)?;
            self.by_degree.fill(0);
        }
        self.out.flush(worker)
    }
}
