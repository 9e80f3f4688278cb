//! The tree of zero-sum-free monomials: those that no invariant but 1 divides.
//!
//! A node carries the set of the negated weights of its divisors. It may be multiplied by a
//! variable exactly when that variable's weight is not in the set. Variables are taken in
//! descending order, so that each monomial is reached once.

use fearless_simd::Simd;

use super::sets::{Translations, contains};
use crate::Result;
use crate::exact::Group;
use crate::problem::Query;
use crate::run::{Buffer, Control};

pub(super) struct FreeTree<'c> {
    weights: Vec<usize>,
    max_exponents: Vec<u32>,
    negated: Translations<'c>,
    /// If not empty, the first variable that makes each element a sum of it and earlier ones.
    reach: Vec<u32>,
    /// The largest degree of a generator. The nodes stop one short of it.
    pub max_degree: u64,
    control: &'c Control,
}

/// The monomials whose last variable is `variable`, and whose others are from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub variable: usize,
    pub first: usize,
    /// The largest exponent of `variable`.
    pub most: u32,
    /// No variable from this one on has a larger exponent than `variable`.
    pub orbit_start: usize,
}

impl Root {
    pub fn new(variable: usize, first: usize) -> Self {
        Self {
            variable,
            first,
            most: u32::MAX,
            orbit_start: variable,
        }
    }
}

/// The power of one variable, on the path to a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub variable: usize,
    /// The weight that would make the monomial so far invariant.
    pub lacking: usize,
    /// How many earlier variables it may be multiplied by, how many of those are worth trying
    /// next, and how many were tried.
    pub choices: usize,
    pub viable: usize,
    tried: usize,
}

/// A place in a depth-first search. Its stack is on the heap, however deep it goes.
pub(super) struct Cursor<'t, const WORDS: usize> {
    tree: &'t FreeTree<'t>,
    root: Root,
    pub exponents: Vec<u32>,
    pub degree: u64,
    pub depth: usize,
    /// For each depth, a frame, a set and a list of choices. Depth 0 is the monomial 1.
    pub frames: Buffer<'t, Frame>,
    sets: Buffer<'t, u64>,
    lists: Buffer<'t, u32>,
    scratch: Buffer<'t, u64>,
}

impl<'c> FreeTree<'c> {
    pub fn new(
        group: &Group,
        weights: Vec<usize>,
        query: Query,
        control: &'c Control,
    ) -> Result<Self> {
        let negated =
            Translations::new(group, weights.iter().map(|&g| group.times(g, -1)), control)?;
        Ok(Self {
            max_exponents: (0..weights.len()).map(|v| query.max_exponent(v)).collect(),
            weights,
            negated,
            reach: Vec::new(),
            max_degree: query.max_degree,
            control,
        })
    }

    /// Leaves out the subtrees that hold no generator, because the weight that they lack is outside
    /// the subgroup that their variables generate.
    pub fn prune_by_subgroups(&mut self, group: &Group) {
        self.reach = vec![u32::MAX; group.size()];
        self.reach[0] = 0;
        let mut subgroup = vec![0];
        for (variable, &weight) in self.weights.iter().enumerate() {
            // Each new coset is a translate of the one before it.
            let (size, mut next) = (subgroup.len(), 0);
            while next % size != 0 || self.reach[group.add(subgroup[next], weight)] == u32::MAX {
                let element = group.add(subgroup[next], weight);
                self.reach[element] = variable as u32;
                subgroup.push(element);
                next += 1;
            }
        }
    }

    pub fn variables(&self) -> usize {
        self.weights.len()
    }

    pub fn cursor<const WORDS: usize>(&self) -> Result<Cursor<'_, WORDS>> {
        let mut cursor = Cursor {
            tree: self,
            root: Root::new(0, 0),
            exponents: vec![0; self.variables()],
            degree: 0,
            depth: 0,
            frames: Buffer::new(self.control),
            sets: Buffer::new(self.control),
            lists: Buffer::new(self.control),
            scratch: self.negated.scratch::<WORDS>()?,
        };
        cursor.deepen()?;
        cursor.sets[0] = 1;
        Ok(cursor)
    }
}

