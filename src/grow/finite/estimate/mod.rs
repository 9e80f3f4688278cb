//! Estimates how long each walk would take: first the sizes of the searches, then their costs.
//!
//! The [zero-sum-free monomials](super::free) give the size of the subsum walk's tree, and the
//! number of generators. Where the lattice is [sparse near 0](boxes::volume_near_zero), or a
//! [`sample`](boxes::sample) of the kernel shows another number, the weights are not random, and
//! what was seen is believed.
//!
//! Shards depend on these figures, so they use only arithmetic that IEEE 754 rounds in one way.

use super::divisors::without_clusters;
use super::free::free_monomials;
use super::kernel::Kernel;
use super::subsums::{self, Plan, Shortcut};
use super::{boxes, combinations};
use crate::exact::Lattice;
use crate::problem::Query;
use crate::run::Control;
use crate::{Result, limits};

#[cfg(test)]
mod fit;

/// The constants of each walk's cost, in nanoseconds but for a few factors. The functions that
/// take them name them. `benches/fit.sh` fits them all again. If they change, so must
/// [`SPLIT`](crate::grow::SPLIT).
pub(super) const COMBINATIONS: [f64; 6] = [0.0133, 29.2, 33.3, 0.0432, 0.0226, 600.0];
pub(super) const SUBSUMS: [f64; 8] = [108.0, 0.4, 2.49, 0.175, 5.51, 15.2, 0.595, 2.0];
pub(super) const BOXES: [f64; 4] = [360.0, 1.16, 0.0024, 0.191];

#[derive(Clone, Copy)]
pub(super) struct KernelSizes {
    /// The points that a pass steps through, times the columns that give their degrees.
    additions: f64,
    /// The points under the degree bound, and the vectors in each.
    tested: f64,
    width: f64,
    /// About the most divisors that a point is compared with.
    most_compared: f64,
}

impl KernelSizes {
    /// Unless an exponent is too large for the kernel.
    pub fn of(lattice: &Lattice, query: Query) -> Option<Self> {
        let seeds = &lattice.seeds[..lattice.variables() - usize::from(query.inhomogeneous)];
        if seeds
            .iter()
            .any(|seed| seed.order > limits::EXPONENT.into())
        {
            return None;
        }
        let radices = (0..lattice.variables()).map(|j| Kernel::radix(lattice, query, j));
        let all = radices.product::<f64>();
        let points = Kernel::size(lattice, query).min(1e290);
        // The degrees are about normal, and this curve is near enough to their distribution.
        let (mean, deviation) = combinations::degrees(lattice, query);
        let z = (query.max_degree as f64 - mean) / deviation.max(0.5);
        let base = (1.0 - z / 8.0).max(0.0);
        let odds = (0..14).fold(1.0, |power, _| power * base);
        Some(Self {
            additions: points * (lattice.pivots().count() + 2) as f64,
            tested: (all.min(1e290) / (1.0 + odds)).min(points),
            width: lattice.variables().div_ceil(8) as f64,
            most_compared: without_clusters(lattice.variables()) as f64,
        })
    }

    pub fn cost(
        &self,
        generators: f64,
        [halves, low]: [f64; 2],
        &[addition, test, output, scan, pair, store]: &[f64; 6],
    ) -> f64 {
        // A generator is compared with those of half its degree, unless they are in clusters.
        let compared = (halves * generators).min(self.most_compared);
        let each = output + scan * generators.sqrt() + pair * compared + store * low;
        self.additions * addition + (self.tested * test + generators * each) * self.width
    }
}

/// What the costs depend on.
pub(super) struct Sizes {
    variables: usize,
    /// Whether the question treats all the variables alike.
    is_even: bool,
    pub group: f64,
    pivots: f64,
    kernel: Option<KernelSizes>,
    pub generators: f64,
    /// The share of their pairs in which the first has at most half the degree, as far as was seen.
    halves: f64,
    /// The share of them below half the kernel's mean degree, which the combinations keep as divisors.
    low: f64,
    /// How many times as many generators there are as `trees` assumes.
    excess: f64,
    /// The generators that random weights would give; and the points that boxes would meet among
    /// them, were there no degree bound to stop at.
    random: f64,
    met: f64,
    max_degree: u64,
    /// [`free_monomials`] from the first variable on, and from the last, if the group is small.
    trees: Option<[Vec<f64>; 2]>,
}

