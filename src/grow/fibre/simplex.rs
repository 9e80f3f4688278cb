//! Bounds the last coefficient of a combination u = Σ μ_i·v_i that lies in a box, by the dual
//! simplex method in floating point, with a proof for each bound.
//!
//! Any linear form y gives a bound. If y·v_i = t_i + r_i, where t is the wanted form in μ and r is
//! a residue, then t·μ ≥ (the least of y·u on the box) − Σ|r_i|·max|μ_i|. The simplex method only
//! finds a good y. Its residue is then worked out afresh from the vectors, so errors that build up
//! in the dictionary can weaken a bound but cannot make it wrong. With t = 0, a positive bound
//! proves that the box has no such u.
//!
//! For max|μ_i| there is an approximate left inverse C of the vectors. If it is checked that
//! ‖C·V − I‖ < 1/2 in the maximum norm, then max|μ_i| ≤ 2·‖C‖·max|u_j|.

use crate::exact::floats::subtract;

/// The first few vectors of a basis, with entries at most 1 in size.
pub(super) type Vectors<'a> = &'a [Vec<f64>];

/// Each coordinate of u, and then the objective, as a combination of the `nonbasic` coordinates.
#[derive(Clone)]
pub(super) struct Dictionary {
    /// Column after column.
    entries: Vec<f64>,
    /// For each column, its coordinate, and whether that is at the top of its range.
    nonbasic: Vec<(usize, bool)>,
    /// 1 to minimise the last coefficient, −1 to maximise it.
    sign: f64,
    /// 2·‖C‖.
    stretch: f64,
    /// The error of the objective's bound, for each unit of max|u_j|.
    error: f64,
}

impl Dictionary {
    /// The dictionaries for the least and the greatest coefficient, by Gauss–Jordan elimination.
    /// None if the vectors are too near dependent for the inverse to pass its check.
    pub fn pair(vectors: Vectors) -> Option<[Self; 2]> {
        let (n, k) = (vectors[0].len(), vectors.len());
        let mut entries = Vec::with_capacity((n + k) * k);
        for (c, vector) in vectors.iter().enumerate() {
            entries.extend(
                vector
                    .iter()
                    .copied()
                    .chain((0..k).map(|i| f64::from(i == c))),
            );
        }
        let mut nonbasic = Vec::new();
        for c in 0..k {
            let size = |j: &usize| entries[c * (n + k) + j].abs();
            let j = (0..n).max_by(|a, b| size(a).total_cmp(&size(b)))?;
            pivot(&mut entries, n + k, j, c);
            nonbasic.push((j, false));
        }
        let columns = || entries.chunks_exact(n + k);
        let form = |i: usize| {
            nonbasic
                .iter()
                .zip(columns())
                .map(move |(&(j, _), c)| (j, c[n + i]))
        };
        let mut norm = 0f64;
        for i in 0..k {
            let (residue, size) = residue(vectors, form(i), i, 1.0);
            (residue < 0.5).then_some(())?;
            norm = norm.max(size);
        }
        Some([1.0, -1.0].map(|sign| {
            let column = |c: &[f64]| [&c[..n], &[sign * c[n + k - 1]]].concat();
            let mut dictionary = Self {
                entries: columns().flat_map(column).collect(),
                nonbasic: form(k - 1).map(|(j, y)| (j, sign * y < 0.0)).collect(),
                sign,
                stretch: 2.0 * norm,
                error: 0.0,
            };
            dictionary.error = dictionary.error_of(vectors, dictionary.row(n), sign);
            dictionary
        }))
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.entries[..]) as u64
    }

    /// Whether so much error has built up that it is better to start again.
    pub fn has_drifted(&self, fresh: &Self) -> bool {
        self.error > 1e4 * fresh.error || self.error.is_nan()
    }

    /// A row, as a form on the coordinates.
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let height = self.entries.len() / self.nonbasic.len();
        let entries = self.entries[row..].iter().step_by(height);
        self.nonbasic
            .iter()
            .zip(entries)
            .map(|(&(j, _), &y)| (j, y))
    }

    /// The error of a form's bound on `target` times the last coefficient, per unit of max|u_j|.
    fn error_of(
        &self,
        vectors: Vectors,
        form: impl Iterator<Item = (usize, f64)> + Clone,
        target: f64,
    ) -> f64 {
        let (residue, size) = residue(vectors, form, vectors.len() - 1, target);
        residue * self.stretch + rounding(vectors) * size
    }

    /// A lower bound on `sign` times the last coefficient, or +∞ if the box is missed. No end of
    /// `ranges` exceeds `reach` in size. `values` is scratch, and the work is added to `cost`.
    pub fn least(
        &mut self,
        vectors: Vectors,
        (ranges, reach): (&[[f64; 2]], f64),
        values: &mut [f64],
        cost: &mut usize,
    ) -> f64 {
        let (n, k) = (ranges.len(), vectors.len());
        let mut pivots = 0;
        // A cycle ends here too, with a weaker bound.
        while pivots < 8 * k + 16 {
            *cost += 20 + 2 * n + n * k / 3;
            values.fill(0.0);
            for (column, &(j, top)) in self.entries.chunks_exact(n + 1).zip(&self.nonbasic) {
                let value = ranges[j][usize::from(top)];
                subtract(values, -value, column);
            }
            let (mut row, mut worst) = (None, 1e-11 * reach);
            for (j, (&value, &[low, high])) in values.iter().zip(ranges).enumerate() {
                let (below, above) = (low - value, value - high);
                if below > worst || above > worst {
                    (row, worst) = (Some((j, above > below)), below.max(above));
                }
            }
            let Some((row, too_high)) = row else { break };
            let direction = if too_high { -1.0 } else { 1.0 };
            let Some(column) = self.entering(row, direction) else {
                let form = self
                    .row(row)
                    .chain([(row, -1.0)])
                    .map(|(j, y)| (j, -direction * y));
                if least_on(ranges, form.clone()) > reach * self.error_of(vectors, form, 0.0) {
                    self.error = self.error_of(vectors, self.row(n), self.sign);
                    return f64::INFINITY;
                }
                break;
            };
            pivot(&mut self.entries, n + 1, row, column);
            self.nonbasic[column] = (row, too_high);
            *cost += 20 + 6 * k + n * k / 3;
            pivots += 1;
        }
        if pivots > 0 {
            *cost += k * k;
            self.error = self.error_of(vectors, self.row(n), self.sign);
        }
        // `max` passes over a NaN.
        (least_on(ranges, self.row(n)) - reach * self.error).max(-reach * self.stretch)
    }

    /// The column that moves `row` in `direction` at the least cost to the objective.
    fn entering(&self, row: usize, direction: f64) -> Option<usize> {
        let height = self.entries.len() / self.nonbasic.len();
        let (mut best, mut least) = (None, f64::INFINITY);
        for (c, (column, &(_, top))) in self
            .entries
            .chunks_exact(height)
            .zip(&self.nonbasic)
            .enumerate()
        {
            let gain = column[row] * if top { -direction } else { direction };
            // Among ties, the small addition favours the steadier pivot.
            let cost = column[height - 1].abs() + 1e-13;
            if gain > 1e-9 && cost < least * gain {
                (best, least) = (Some(c), cost / gain);
            }
        }
        best
    }
}