impl<const WORDS: usize> Cursor<'_, WORDS> {
    #[cold]
    fn deepen(&mut self) -> Result<()> {
        let depths = self.frames.len() + 4;
        self.frames.resize(depths, Frame::default())?;
        self.sets
            .resize(depths * self.tree.negated.words::<WORDS>(), 0)?;
        self.lists.resize(depths * self.tree.variables(), 0)
    }

    /// Goes to just before the first node of `root`. The search before it must have ended, and the
    /// root's variable must have a bound above 0.
    pub fn start(&mut self, root: Root) {
        debug_assert!(self.depth == 0 && self.tree.max_degree >= 2);
        let (is_used, mut choices) = (|&v: &usize| self.tree.max_exponents[v] > 0, 0);
        for v in (root.first..=root.variable).rev().filter(is_used) {
            self.lists[choices] = v as u32;
            choices += 1;
        }
        self.frames[0] = Frame {
            choices,
            viable: 1,
            ..Frame::default()
        };
        self.root = root;
    }

    #[inline(always)]
    pub fn node(&self) -> Frame {
        self.frames[self.depth]
    }

    /// Roughly the nanoseconds that the node took.
    #[inline(always)]
    pub fn cost(&self) -> usize {
        8 + self.tree.negated.words::<WORDS>() + self.node().choices
    }

    /// The negated weights of the node's divisors. They are not kept at the largest degree.
    #[inline(always)]
    pub fn set(&self) -> &[u64] {
        let words = self.tree.negated.words::<WORDS>();
        &self.sets[self.depth * words..][..words]
    }

    /// Whether the root and the bounds allow one more of `variable`.
    #[inline(always)]
    pub fn allows(&self, variable: usize) -> bool {
        let most = match variable == self.root.variable {
            true => self.root.most,
            false => self.exponents[self.root.variable],
        };
        let own = self.exponents[variable];
        own < self.tree.max_exponents[variable] && (variable < self.root.orbit_start || own < most)
    }

    /// Leaves out the multiples of the node by earlier variables.
    #[inline(always)]
    pub fn skip_subtree(&mut self) {
        let frame = &mut self.frames[self.depth];
        frame.tried = frame.viable;
    }

    /// Moves to the next node, if there is one.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S) -> Result<bool> {
        let (tree, stride) = (self.tree, self.tree.variables());
        // The next node multiplies the one at depth `from` by `variable`.
        let (from, variable, candidates) = loop {
            let (depth, frame) = (self.depth, self.node());
            let list = depth * stride;
            if frame.tried < frame.viable {
                self.frames[depth].tried += 1;
                self.depth += 1;
                if self.depth == self.frames.len() {
                    self.deepen()?;
                }
                let next = list + frame.tried;
                break (
                    depth,
                    self.lists[next] as usize,
                    next + 1..list + frame.choices,
                );
            }
            if self.degree + 1 < tree.max_degree
                && !contains::<WORDS>(self.set(), tree.weights[frame.variable])
                && self.allows(frame.variable)
            {
                break (depth, frame.variable, list..list + frame.choices);
            }
            self.degree -= u64::from(std::mem::take(&mut self.exponents[frame.variable]));
            self.depth -= 1;
            if self.depth == 0 {
                return Ok(false);
            }
        };
        self.exponents[variable] += 1;
        self.degree += 1;
        let lacking = tree
            .negated
            .apply::<WORDS>(variable, self.frames[from].lacking);
        let (mut choices, mut viable) = (0usize, 0usize);
        if self.degree + 1 < tree.max_degree {
            let (sets, words) = (&mut self.sets[..], tree.negated.words::<WORDS>());
            let depths = (from, self.depth);
            tree.negated
                .extend::<S, WORDS>(simd, variable, sets, depths, &mut self.scratch);
            let (set, lists) = (&sets[self.depth * words..][..words], &mut self.lists[..]);
            let first_viable = *tree.reach.get(lacking).unwrap_or(&0);
            let (weights, start) = (&tree.weights[..], self.depth * stride);
            // The hot loop. Neither count passes the number of variables.
            for i in candidates {
                let candidate = lists[i];
                lists[start.wrapping_add(choices)] = candidate;
                let free = !contains::<WORDS>(set, weights[candidate as usize]);
                choices = choices.wrapping_add(free.into());
                viable = viable.wrapping_add((free & (candidate >= first_viable)).into());
            }
        }
        self.frames[self.depth] = Frame {
            variable,
            lacking,
            choices,
            viable,
            tried: 0,
        };
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::super::super::tests::*;
    use super::super::sets::WIDE;
    use super::*;

    fn check<const WORDS: usize>(orders: &[u64], weights: &[i64]) {
        with_lattice(orders, weights, |lattice, control| {
            let group = lattice.group(control).unwrap();
            let tree = FreeTree::new(
                &group,
                group.weights.clone(),
                Query {
                    max_degree: 13,
                    ..Query::all(false)
                },
                control,
            )
            .unwrap();
            let (mut cursor, mut nodes) = (tree.cursor::<WORDS>().unwrap(), Vec::new());
            for variable in 0..3 {
                cursor.start(Root::new(variable, 0));
                while dispatch!(control.level(), simd => cursor.advance(simd)).unwrap() {
                    nodes.push(cursor.exponents.clone());
                }
            }
            nodes.sort();
            let mut expected = all_points(&[0; 3], &[12; 3]);
            expected.retain(|point| (1..=12).contains(&point.iter().sum::<u32>()));
            expected.retain(|point| {
                let divisors = all_points(&[0; 3], point);
                !divisors[1..]
                    .iter()
                    .any(|d| is_invariant(orders, weights, d))
            });
            assert_eq!(nodes, expected, "{orders:?} {weights:?}");
        });
    }

    #[test]
    fn the_nodes_are_the_zero_sum_free_monomials() {
        check::<1>(&[11], &[1, 3, 7]);
        check::<1>(&[4, 6], &[1, 0, 3, 0, 1, 2]);
        check::<2>(&[101], &[1, 37, 64]);
        check::<2>(&[9, 9], &[1, 0, 5, 0, 1, 7]);
        check::<4>(&[251], &[1, 77, 190]);
        check::<4>(&[8, 32], &[1, 0, 5, 0, 1, 23]);
        check::<WIDE>(&[601], &[1, 200, 450]);
        check::<8>(&[5, 10, 10], &[1, 0, 2, 0, 1, 4, 3, 7, 1]);
    }
}
