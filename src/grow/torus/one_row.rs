//! Growth by subsums for one torus row. In: the weights. Out: each generator once, and none is
//! kept, so this streams, counts and shards in constant memory.
//!
//! Write a generator's weights in one fixed order: while the sum so far is positive take a negative
//! weight, and otherwise a positive one, each side from its largest down. For weights (3, 1, −2),
//! x1·x2·x3² is written 3, −2, −2, 1. The side that is called for is never used up, since the whole
//! sum is 0. So every generator is a path in the tree of such sequences, and just one.
//!
//! No part of a generator sums to 0. So a node keeps its subsums as a bitset, and may take the
//! weight g only if −g is not among them. The exception is the g that makes the whole sum 0, and
//! that gives a generator: of two complementary parts that summed to 0, one would lack g.
//!
//! With a character the sum starts at its negative, which is no subsum, and there is no exception.

use crate::Result;
use crate::exact::{Int, Tableau};
use crate::grow::tree::{Tree, Visit};
use crate::problem::{Part, Query};
use crate::run::{Buffer, Control};

const POSITIVE: usize = 0;
const NEGATIVE: usize = 1;

/// A sequence of weights.
#[derive(Clone, Copy, Default)]
struct Sequence {
    sum: i64,
    /// The place on each side that later weights start from.
    next: [usize; 2],
    /// The variable of its last weight.
    variable: usize,
    /// Its subsums are the bits of `sets[set..set + words]`, less `zero`; `top` is the last bit.
    set: usize,
    words: usize,
    zero: usize,
    top: usize,
    /// Its children's places, on the side that its sum calls for, start here in `choices`.
    choices: usize,
    children: usize,
}

pub(super) struct OneRow<'c> {
    weights: Vec<i64>,
    query: Query<'c>,
    /// The sizes of each side's weights, descending, with their variables.
    sides: [Vec<(usize, usize)>; 2],
    exponents: Vec<u32>,
    path: Buffer<'c, Sequence>,
    sets: Buffer<'c, u64>,
    choices: Buffer<'c, u32>,
}

impl<'c> OneRow<'c> {
    /// None unless the lattice is the kernel of one row, with small weights.
    pub fn of(
        Part { lattice, query, .. }: &Part<'c>,
        control: &'c Control,
    ) -> Result<Option<Self>> {
        let steps = lattice.seeds.iter().map(|seed| &seed.step);
        if steps.clone().filter(|step| **step == 0).count() != 1 {
            return Ok(None);
        }
        let equation = Tableau::new(lattice, control)?.equations.remove(0);
        // A finite factor would make the index of the projection larger than the equation does.
        let index = steps
            .filter(|step| **step > 1)
            .fold(Int::ONE, |all, step| all * step);
        if index != equation.lead || equation.terms.len() + 1 < lattice.variables() {
            return Ok(None);
        }
        let weights = equation
            .into_terms()
            .into_iter()
            .rev()
            .map(|term| term.1.word());
        let weights = Option::<Vec<_>>::from_iter(weights).filter(|all| Self::fits(all, *query));
        Ok(weights.map(|weights| Self::new(weights, *query, control)))
    }

    /// Whether the bitsets of the longest path take little memory. A sum never repeats on a path,
    /// and once it has changed sign it stays between the least weight and the greatest.
    fn fits(weights: &[i64], query: Query) -> bool {
        const BITS: f64 = (32 << 23) as f64;
        let (real, start) = weights.split_at(weights.len() - usize::from(query.inhomogeneous));
        let largest = |weights: &[i64], sign: f64| {
            weights
                .iter()
                .fold(0.0, |most, &w| f64::max(most, sign * w as f64))
        };
        let (positive, negative) = (largest(real, 1.0), largest(real, -1.0));
        let start = largest(start, 1.0) + largest(start, -1.0);
        let depth = (positive + negative + start)
            .min(query.max_degree as f64)
            .max(1.0);
        let range = (depth * positive.max(negative))
            .min(start + 2.0 * positive * negative + positive + negative);
        depth * range / 2.0 + start <= BITS
    }

    /// The weights are distinct and not 0, and [fit](Self::fits). The homogenizer's is the last.
    fn new(weights: Vec<i64>, query: Query<'c>, control: &'c Control) -> Self {
        let mut sides = [Vec::new(), Vec::new()];
        let real = weights.len() - usize::from(query.inhomogeneous);
        for (variable, &weight) in weights[..real].iter().enumerate() {
            sides[usize::from(weight < 0)].push((weight.unsigned_abs() as usize, variable));
        }
        sides
            .iter_mut()
            .for_each(|side| side.sort_unstable_by(|a, b| b.cmp(a)));
        let mut exponents = vec![0; weights.len()];
        exponents[real..].fill(1);
        Self {
            weights,
            query,
            sides,
            exponents,
            path: Buffer::new(control),
            sets: Buffer::new(control),
            choices: Buffer::new(control),
        }
    }

