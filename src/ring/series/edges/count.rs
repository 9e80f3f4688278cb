//! What one edge adds to the count in each degree, modulo one prime.
//!
//! Take a generic linear form c on the exponents. Along the edge it is α + β·m + Σ γ_l·x_l, in the
//! degree m and the other nonbasic variables x. The edge adds the constant term in ε of
//!
//! e^((α + β·m)·ε) · F(target of m), where F(g) = Σ e^(ε·γ·x) over the x ≥ 0 whose element is g.
//!
//! F is built one variable at a time. With q = e^(γ_l·ε) and an element h of order o, the new F is
//! F′(g) = F(g) + q·F′(g − h). Round a cycle of h that closes up, to
//! F′(g) = Σ_(x<o) q^x·F(g − x·h) / (1 − q^o), which starts the cycle off. Each variable adds 1 to
//! the order of the pole in ε, so r variables need r + 1 coefficients.

use std::hash::{BuildHasher, RandomState};

use super::group::{Cycles, EdgeGroup};
use super::polyhedron::Vertex;
use crate::Result;
use crate::exact::Field;
use crate::run::{Buffer, Control, Worker};

/// A field, the form c in it, and the series that every edge needs.
pub(super) struct EdgeCounter {
    pub field: Field,
    form: Vec<u64>,
    /// 1/k, from k = 0, which has 0.
    reciprocals: Vec<u64>,
    /// The coefficients of e^x, of x/(e^x − 1), and of x times the derivative of the latter's logarithm.
    exponential: Vec<u64>,
    bernoulli: Vec<u64>,
    logarithm: Vec<u64>,
}

impl EdgeCounter {
    /// With a fresh random form. The counts do not depend on it.
    pub fn new(field: Field, vertex: &Vertex, worker: &mut Worker) -> Result<Self> {
        let (length, random) = (vertex.columns, RandomState::new());
        let variables = 0..vertex.basic.len() + length;
        let form = variables
            .map(|j| random.hash_one(j) % field.prime)
            .collect();
        let (mut reciprocals, mut exponential) = (vec![0, field.one], vec![field.one; 2]);
        for k in 2..=length.max(64) as u64 {
            // The prime is (prime / k)·k + prime % k.
            let quotient = field.of(-((field.prime / k) as i64));
            reciprocals.push(field.mul(quotient, reciprocals[(field.prime % k) as usize]));
            exponential.push(field.mul(exponential[k as usize - 1], reciprocals[k as usize]));
        }
        let mut bernoulli = vec![field.one];
        for k in 1..length {
            worker.spend(k)?;
            bernoulli.push(field.neg(field.convolve(&bernoulli, &exponential[2..k + 2])));
        }
        // It is 1 − x − x/(e^x − 1).
        let coefficient = |(k, &b): (usize, &u64)| match k {
            0 => 0,
            1 => b,
            _ => field.neg(b),
        };
        let logarithm = bernoulli.iter().enumerate().map(coefficient).collect();
        Ok(Self {
            field,
            form,
            reciprocals,
            exponential,
            bernoulli,
            logarithm,
        })
    }

    /// γ, β and α. `None` if the prime divides a lead.
    fn reduced_form(&self, edge: &Vertex, j: usize) -> Option<Vec<u64>> {
        let (field, columns) = (&self.field, edge.columns);
        let mut reduced: Vec<_> = edge
            .nonbasic
            .iter()
            .map(|&v| self.form[v])
            .chain([0])
            .collect();
        reduced[j] = 0;
        let rows = edge
            .basic
            .iter()
            .enumerate()
            .map(|(i, &v)| (edge.row(i), v));
        for (row, variable) in rows.chain([(edge.degree(), edge.nonbasic[j])]) {
            let known = self.reciprocals.get(row[columns + 1] as usize).copied();
            let times = field.mul(
                self.form[variable],
                known.or_else(|| field.invert(field.of(row[columns + 1])))?,
            );
            // Once more into the field's form, so that plain integers can multiply it.
            let times = field.of(times as i64);
            for (sum, &entry) in reduced
                .iter_mut()
                .zip(row)
                .filter(|(_, entry)| **entry != 0)
            {
                let term = field.mul(entry.unsigned_abs(), times);
                *sum = if entry < 0 {
                    field.sub(*sum, term)
                } else {
                    field.add(*sum, term)
                };
            }
        }
        reduced[j..columns].rotate_left(1);
        Some(reduced)
    }