impl Sizes {
    pub fn of(lattice: &Lattice, query: Query, control: &Control) -> Result<Self> {
        let (group, n) = (lattice.group_order(), lattice.variables());
        let variables = n - usize::from(query.inhomogeneous);
        let trees = (group <= subsums::MAX_GROUP).then(|| {
            let first = free_monomials(radices(lattice, query), group, query.max_degree - 1);
            let last = free_monomials(radices(lattice, query).rev(), group, query.max_degree - 1);
            [first, last]
        });
        let mut sizes = Self {
            variables,
            is_even: !query.inhomogeneous && query.max_exponents.windows(2).all(|e| e[0] == e[1]),
            group,
            pivots: lattice.pivots().count() as f64,
            kernel: KernelSizes::of(lattice, query),
            generators: 1.0,
            halves: 0.0,
            low: 0.0,
            excess: 1.0,
            random: 1.0,
            met: 1.0,
            max_degree: query.max_degree,
            trees,
        };
        if sizes.trees.is_none() && variables > boxes::MAX_VARIABLES {
            return Ok(sizes);
        }
        // The invariants that divide an invariant come in pairs, which halves the chance of one.
        let pairs = if query.inhomogeneous { 1.0 } else { 2.0 };
        let generators = |reach: f64| {
            let free = free_monomials(radices(lattice, query), pairs * reach, query.max_degree);
            1.0 + free[variables] / group
        };
        let random = generators(group);
        (sizes.generators, sizes.random) = (random, random);
        sizes.met =
            free_monomials(radices(lattice, query), 2.0 * group, u64::MAX)[variables] / group;
        // Boxes suffers most from many generators, so the look is worth its cost where that may win.
        let subsums = sizes.subsums(&SUBSUMS).map(|(cost, _)| cost);
        let other = subsums
            .into_iter()
            .chain(sizes.combinations(&COMBINATIONS))
            .reduce(f64::min);
        if sizes
            .boxes(&BOXES)
            .zip(other)
            .is_some_and(|(boxes, other)| boxes < other)
        {
            let reach = boxes::volume_near_zero(lattice, query, control)?;
            let reach = reach.filter(|&reach| reach > 2.0 * group && !query.inhomogeneous);
            sizes.generators = reach.map_or(random, generators);
        }
        if let Some(cost) = sizes.combinations(&COMBINATIONS) {
            // A sample may cost a small part of the walk that it speaks for, but not far more than
            // the other walk would.
            let other = subsums
                .into_iter()
                .chain(sizes.boxes(&BOXES))
                .fold(cost, f64::min);
            let budget = (cost / 20.0).min(1e5 + other / 10.0);
            let (degrees, tried) = boxes::sample(lattice, query, budget, control)?;
            let below = |&d: &u64| degrees.iter().filter(|&&e| 2 * e <= d).count();
            sizes.halves = degrees.iter().map(below).sum::<usize>() as f64
                / degrees.len().pow(2).max(1) as f64;
            let mean = combinations::degrees(lattice, query)
                .0
                .min(query.max_degree as f64);
            sizes.low = below(&(mean as u64)) as f64 / degrees.len().max(1) as f64;
            let all: f64 = (0..variables)
                .map(|j| Kernel::radix(lattice, query, j))
                .product();
            // The model stands if the sample could well have come from it.
            let (found, each) = (degrees.len() as f64, all / tried as f64);
            if tried > 0 && (sizes.generators / each - found).abs() > 1.0 + found.sqrt() / 2.0 {
                sizes.generators = found.max(1.0) * each;
            }
        }
        sizes.excess = sizes.generators / random;
        sizes.measure_trees(lattice, query, control)?;
        Ok(sizes)
    }

