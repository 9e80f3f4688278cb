//! Chooses pivots from the shape of the cone. It only steers: any pivots give the same answer.
//!
//! A lift finds the Hilbert bases on both sides of its hyperplane, and throws the negative one away.
//! So the last lift, which is the largest, should be of the inequality that cuts off the least. That
//! tends to be the one that is farthest from the cone's *analytic centre*: the solution with the
//! largest product of exponents for its degree. For weights (3, 2, −4, −1, −1, −1), the negative
//! side weighs more, so the centre is large in the first two exponents, and most of all in the first.
//! That is the first pivot. The next comes from the cone without it, which has one equation fewer.

use crate::Result;
use crate::exact::floats::{dot, subtract};
use crate::exact::{Equation, Tableau};
use crate::run::Worker;

/// Rough nanoseconds to choose so many pivots. The choosing cannot pause.
pub(super) fn work(pivots: usize, variables: usize) -> f64 {
    4.0 * (pivots as f64).powi(3) * variables as f64
}

/// Makes exchanges among the equations whose pivots may be negative, and returns their new pivots.
/// The other pivots are non-negative once those are.
pub(super) fn pivot_far_from_centre(
    tableau: &mut Tableau,
    homogenizer: Option<usize>,
    worker: &mut Worker,
) -> Result<Vec<usize>> {
    let variables = tableau.bounds.len();
    let mut rows: Vec<_> = (0..tableau.equations.len())
        .filter(|&row| tableau.equations[row].is_signed())
        .collect();
    let mut pivots = Vec::new();
    while !rows.is_empty() {
        let equations: Vec<_> = rows.iter().map(|&row| &tableau.equations[row]).collect();
        let distances = distances(&equations, variables, worker)?;
        let choices = equations.iter().enumerate().flat_map(|(i, equation)| {
            let terms = equation.terms.iter().map(|term| term.0);
            terms.chain([equation.pivot]).map(move |j| (i, j))
        });
        let (i, pivot) = choices
            .filter(|&(_, j)| Some(j) != homogenizer)
            .max_by(|a, b| distances[a.1].total_cmp(&distances[b.1]))
            .expect("the homogenizer is no pivot");
        let row = rows.remove(i);
        if tableau.equations[row].pivot != pivot {
            tableau.exchange(row, pivot)?;
        }
        pivots.push(pivot);
    }
    Ok(pivots)
}

/// For each variable, its exponent at the centre, squared, times its *leverage*: the share of it
/// that the equations fix, which is near 1 if the exponent hardly varies around the centre.
///
/// The centre x is where the equations hold, and 1/x is (1, …, 1) plus a combination of them. This is
/// Newton's method for that combination, with the damped step that keeps x positive.
fn distances(equations: &[&Equation], variables: usize, worker: &mut Worker) -> Result<Vec<f64>> {
    const STEPS: usize = 60;
    let (mut centre, mut axes) = (vec![1.0; variables], Vec::<Vec<f64>>::new());
    for _ in 0..STEPS {
        // An orthonormal basis of the scaled equations, and (1, …, 1) projected on it.
        let mut step = vec![0.0; variables];
        axes.clear();
        for equation in equations {
            worker.spend(50 + 2 * variables * (3 + axes.len()))?;
            let mut axis = vec![0.0; variables];
            axis[equation.pivot] = -equation.lead.float() * centre[equation.pivot];
            for (j, coefficient) in &equation.terms {
                axis[*j] = coefficient.float() * centre[*j];
            }
            for earlier in &axes {
                let height = dot(&axis, earlier);
                subtract(&mut axis, height, earlier);
            }
            let length = dot(&axis, &axis).sqrt();
            axis.iter_mut().for_each(|entry| *entry /= length);
            subtract(&mut step, -axis.iter().sum::<f64>(), &axis);
            axes.push(axis);
        }
        let length = dot(&step, &step).sqrt();
        if length < 0.01 {
            break;
        }
        for (x, step) in centre.iter_mut().zip(step) {
            *x /= 1.0 + step / (1.0 + length);
        }
    }
    let leverage = |j: usize| axes.iter().map(|axis| axis[j] * axis[j]).sum::<f64>();
    Ok((0..variables)
        .map(|j| centre[j] * centre[j] * leverage(j))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Action, Options};

    /// For one row w, the centre is 1/(1 + t·w) for the t that bisection finds.
    #[test]
    fn one_row_has_the_centre_that_bisection_finds() {
        for (weights, farthest) in [([3, 2, -4, -1, -1, -1], 0), ([90, 7, -1, 5, -3, 1], 4)] {
            let centre = |t: f64| weights.map(|w| 1.0 / (1.0 + t * w as f64));
            let terms = |t: f64| (0..6).map(move |j| centre(t)[j] * weights[j] as f64);
            let end = |weight: Option<&i64>| -1.0 / *weight.unwrap() as f64;
            let (mut low, mut high) = (end(weights.iter().max()), end(weights.iter().min()));
            for _ in 0..60 {
                let middle = (low + high) / 2.0;
                match terms(middle).sum::<f64>() > 0.0 {
                    true => low = middle,
                    false => high = middle,
                }
            }
            let squares: f64 = terms(low).map(|term| term * term).sum();
            Options::new()
                .run(|control| {
                    let lattice = Action::new(&[0], 6, &weights)?.lattice(None, control)?;
                    let (mut tableau, mut worker) =
                        (Tableau::new(&lattice, control)?, control.worker());
                    let found = distances(&[&tableau.equations[0]], 6, &mut worker)?;
                    for ((found, x), term) in found.iter().zip(centre(low)).zip(terms(low)) {
                        assert!((found * squares / (x * term).powi(2) - 1.0).abs() < 0.1);
                    }
                    let pivots = pivot_far_from_centre(&mut tableau, None, &mut worker)?;
                    assert_eq!(pivots, [farthest]);
                    assert_eq!(tableau.equations[0].pivot, farthest);
                    Ok(())
                })
                .unwrap();
        }
    }
}
