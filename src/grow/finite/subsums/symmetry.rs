//! Automorphisms of the group that permute the weights also permute the generators.
//!
//! Give a generator the last orbit of variables that it uses, and in that orbit the last variable
//! x of the largest exponent. Fix an automorphism for each x that takes the orbit's last variable
//! r to x. Then the generator is the image, under x's automorphism alone, of one in which no
//! variable of the orbit has a larger exponent than r. Only those are searched for, which saves a
//! factor near the orbit's size.

use std::cmp::Reverse;

use num_integer::Integer;

use super::tree::Root;
use crate::Result;
use crate::exact::{Group, is_prime};
use crate::run::{Buffer, Control};

/// The tables are quadratic in the variables.
pub(crate) const MAX_VARIABLES: usize = 1024;

/// The search's variables are the action's, renumbered so that each orbit is a range.
pub(super) struct Symmetry<'c> {
    /// The action's number for each variable.
    pub originals: Vec<usize>,
    /// One for each orbit, whose last variable is the root.
    pub roots: Vec<Root>,
    /// Row x is x's automorphism. It gives each variable's image, as the action numbers it.
    images: Buffer<'c, u16>,
    /// Row y is the set of the x in y's orbit whose automorphism takes y no later than x.
    not_later: Buffer<'c, u64>,
}

impl<'c> Symmetry<'c> {
    pub fn new(group: &Group, control: &'c Control) -> Result<Self> {
        let n = group.weights.len();
        let generators = automorphisms(group, control)?;
        // Breadth first from each orbit's representative, composing the automorphisms on the way.
        let mut maps = Buffer::filled(n * n, 0u16, control)?;
        let (mut orbits, mut seen) = (Vec::new(), vec![false; n]);
        let mut by_weight: Vec<_> = (0..n).collect();
        by_weight.sort_by_key(|&v| Reverse(group.weights[v]));
        for representative in by_weight {
            if std::mem::replace(&mut seen[representative], true) {
                continue;
            }
            (0..n).for_each(|v| maps[representative * n + v] = v as u16);
            let (mut orbit, mut next) = (vec![representative], 0);
            while let Some(&from) = orbit.get(next) {
                for generator in generators.chunks_exact(n) {
                    let to = usize::from(generator[from]);
                    if !std::mem::replace(&mut seen[to], true) {
                        (0..n).for_each(|v| {
                            maps[to * n + v] = generator[usize::from(maps[from * n + v])]
                        });
                        orbit.push(to);
                    }
                }
                next += 1;
            }
            orbit.sort_by_key(|&v| group.weights[v]);
            orbits.push(orbit);
        }
        // The last orbit's search has every variable, so it should be a large one. And the tree is
        // pruned best if the early variables fill a chain of subgroups of small index.
        orbits
            .sort_by_cached_key(|orbit| (prime_parts(group, group.weights[orbit[0]]), orbit.len()));
        let (mut originals, mut roots) = (Vec::new(), Vec::new());
        for orbit in orbits {
            let orbit_start = originals.len();
            originals.extend(orbit);
            roots.push(Root {
                orbit_start,
                ..Root::new(originals.len() - 1, 0)
            });
        }
        roots.reverse();

        let mut renumbered = vec![0; n];
        originals
            .iter()
            .enumerate()
            .for_each(|(v, &original)| renumbered[original] = v);
        let mut images = Buffer::new(control);
        for &x in &originals {
            images.extend(originals.iter().map(|&v| maps[x * n + v]))?;
        }
        let mut not_later = Buffer::filled(n * n.div_ceil(64), 0, control)?;
        for root in &roots {
            for x in root.orbit_start..=root.variable {
                for y in root.orbit_start..=root.variable {
                    let bit = u64::from(renumbered[usize::from(images[x * n + y])] <= x);
                    not_later[y * n.div_ceil(64) + x / 64] |= bit << (x % 64);
                }
            }
        }
        Ok(Self {
            originals,
            roots,
            images,
            not_later,
        })
    }

    /// Word `word` of the set of the x whose automorphism takes `tie` no later than x. A generator's
    /// image belongs to x if that is so for each variable of the orbit that has the root's exponent.
    #[inline(always)]
    pub fn canonical(&self, word: usize, tie: usize) -> u64 {
        let words = self.originals.len().div_ceil(64);
        // The table has at most 2^14 words.
        self.not_later[tie.wrapping_mul(words).wrapping_add(word)]
    }

    /// The image of each variable under the automorphism of x.
    #[inline(always)]
    pub fn images(&self, x: usize) -> &[u16] {
        &self.images[x * self.originals.len()..][..self.originals.len()]
    }
}

/// For each prime of the group, ascending, its power in the order of `element`.
fn prime_parts(group: &Group, element: usize) -> Vec<usize> {
    let (order, size) = (group.order(element), group.size());
    let primes = (2..=size).filter(|&p| size.is_multiple_of(p) && is_prime(p as u64));
    primes.map(|p| order.gcd(&p.pow(size.ilog(p)))).collect()
}

/// The permutations of the variables by those scalings and shears that keep the set of weights.
/// For all the weights of a group they have the orbits of the whole automorphism group.
fn automorphisms<'c>(group: &Group, control: &'c Control) -> Result<Buffer<'c, u16>> {
    let mut variable_of = vec![None; group.size()];
    group
        .weights
        .iter()
        .enumerate()
        .for_each(|(v, &g)| variable_of[g] = Some(v as u16));
    let coordinates = group
        .weights
        .iter()
        .map(|&g| group.coordinates(g).collect());
    let coordinates: Vec<Vec<_>> = coordinates.collect();
    let (mut permutations, rank) = (Buffer::new(control), group.orders.len());
    let mut try_map = |coordinate: &dyn Fn(&[usize], usize) -> usize| {
        let start = permutations.len();
        for weight in &coordinates {
            match variable_of[group.number((0..rank).map(|i| coordinate(weight, i)))] {
                Some(image) => permutations.push(image)?,
                None => {
                    permutations.truncate(start);
                    break;
                }
            }
        }
        control.poll()
    };
    let exponent = group.exponent();
    for unit in (2..exponent).filter(|unit| unit.gcd(&exponent) == 1) {
        try_map(&|weight, i| weight[i] * unit)?;
    }
    for (to, order) in group.orders.iter().enumerate() {
        for from in (0..rank).filter(|&from| from != to) {
            let factor = order / order.gcd(&group.orders[from]);
            try_map(&|weight, i| weight[i] + if i == to { factor * weight[from] } else { 0 })?;
        }
    }
    Ok(permutations)
}