    /// The coefficients of `series` at `x`·ε.
    fn at(&self, series: &[u64], x: u64, length: usize) -> Vec<u64> {
        let powers = std::iter::successors(Some(self.field.one), |&power| {
            Some(self.field.mul(power, x))
        });
        series[..length]
            .iter()
            .zip(powers)
            .map(|(&c, power)| self.field.mul(c, power))
            .collect()
    }

    /// For `residues` degrees from `first` on, the coefficients of the polynomial in m that the
    /// edge adds. `None` if the form or the prime is not generic, which is all but impossible.
    pub fn polynomials<'c>(
        &self,
        (edge, j): (&Vertex, usize),
        (group, cycles): (&EdgeGroup, &[Cycles]),
        (first, residues): (i64, usize),
        control: &'c Control,
        worker: &mut Worker,
    ) -> Result<Option<Buffer<'c, u64>>> {
        let (field, r, length) = (&self.field, group.variables(), group.variables() + 1);
        let Some(form) = self.reduced_form(edge, j) else {
            return Ok(None);
        };
        let mut orders = vec![1; r];
        cycles.iter().for_each(|&(l, order, _)| orders[l] = order);
        // 1/(1 − q^o) is x/(e^x − 1) at x = o·γ·ε, over −x. All the divisions are done here.
        let poles: Vec<_> = (0..r)
            .map(|l| field.mul(field.of(-(orders[l] as i64)), form[l]))
            .collect();
        let Some(scale) = field.invert(poles.iter().fold(field.one, |all, &x| field.mul(all, x)))
        else {
            return Ok(None);
        };
        // A variable of order 1 multiplies all of F alike, and so does e^(α·ε): add their logarithms.
        let plain: Vec<_> = (0..r)
            .filter(|&l| orders[l] == 1)
            .map(|l| form[l])
            .collect();
        let (mut powers, mut logarithm) = (plain.clone(), vec![0; length]);
        let mut sums = Buffer::filled(group.0.size() * length, 0, control)?;
        sums[0] = scale;
        for k in 1..length {
            worker.spend(3 * length)?;
            if self.logarithm[k] != 0 {
                let sum = powers.iter().fold(0, |sum, &x| field.add(sum, x));
                logarithm[k] = field.mul(sum, self.logarithm[k]);
            }
            powers
                .iter_mut()
                .zip(&plain)
                .for_each(|(power, &x)| *power = field.mul(*power, x));
            if k == 1 {
                logarithm[1] = field.add(logarithm[1], form[r + 1]);
            }
            sums[k] = field.mul(
                field.convolve(&sums[..k], &logarithm[1..=k]),
                self.reciprocals[k],
            );
        }

        let mut running = vec![0; length];
        for &(l, order, ref elements) in cycles {
            let q = self.at(&self.exponential, form[l], length);
            let closing = self.at(&self.bernoulli, field.neg(poles[l]), length);
            let place =
                |element: &u32| *element as usize * length..(*element as usize + 1) * length;
            for cycle in elements.chunks_exact(order) {
                running.copy_from_slice(&sums[place(&cycle[1])]);
                for element in cycle[2..].iter().chain(&cycle[..1]) {
                    worker.spend(length * (length + 4))?;
                    for (k, &own) in sums[place(element)].iter().enumerate().rev() {
                        running[k] = field.add(own, field.convolve(&running[..=k], &q[..=k]));
                    }
                }
                for (k, sum) in sums[place(&cycle[0])].iter_mut().enumerate() {
                    *sum = field.convolve(&running[..=k], &closing[..=k]);
                }
                for pair in cycle.windows(2) {
                    worker.spend(length * (length + 4))?;
                    let both = sums.get_disjoint_mut([place(&pair[0]), place(&pair[1])]);
                    let [earlier, own] = both.expect("a cycle's elements differ");
                    for k in (1..length).rev() {
                        let shifted = field.mul(own[k - 1], poles[l]);
                        own[k] = field.add(shifted, field.convolve(&earlier[..=k], &q[..=k]));
                    }
                    own[0] = earlier[0];
                }
            }
        }

        let growth = self.at(&self.exponential, form[r], length);
        let mut polynomials = Buffer::new(control);
        polynomials.reserve(residues * length)?;
        for target in group.targets(first).take(residues) {
            worker.spend(3 * length)?;
            let terms = sums[target * length..][..length].iter().rev().zip(&growth);
            polynomials.extend(terms.map(|(&sum, &factor)| field.mul(sum, factor)))?;
        }
        Ok(Some(polynomials))
    }
}
