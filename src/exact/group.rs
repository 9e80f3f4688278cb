//! A small finite abelian group, as a product of cyclic groups with numbered elements.

use num_integer::Integer;
use smallvec::SmallVec;

use super::diagonal::Congruence;
use super::int::Int;
use super::lattice::{Lattice, Seed};
use crate::run::Control;
use crate::{Result, limits};

impl Lattice {
    /// The group that the weights generate.
    pub fn group(&self, control: &Control) -> Result<Group> {
        let wide = |x: u64| Int::Word(x as i64);
        let seeds = self.seeds.iter().map(|seed| Seed {
            order: wide(seed.order),
            step: wide(seed.step),
            terms: seed.terms.iter().map(|&(j, e)| (j, wide(e))).collect(),
        });
        let seeds = seeds.collect();
        let factors = Lattice { seeds }.congruences(control)?;
        Group::new(factors, self.variables()).ok_or_else(limits::width_error)
    }
}

/// An element's number has its coordinates as digits, with the first factor's the lowest.
pub(crate) struct Group {
    /// The orders of the cyclic factors, descending.
    pub orders: SmallVec<[usize; 8]>,
    /// The element of each variable.
    pub weights: Vec<usize>,
}

impl Group {
    /// The group with a factor for each congruence, unless it has 2^31 elements or more.
    pub fn new(mut factors: Vec<Congruence>, variables: usize) -> Option<Self> {
        factors.sort_by(|a, b| b.0.cmp(&a.0));
        let (mut orders, mut weights, mut size) = (SmallVec::new(), vec![0; variables], 1i64);
        for (order, coordinates) in factors {
            let (order, unit) = (order.word()?, size);
            size = size.checked_mul(order).filter(|&size| size < 1 << 31)?;
            orders.push(order as usize);
            for (weight, coordinate) in weights.iter_mut().zip(coordinates) {
                *weight += (coordinate.word()? * unit) as usize;
            }
        }
        Some(Self { orders, weights })
    }

    pub fn size(&self) -> usize {
        self.orders.iter().product()
    }

    /// The least common multiple of the elements' orders.
    pub fn exponent(&self) -> usize {
        self.orders.iter().fold(1, |lcm, order| order.lcm(&lcm))
    }

    pub fn order(&self, element: usize) -> usize {
        let factors = self.coordinates(element).zip(&self.orders);
        factors.fold(1, |lcm, (x, order)| (order / order.gcd(&x)).lcm(&lcm))
    }

    pub fn coordinates(&self, element: usize) -> impl Iterator<Item = usize> + '_ {
        self.orders.iter().scan(element, |rest, order| {
            Some(std::mem::replace(rest, *rest / order) % order)
        })
    }

    /// The element with these coordinates, which need not be reduced.
    pub fn number(&self, coordinates: impl Iterator<Item = usize>) -> usize {
        let digits = coordinates.zip(&self.orders);
        let add = |(sum, unit), (x, order): (usize, &usize)| (sum + x % order * unit, unit * order);
        digits.fold((0, 1), add).0
    }

    pub fn add(&self, a: usize, b: usize) -> usize {
        let pairs = self.coordinates(a).zip(self.coordinates(b));
        self.number(pairs.map(|(a, b)| a + b))
    }

    pub fn times(&self, a: usize, times: i64) -> usize {
        let factors = self.coordinates(a).zip(&self.orders);
        self.number(factors.map(|(a, &order)| a * times.rem_euclid(order as i64) as usize))
    }

    /// The elements from `start` on, each the one before plus `step`. It takes no division.
    pub fn progression(&self, start: usize, step: usize) -> impl Iterator<Item = usize> {
        let digits = self.coordinates(start).zip(self.coordinates(step));
        let mut digits: SmallVec<[_; 4]> = digits.zip(&self.orders).collect();
        std::iter::repeat_with(move || {
            let mut number = 0;
            for ((digit, step), order) in digits.iter_mut().rev() {
                number = number * *order + *digit;
                *digit = (*digit + *step).min((*digit + *step).wrapping_sub(**order));
            }
            number
        })
    }
}
