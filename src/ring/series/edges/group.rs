//! The finite group of an edge: the congruences on its nonbasic variables and on the degree.

use num_integer::Integer;

use super::super::poles::Poles;
use super::polyhedron::Vertex;
use crate::Result;
use crate::exact::{Group, Int, diagonalize};
use crate::run::{Buffer, Control, Worker};

/// A variable, the order of its element, and the subgroup that it and the earlier ones generate, one
/// cycle of its element after another.
pub(super) type Cycles<'c> = (usize, usize, Buffer<'c, u32>);

/// Its weights are those of the variables, which generate it, then the degree's and the constant's.
/// A point is in the lattice when the combination of them that it gives is 0.
pub(super) struct EdgeGroup(pub Group);

impl EdgeGroup {
    /// From an edge whose degree is in column `j`. `None` if the group has 2^31 elements or more.
    pub fn of(edge: &Vertex, j: usize, worker: &mut Worker) -> Result<Option<Self>> {
        let (columns, lead) = (edge.columns, |row: &[i64]| Int::from(row[edge.columns + 1]));
        let rows = (0..edge.rows() - 1).map(|i| edge.row(i));
        let rows = rows.filter(|row| lead(row) > 1);
        let exponent = rows.clone().fold(Int::ONE, |lcm, row| lcm.lcm(&lead(row)));
        let scaled = |row: &[i64]| {
            let order = (0..j).chain(j + 1..columns).chain([j, columns]);
            let scale = &exponent / lead(row);
            order
                .map(|l| Int::from(row[l]) % lead(row) * &scale)
                .collect()
        };
        let mut matrix: Vec<Vec<_>> = rows.map(scaled).collect();
        let divisors = diagonalize(&mut matrix, columns - 1, &exponent, worker)?;
        let factors = divisors
            .iter()
            .zip(matrix)
            .filter(|(divisor, _)| **divisor < exponent);
        let factors = factors.map(|(divisor, row)| {
            (
                &exponent / divisor,
                row.iter().map(|x| x / divisor).collect(),
            )
        });
        Ok(Group::new(factors.collect(), columns + 1).map(Self))
    }

    pub fn variables(&self) -> usize {
        self.0.weights.len() - 2
    }

    /// The order of the degree's element.
    pub fn period(&self) -> i64 {
        self.0.order(self.0.weights[self.variables()]) as i64
    }

    /// What the variables must add up to, in each degree from `first` on.
    pub fn targets(&self, first: i64) -> impl Iterator<Item = usize> {
        let (group, r) = (&self.0, self.variables());
        let start = group.add(group.times(group.weights[r], first), group.weights[r + 1]);
        group.progression(group.times(start, -1), group.times(group.weights[r], -1))
    }

    /// For each variable whose element is not 0.
    pub fn cycles<'c>(&self, control: &'c Control, worker: &mut Worker) -> Result<Vec<Cycles<'c>>> {
        let (group, mut all) = (&self.0, Vec::<Cycles>::new());
        // Small orders first, so that the subgroups grow late.
        let moving = (0..self.variables()).filter(|&l| group.weights[l] != 0);
        let mut orders = Vec::from_iter(moving.map(|l| (group.order(group.weights[l]), l)));
        orders.sort_unstable();
        for (order, l) in orders {
            let mut cycles = Buffer::new(control);
            let mut met = Buffer::filled(group.size(), false, control)?;
            for &start in all.last().map_or(&[0][..], |earlier| &earlier.2) {
                if !met[start as usize] {
                    for element in group
                        .progression(start as usize, group.weights[l])
                        .take(order)
                    {
                        worker.spend(10)?;
                        met[element] = true;
                        cycles.push(element as u32)?;
                    }
                }
            }
            all.push((l, order, cycles));
        }
        Ok(all)
    }

    /// Records a bound on the poles of this edge's series.
    ///
    /// By Fourier inversion the count in degree m is a sum over the characters ψ of the group, of
    /// ψ(degree's element)^m times a polynomial in m. Its degree is at most the number of variables
    /// on which ψ is 1, and the pole at that root of unity has an order greater by 1.
    pub fn add_poles(&self, poles: &mut Poles, worker: &mut Worker) -> Result<()> {
        let (group, r, exponent) = (&self.0, self.variables(), self.0.exponent());
        let mut steps = vec![Vec::new(); group.orders.len()];
        for &weight in &group.weights[..=r] {
            for ((step, x), order) in steps
                .iter_mut()
                .zip(group.coordinates(weight))
                .zip(&group.orders)
            {
                step.push((x * (exponent / order)) as u32);
            }
        }
        let (mut values, mut digits) = (vec![0u32; r + 1], vec![0; steps.len()]);
        poles.raise(self.period() as u64, 1);
        for _ in 0..group.size() {
            worker.spend(5 + r)?;
            let ones = values[..r].iter().filter(|&&value| value == 0).count();
            if ones > 0 {
                let root = exponent / exponent.gcd(&(values[r] as usize));
                poles.raise(root as u64, ones + 1);
            }
            for ((digit, order), step) in digits.iter_mut().zip(&group.orders).zip(&steps) {
                for (value, step) in values.iter_mut().zip(step) {
                    *value = (*value + step).min((*value + step).wrapping_sub(exponent as u32));
                }
                *digit = (*digit + 1) % order;
                if *digit > 0 {
                    break;
                }
            }
        }
        Ok(())
    }
}
