//! Builds a table of seeds, by sparse elimination over the integers.
//!
//! Vectors are inserted one at a time. A vector whose last entry is a multiple of the step there
//! loses that multiple of the seed, and goes on. Otherwise Euclid's algorithm on the two gives a
//! seed with a smaller step, and a vector that ends earlier. Either move is unimodular, so the
//! table always spans just what was inserted.
//!
//! For the kernel of an action, the rows of the weights become extra variables after the real ones.
//! The vectors are each variable with its weight, and each row's order. The points that they span
//! with nothing on the extra variables are the invariant ones, and in a triangular basis those are
//! spanned by the seeds of the real variables. Mod p this is row reduction, and it stands in for
//! the paper's Algorithm 1.

use std::collections::BinaryHeap;

use super::int::Int;
use super::lattice::{Lattice, Seed, Terms, bytes};
use crate::run::{Control, Hold, Worker};
use crate::{Result, limits};

/// A sum of sparse vectors, which is read from its last entry down.
pub(crate) struct Accumulator<'c> {
    /// `Some` just at the variables in `listed`.
    entries: Vec<Option<Int>>,
    listed: BinaryHeap<usize>,
    worker: Worker<'c>,
}

impl<'c> Accumulator<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            entries: vec![None; variables],
            listed: BinaryHeap::new(),
            worker: control.worker(),
        }
    }

    pub fn add(&mut self, times: &Int, terms: &[(usize, Int)]) -> Result<()> {
        for (j, entry) in terms.iter().filter(|_| *times != 0) {
            let sum = self.entries[*j].get_or_insert_with(|| {
                self.listed.push(*j);
                Int::ZERO
            });
            *sum += times * entry;
            self.worker.spend(2 * sum.cost())?;
        }
        Ok(())
    }

    /// Takes out the last nonzero entry.
    fn pop(&mut self) -> Option<(usize, Int)> {
        let mut all = std::iter::from_fn(|| self.listed.pop());
        all.find_map(|j| self.entries[j].take().filter(|e| *e != 0).map(|e| (j, e)))
    }

    /// Takes out the last entry that is not a multiple of its variable's order, modulo that order.
    fn pop_modulo(&mut self, seeds: &[Seed<Int>]) -> Option<(usize, Int)> {
        std::iter::from_fn(|| self.pop()).find_map(|(j, entry)| {
            let order = &seeds[j].order;
            let entry = if *order > 0 { &entry % order } else { entry };
            (entry != 0).then_some((j, entry))
        })
    }

    /// Takes out the sum, less the multiples of `seeds` that bring each entry below its step.
    /// Vectors give the same result just when they differ by a point of the lattice.
    pub fn reduced(&mut self, seeds: &[Seed<Int>]) -> Result<Terms> {
        let mut terms = Terms::new();
        while let Some((j, mut entry)) = self.pop_modulo(seeds) {
            let Seed { step, .. } = &seeds[j];
            if *step > 0 {
                let times = &entry / step;
                entry = entry - &times * step;
                self.add(&-times, &seeds[j].terms)?;
            }
            terms.extend((entry != 0).then_some((j, entry)));
        }
        terms.shrink_to_fit();
        Ok(terms)
    }

    /// The least multiple of a vector that is in the lattice. Some multiple must be.
    pub fn order_of(&mut self, vector: &[(usize, Int)], seeds: &[Seed<Int>]) -> Result<Int> {
        let mut order = Int::ONE;
        self.add(&order, vector)?;
        loop {
            let terms = self.reduced(seeds)?;
            let Some((last, entry)) = terms.first() else {
                return Ok(order);
            };
            let factor = &seeds[*last].step / &seeds[*last].step.gcd(entry);
            self.add(&factor, &terms)?;
            order = order * factor;
        }
    }

    /// Takes out the sum, and adds it to the span of `seeds`.
    fn insert(&mut self, seeds: &mut [Seed<Int>], held: &mut Hold) -> Result<()> {
        while let Some((j, entry)) = self.pop_modulo(seeds) {
            let Seed { step, terms, .. } = &seeds[j];
            if *step == 1 || *step > 0 && &entry % step == 0 {
                self.add(&-(entry / step), terms)?;
                continue;
            }
            let rest: Terms = std::iter::from_fn(|| self.pop_modulo(seeds)).collect();
            let [gcd, x, y] = step.bezout(&entry);
            self.add(&x, terms)?;
            self.add(&y, &rest)?;
            let new = self.reduced(seeds)?;
            self.add(&(step / &gcd), &rest)?;
            self.add(&-(entry / &gcd), terms)?;
            held.recharge(bytes(terms), bytes(&new))?;
            (seeds[j].step, seeds[j].terms) = (gcd, new);
        }
        Ok(())
    }
}

/// The seed of a variable in a lattice of pure powers, where order 0 means none.
fn power(order: Int) -> Seed<Int> {
    let (step, terms) = (order.clone(), Terms::new());
    Seed { order, step, terms }
}