    /// Where the weights are far from random, the excess says little of the subsum walk's trees.
    /// They are then measured, for a small part of the cheapest walk's cost.
    fn measure_trees(&mut self, lattice: &Lattice, query: Query, control: &Control) -> Result<()> {
        let Some((subsums, _)) = self.subsums(&SUBSUMS).filter(|_| self.excess > 8.0) else {
            return Ok(());
        };
        let others = [self.combinations(&COMBINATIONS), self.boxes(&BOXES)];
        let least = others.into_iter().flatten().fold(subsums, f64::min);
        // Without the excess, the cost is surely too low.
        if subsums / self.excess.sqrt() > least || least < 1e7 {
            return Ok(());
        }
        let mut variables: Vec<_> = (0..lattice.variables()).collect();
        let measure =
            |some: &[usize]| boxes::free_by_paths(lattice, query, some, least / 30.0, control);
        let first = measure(&variables[..variables.len() - 1])?;
        variables.reverse();
        if let Some((mut first, last)) = first.zip(measure(&variables)?) {
            first.push(last[variables.len()]);
            (self.trees, self.excess) = (Some([first, last]), 1.0);
        }
        Ok(())
    }

    pub fn combinations(&self, constants: &[f64; 6]) -> Option<f64> {
        Some(
            self.kernel?
                .cost(self.generators, [self.halves, self.low], constants),
        )
    }

    pub fn subsums(&self, constants: &[f64; 8]) -> Option<(f64, Plan)> {
        let &[
            node,
            narrow_shift,
            wide_shift,
            word,
            entry,
            entry_word,
            pair,
            element,
        ] = constants;
        let [first, last] = self.trees.as_ref()?;
        let (size, n) = (self.group, first.len() - 1);
        let words = subsums::words(size as usize) as f64;
        let shift = if words > 2.0 {
            wide_shift + word * words
        } else {
            narrow_shift
        };
        let node = node + self.pivots * shift;
        // The table and the tree share the growth, since they meet in the middle.
        let total = |search: f64| element * size + search * self.excess.sqrt();
        let dense = n as f64 > 0.6 * size && (10..=subsums::MAX_SYMMETRIC_VARIABLES).contains(&n);
        if dense && self.is_even {
            return Some((
                total(first[n] * node),
                (Shortcut::Symmetry, first[n] * 10.0),
            ));
        }
        let cost = |p: usize| {
            let (table, nodes) = (first[p], last[n - p]);
            table * (2.0 * node + entry + entry_word * words) + nodes * (node + pair * table / size)
        };
        let fits = |&p: &usize| 1.5 * first[p] <= subsums::cofactor_capacity(size as usize) as f64;
        let best = (0..n)
            .take_while(fits)
            .min_by(|&p, &q| cost(p).total_cmp(&cost(q)))?;
        Some((
            total(cost(best)),
            (Shortcut::Cofactors(best), cost(best) / node),
        ))
    }

    pub fn boxes(&self, &[generator, growth, list, stretch]: &[f64; 4]) -> Option<f64> {
        let n = self.variables;
        let each = (0..n).fold(generator, |cost, _| cost * growth);
        let lists = 1.0 + list * self.generators.sqrt().min(400.0);
        // Boxes reach past the degree bound.
        let beyond = (1.0 + stretch) * self.max_degree as f64 + 1.0;
        let below = (1..=n).fold(1.0, |count, m| {
            f64::min(count * (1.0 + beyond / m as f64), 1e290)
        });
        let overhang = ((1.0 + self.met.min(below / self.group)) / self.random).max(1.0);
        (n <= boxes::MAX_VARIABLES).then_some((self.generators + 3.0) * each * lists * overhang)
    }
}

/// How many exponents each variable can have in a zero-sum-free monomial.
fn radices(lattice: &Lattice, query: Query) -> impl DoubleEndedIterator<Item = (u64, u64)> {
    let is_homogenizer = move |j: usize| query.inhomogeneous && j + 1 == lattice.variables();
    let seeds = lattice.seeds.iter().enumerate();
    seeds.map(move |(j, r)| {
        if is_homogenizer(j) {
            (1, 2)
        } else {
            (0, query.radix(j, r.order).min(query.max_degree + 1))
        }
    })
}
