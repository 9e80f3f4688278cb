//! Turns a multigrading of a finite action into one grading, by Kronecker's substitution.
//!
//! The degrees of its numerator and denominator lie in a box, so they can be the digits of one
//! number. A positive grading as the first digit makes that number positive.

use super::fraction::Degree;
use super::grading::positive_sum;
use crate::Result;
use crate::cone::Cone;
use crate::exact::{Accumulator, Equation, Int};
use crate::run::Control;

pub(super) struct Packing {
    rank: usize,
    /// The rows whose sum is the first digit. The first of them needs no digit of its own.
    summed: std::ops::Range<usize>,
    /// For each other digit: its row, its least value and its radix.
    digits: Vec<(usize, i64, i64)>,
}

impl Packing {
    /// Packs the degrees of a block with several and no equation, unless the number is too long.
    pub fn pack(cone: &mut Cone, control: &Control) -> Result<Option<Self>> {
        let (n, rank) = (cone.dimension(), cone.degrees.len());
        let row = |e: &Equation| (0..n).map(|j| e.coefficient(j).word()).collect();
        let rows: Option<Vec<Vec<_>>> = cone.degrees.iter().map(row).collect();
        let Some(rows) = rows.filter(|_| rank > 1 && cone.equations.is_empty()) else {
            return Ok(None);
        };
        let mut sum = Accumulator::new(n, control);
        let order = |j| sum.order_of(&[(j, Int::ONE)], &cone.lattice.seeds);
        let orders = (0..n).map(order).collect::<Result<Vec<_>>>()?;
        let reach =
            |row: &mut dyn Iterator<Item = Int>| row.zip(&orders).map(|(d, o)| d * o).sum::<Int>();
        let (summed, first) = positive_sum(&rows).unwrap_or_else(|| (0..0, vec![1; n]));
        let (mut packed, mut digits) =
            (Vec::from_iter(first.into_iter().map(Int::from)), Vec::new());
        for i in (0..rank).filter(|&i| summed.is_empty() || i != summed.start) {
            control.poll()?;
            let least = reach(&mut rows[i].iter().map(|&degree| degree.min(0).into()));
            let radix =
                reach(&mut rows[i].iter().map(|&degree| degree.max(0).into())) - &least + Int::ONE;
            for (packed, &degree) in packed.iter_mut().zip(&rows[i]) {
                *packed = &*packed * &radix + Int::from(degree);
            }
            match (least.word(), radix.word()) {
                (Some(least), Some(radix)) if reach(&mut packed.iter().cloned()) < 1 << 61 => {
                    digits.push((i, least, radix));
                }
                _ => return Ok(None),
            }
        }
        cone.degrees.truncate(1);
        cone.degrees[0].terms = packed.into_iter().enumerate().rev().collect();
        Ok(Some(Self {
            rank,
            summed,
            digits,
        }))
    }

    pub fn unpack(&self, mut number: i64) -> Degree {
        let mut degree = Degree::from_elem(0, self.rank);
        for &(i, least, radix) in self.digits.iter().rev() {
            degree[i] = least + (number - least).rem_euclid(radix);
            number = (number - degree[i]) / radix;
        }
        if !self.summed.is_empty() {
            degree[self.summed.start] = number - degree[self.summed.clone()].iter().sum::<i64>();
        }
        degree
    }
}