impl Lattice<Int> {
    /// The lattice of an action, whose `weights` come row after row. A character adds a last
    /// variable of the opposite weight, the *homogenizer*: the monomials of that character are the
    /// points where its exponent is 1.
    pub fn kernel(
        (orders, real, weights): (&[u64], usize, &[i64]),
        character: Option<&[i64]>,
        control: &Control,
    ) -> Result<Self> {
        let variables = real + usize::from(character.is_some());
        let each = size_of::<(Seed<Int>, Terms, Int)>();
        let mut held = control.hold(((variables + orders.len()) * each) as u64)?;
        let mut columns = vec![Terms::new(); variables];
        let mut sum = Accumulator::new(variables + orders.len(), control);
        for i in 0..orders.len() {
            sum.worker.spend(variables)?;
            let row = weights[i * real..][..real].iter().enumerate();
            let row = row.filter(|(_, w)| **w != 0).map(|(j, &w)| (j, w.into()));
            let last = character.map(|character| (real, -Int::from(character[i])));
            let pushed = row
                .chain(last)
                .map(|(j, w)| columns[j].push((variables + i, w)));
            held.charge((2 * pushed.count() * size_of::<(usize, Int)>()) as u64)?;
        }
        let order = |i: usize| Int::Word(orders[i] as i64);
        let mut seeds = Vec::with_capacity(variables + orders.len());
        seeds.resize(variables, power(Int::ZERO));
        seeds.extend((0..orders.len()).map(|i| power(order(i))));
        for (j, column) in columns.into_iter().enumerate() {
            let lcm = |lcm: Int, (i, weight): &(usize, Int)| {
                let (multiple, order) = (&lcm * weight, order(i - variables));
                if multiple == 0 || order > 0 && &multiple % &order == 0 {
                    return lcm;
                }
                lcm * (&order / order.gcd(&multiple))
            };
            seeds[j] = power(column.iter().fold(Int::ONE, lcm));
            sum.add(&Int::ONE, &column)?;
            sum.add(&Int::ONE, &[(j, Int::ONE)])?;
            sum.insert(&mut seeds, &mut held)?;
        }
        seeds.truncate(variables);
        Ok(Self { seeds })
    }

    /// A lattice of finite index, in machine words and with every order worked out.
    pub fn narrow(&self, control: &Control) -> Result<Lattice> {
        let word = |x: &Int| x.word().map(|x| x as u64).ok_or_else(limits::width_error);
        let mut sum = Accumulator::new(self.variables(), control);
        let mut seeds = Vec::with_capacity(self.variables());
        for (j, seed) in self.seeds.iter().enumerate() {
            let order = match seed.order > 0 {
                true => word(&seed.order)?,
                false => word(&sum.order_of(&[(j, Int::ONE)], &self.seeds)?)?,
            };
            let terms = seed.terms.iter().map(|(k, entry)| Ok((*k, word(entry)?)));
            let (step, terms) = (word(&seed.step)?, terms.collect::<Result<_>>()?);
            seeds.push(Seed { order, step, terms });
        }
        Ok(Lattice { seeds })
    }

    /// The span of some vectors, and of `modulus` times each unit vector.
    pub fn span(
        vectors: impl Iterator<Item = Terms>,
        variables: usize,
        modulus: u64,
        control: &Control,
    ) -> Result<Self> {
        let mut held = control.hold((variables * size_of::<(Seed<Int>, Int)>()) as u64)?;
        let mut seeds = vec![power(Int::Word(modulus as i64)); variables];
        let mut sum = Accumulator::new(variables, control);
        for vector in vectors {
            sum.worker.spend(variables)?;
            sum.add(&Int::ONE, &vector)?;
            sum.insert(&mut seeds, &mut held)?;
        }
        // A step may have fallen since a later seed was reduced by it.
        for j in 0..variables {
            sum.add(&Int::ONE, &seeds[j].terms)?;
            seeds[j].terms = sum.reduced(&seeds)?;
        }
        seeds.iter_mut().for_each(|seed| seed.order = Int::ZERO);
        Ok(Self { seeds })
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Action, Options};

    fn actions() -> impl Strategy<Value = Action> {
        let order = prop::sample::select(vec![0u64, 0, 1, 2, 4, 6, 9, (1 << 31) - 1]);
        (vec(order, 0..5), 1..8usize).prop_flat_map(|(orders, n)| {
            let weight = prop_oneof![4 => -2..=2i64, 2 => -50..50i64, 1 => any::<i64>()];
            vec(weight, orders.len() * n).prop_map(move |w| Action::new(&orders, n, &w).unwrap())
        })
    }

    fn check(action: &Action, times: i64, control: &Control) -> Result<()> {
        let (lattice, n) = (action.lattice(None, control)?, action.variables());
        for (j, seed) in lattice.seeds.iter().enumerate() {
            for (i, &order) in action.orders().iter().enumerate() {
                let terms = lattice
                    .entries(j)
                    .map(|(k, e)| &*e.big() * action.row(i)[k]);
                let weight: num_bigint::BigInt = terms.sum();
                assert_eq!(if order > 0 { weight % order } else { weight }, 0.into());
            }
            for (k, entry) in &seed.terms {
                let step = &lattice.seeds[*k].step;
                assert!(*k < j && (*step == 0 || *entry > 0 && entry < step));
            }
        }
        // Another basis, in another order, has the same table.
        let mixed = (0..n).rev().map(|j| {
            let later = (j + 1..n).flat_map(|k| lattice.entries(k));
            let later = later.map(|(k, e)| (k, &e * &Int::Word(times)));
            lattice.entries(j).chain(later).collect()
        });
        let again = Lattice::span(mixed, n, 0, control)?;
        for (a, b) in again.seeds.iter().zip(&lattice.seeds) {
            assert_eq!((&a.step, &a.terms), (&b.step, &b.terms));
        }
        // Orders read from the table are those read from the weights.
        if action.is_finite() {
            assert_eq!(again.narrow(control), lattice.narrow(control));
        }
        Ok(())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(500)
        })]

        #[test]
        fn a_table_is_invariant_reduced_and_unique(action in actions(), times in -3..=3i64) {
            Options::new().run(|control| check(&action, times, control)).unwrap();
        }
    }
}
