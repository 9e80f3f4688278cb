//! Chooses pivots that keep the equations short. It only steers: any pivots give the same answer.
//!
//! A system that is glued from small parts has pivots that each depend on few variables, and then
//! the early lifts each stay within one part. The first pivots depend on the order of the variables,
//! and can hide that: solved for x1 and x2, the chain x1 + x2 = x3, x2 + x4 = x5 gives x1 three terms,
//! where two would do. So an exchange is made whenever it lowers the sum of the coefficients' sizes.

use crate::Result;
use crate::exact::{Equation, Tableau};
use crate::run::{Control, Turn, Worker};

/// The next equation to look at, and how many in a row have had no exchange to offer.
#[derive(Default)]
pub(super) struct Search {
    row: usize,
    unchanged: usize,
    exchanges: usize,
}

impl Search {
    /// Makes exchanges for a turn, and says whether there are no more to make.
    pub fn advance(
        &mut self,
        tableau: &mut Tableau,
        homogenizer: Option<usize>,
        turn: Turn,
        control: &Control,
    ) -> Result<bool> {
        let (rows, worker) = (tableau.equations.len(), &mut control.worker());
        while self.unchanged < rows && control.work() <= turn.pause {
            self.unchanged += 1;
            // With huge coefficients, rounding can make two exchanges undo each other for ever.
            if self.exchanges < 16 * rows
                && let Some(variable) = shortening(tableau, self.row, homogenizer, worker)?
            {
                tableau.exchange(self.row, variable)?;
                (self.unchanged, self.exchanges) = (0, self.exchanges + 1);
            }
            self.row = (self.row + 1) % rows;
        }
        Ok(self.unchanged == rows)
    }
}

/// An equation as terms that sum to 0, with −1 for its pivot.
fn terms(equation: &Equation) -> impl Iterator<Item = (usize, f64)> + '_ {
    let (lead, terms) = (equation.lead.float(), equation.terms.iter());
    let terms = terms.map(move |(j, c)| (*j, c.float() / lead));
    terms.chain([(equation.pivot, -1.0)])
}

/// The variable to enter equation `row` that shortens the others the most, if any does. Its coefficient
/// is as large as the pivot's, so that the group of the projection stays as small.
fn shortening(
    tableau: &Tableau,
    row: usize,
    homogenizer: Option<usize>,
    worker: &mut Worker,
) -> Result<Option<usize>> {
    let (n, equation) = (tableau.bounds.len(), &tableau.equations[row]);
    let (mut own, mut gains, mut shared) = (vec![0.0; n], vec![0.0; n], Vec::new());
    terms(equation).for_each(|(j, c)| own[j] = c);
    let size: f64 = terms(equation).map(|term| term.1.abs()).sum();
    for other in (tableau.equations.iter()).filter(|other| other.pivot != equation.pivot) {
        shared.clear();
        shared.extend(terms(other).filter(|term| own[term.0] != 0.0));
        worker.spend(10 + 3 * other.terms.len())?;
        for &(j, c) in shared.iter().filter(|term| own[term.0].abs() == 1.0) {
            worker.spend(2 * shared.len())?;
            let added = |k: usize| -c * own[j] * own[k];
            let cancelled =
                |&(k, x): &(usize, f64)| x.abs() + added(k).abs() - (x + added(k)).abs();
            gains[j] += shared.iter().map(cancelled).sum::<f64>() - c.abs() * size;
        }
    }
    let gaining = (0..n).filter(|&j| gains[j] > 0.01 * size && Some(j) != homogenizer);
    Ok(gaining.max_by(|&a, &b| gains[a].total_cmp(&gains[b])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::mix;
    use crate::{Action, Options};

    fn size(tableau: &Tableau) -> f64 {
        let all = tableau.equations.iter().flat_map(terms);
        all.map(|term| term.1.abs()).sum()
    }

    #[test]
    fn rounding_does_not_keep_the_exchanges_going() {
        let huge = [
            31906763334541226,
            36939136781249494,
            62674004083586332,
            41869806995387742,
            -1,
            0,
        ];
        let action = Action::from_rows(&[0, 0], &[[-1, 1, 1, 0, 0, -1], huge]).unwrap();
        let error = crate::generators(&action, &Options::new()).unwrap_err();
        assert_eq!(error.kind(), crate::ErrorKind::Limit);
    }

    /// Each exchange that is left is made, and measured.
    #[test]
    fn no_exchange_is_left_that_would_shorten_the_equations() {
        let mut shortened = 0;
        for seed in 0..50 {
            let weight =
                |i: u64| [1, -1, 1, -1, 2, 0, 0, 0, 0, 0, 0, 0][mix(seed << 8 | i) as usize % 12];
            let action = Action::new(&[0; 6], 14, &Vec::from_iter((0..84).map(weight))).unwrap();
            let checked = Options::new().run(|control| {
                let mut tableau = Tableau::new(&action.lattice(None, control)?, control)?;
                let before = size(&tableau);
                assert!(Search::default().advance(&mut tableau, Some(13), Turn::LAST, control)?);
                assert!(size(&tableau) <= before && tableau.row_of(13).is_none());
                shortened += usize::from(size(&tableau) < 0.9 * before);
                for (row, equation) in tableau.equations.iter().enumerate() {
                    for (j, _) in terms(equation).filter(|&(j, c)| c.abs() == 1.0 && j < 13) {
                        let mut other = tableau.duplicate()?;
                        other.exchange(row, j)?;
                        assert!(size(&other) > 0.99 * size(&tableau));
                    }
                }
                Ok(())
            });
            checked.unwrap();
        }
        assert!(shortened > 20, "only {shortened} were shortened");
    }
}