    /// The parent with one more weight. Counted from the least subsum, either sign shifts up.
    #[inline(always)]
    fn extend(&mut self, parent: Sequence, child: usize) -> Result<Sequence> {
        let side = usize::from(parent.sum > 0);
        let place = self.choices[parent.choices + child] as usize;
        let (size, variable) = self.sides[side][place];
        let mut node = Sequence {
            sum: parent.sum + self.weights[variable],
            variable,
            set: parent.set + parent.words,
            words: (parent.top + size) / 64 + 1,
            zero: parent.zero + side * size,
            top: parent.top + size,
            choices: parent.choices + parent.children,
            ..parent
        };
        node.next[side] = place;
        self.exponents[variable] += 1;
        if self.sets.len() < node.set + node.words + 1 {
            self.sets.resize(node.set + node.words + 1, 0)?;
        }
        let (old, new) = self.sets[parent.set..].split_at_mut(parent.words);
        let word = |i: usize| *old.get(i).unwrap_or(&0);
        let (whole, bits) = (size / 64, size as u32 % 64);
        for (i, new) in new[..node.words].iter_mut().enumerate() {
            let from = i.wrapping_sub(whole);
            *new = word(i) | word(from) << bits | word(from.wrapping_sub(1)) >> 1 >> (63 - bits);
        }
        Ok(node)
    }
}

impl Tree for OneRow<'_> {
    fn variables(&self) -> usize {
        self.weights.len()
    }

    fn duplicate(&self) -> Result<Self> {
        Ok(Self::new(
            self.weights.clone(),
            self.query,
            self.path.control,
        ))
    }

    #[inline(always)]
    fn enter(&mut self, depth: usize, child: u64, visit: &mut Visit) -> Result<u64> {
        for left in self.path.iter().skip(depth.max(1)) {
            self.exponents[left.variable] -= 1;
        }
        self.path.truncate(depth);
        let Query {
            inhomogeneous,
            max_degree,
            ..
        } = self.query;
        let mut node = match self.path.last() {
            Some(&parent) => self.extend(parent, child as usize)?,
            None => {
                self.sets.truncate(0);
                self.sets.push(1)?;
                let sum = self.weights[self.weights.len() - 1] * i64::from(inhomogeneous);
                Sequence {
                    sum,
                    words: 1,
                    ..Sequence::default()
                }
            }
        };
        let side = if node.sum > 0 { NEGATIVE } else { POSITIVE };
        let room = max_degree.saturating_sub(depth as u64 + u64::from(inhomogeneous));
        let (weights, first) = (&self.sides[side], node.next[side]);
        if self.choices.len() < node.choices + weights.len() {
            self.choices.resize(node.choices + weights.len(), 0)?;
        }
        let set = &self.sets[node.set..][..node.words];
        let choices = &mut self.choices[node.choices..];
        let lacking = node.sum.unsigned_abs();
        // What is left after a weight must be made up within the degree bound.
        let other = self.sides[1 - side]
            .get(node.next[1 - side])
            .map_or(0, |w| w.0 as u64);
        let most = lacking.saturating_add(room.saturating_sub(1).saturating_mul(other));
        node.children = 0;
        for (place, &(size, variable)) in weights.iter().enumerate().skip(first) {
            if (size as u64).saturating_mul(room) < lacking.max(1) {
                break;
            } else if self.exponents[variable] >= self.query.max_exponent(variable) {
                continue;
            }
            let bit = [node.zero.wrapping_sub(size), node.zero + size][side];
            let free = set
                .get(bit / 64)
                .is_none_or(|word| word >> (bit % 64) & 1 == 0);
            if size as u64 != lacking {
                choices[node.children] = place as u32;
                node.children += usize::from(free & (size as u64 <= most));
            } else if (free || !inhomogeneous) && visit.wants(1) {
                let row = visit.add()?;
                row.copy_from_slice(&self.exponents);
                row[variable] += 1;
            }
        }
        visit.spend(20 + 4 * node.words + 2 * (weights.len() - first))?;
        self.path.push(node)?;
        Ok(node.children as u64)
    }
}