/// Solves `row` for the coordinate of `column`, which then stands for that row's.
fn pivot(entries: &mut [f64], height: usize, row: usize, column: usize) {
    let (before, rest) = entries.split_at_mut(column * height);
    let (own, after) = rest.split_at_mut(height);
    let inverse = 1.0 / own[row];
    own.iter_mut().for_each(|entry| *entry *= inverse);
    for other in before
        .chunks_exact_mut(height)
        .chain(after.chunks_exact_mut(height))
    {
        let times = other[row];
        if times != 0.0 {
            subtract(other, times, own);
            other[row] = 0.0;
        }
    }
}

fn least_on(ranges: &[[f64; 2]], form: impl Iterator<Item = (usize, f64)>) -> f64 {
    form.map(|(j, y)| y * ranges[j][usize::from(y < 0.0)]).sum()
}

/// The relative error of a sum with a term for each vector and one more. Each term, whose factors
/// were themselves rounded from integers and scaled, has had fewer than 8 roundings.
fn rounding(vectors: Vectors) -> f64 {
    (vectors.len() + 16) as f64 * f64::EPSILON
}

/// Upper bounds on Σ|r_i| and on Σ|y_j|, for a form y that should give `target` on vector `place`
/// and 0 on the others.
fn residue(
    vectors: Vectors,
    form: impl Iterator<Item = (usize, f64)> + Clone,
    place: usize,
    target: f64,
) -> (f64, f64) {
    let size = form.clone().map(|(_, y)| y.abs()).sum::<f64>() * (1.0 + rounding(vectors));
    let residues = vectors.iter().enumerate().map(|(i, vector)| {
        let value: f64 = form.clone().map(|(j, y)| y * vector[j]).sum();
        (value - target * f64::from(i == place)).abs() + rounding(vectors) * size
    });
    (residues.sum::<f64>() * (1.0 + rounding(vectors)), size)
}
