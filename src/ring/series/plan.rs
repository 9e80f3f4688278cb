//! The rational function of any action: its cone is split into blocks, and for each the planner
//! picks among the methods that are listed here.

use once_cell::unsync::OnceCell;

use super::coset::Coset;
use super::edges::Edges;
use super::fraction::{Degree, Fraction, Polynomial, Summing, degree_of, too_large};
use super::packing::Packing;
use super::{poles, recurrence, simplices};
use crate::cone::Cone;
use crate::exact::{Equation, Int};
use crate::run::{Control, Planner, Walk};
use crate::{Action, Result};

/// The series of one block, whose degrees are not divided by their leads. If it has no equation, it
/// is over a factor for each least invariant power, and need not be right past the degree `last`.
fn of_block<'c>(cone: &Cone, last: u64, control: &'c Control) -> Result<Fraction<'c>> {
    let (coset, is_finite) = (OnceCell::new(), cone.equations.is_empty());
    let coset = || coset.get_or_try_init(|| Coset::new(cone, last, control));
    let mut methods = Planner::<Summing>::new(control);
    let (size, is_single) = (cone.dimension() as f64, cone.degrees.len() == 1);
    if is_single && is_finite {
        methods.add(&[Walk::Recurrence], 0.0, || {
            recurrence::prepare(coset()?, control)
        });
        methods.add(&[Walk::Edges], 3e5, || {
            Edges::of_coset(cone, coset()?, control)
        });
    } else if is_single {
        methods.add(&[Walk::Edges], 0.0, || Edges::of_cone(cone, control));
    }
    let setting_up = 2e4 + 20.0 * size.powi(3);
    methods.add(&[Walk::Simplices], setting_up, || {
        simplices::prepare(cone, control)
    });
    let answer = methods.run(None, |method, turn| method(turn))?;
    answer.ok_or_else(|| too_large(cone))
}

/// The series in a checked grading, in which any invariant has a positive degree if the rank is 1.
/// That of a finite action in such a grading need not be right past the degree `last`.
pub(super) fn fraction<'c>(
    (action, character): (&Action, &[i64]),
    degrees: &[Vec<i64>],
    last: u64,
    control: &'c Control,
) -> Result<Fraction<'c>> {
    let last = if action.is_finite() { last } else { u64::MAX };
    let mut product = Fraction::from(Polynomial::new(control));
    if let Some(cone) = Cone::of(action, character, degrees, control)? {
        product
            .numerator
            .push(Degree::from_elem(0, degrees.len()), Int::ONE)?;
        for block in cone.blocks(control) {
            let mut block = block?;
            let packing = Packing::pack(&mut block, control)?;
            let mut factor = of_block(&block, last, control)?;
            if let Some(packing) = packing {
                factor = factor.regrade(|number, _| Ok(packing.unpack(number[0])))?;
            } else if degrees.len() == 1 && !action.is_finite() {
                factor = poles::reduce(factor, control)?;
            }
            product.numerator = product.numerator.times(factor.numerator, last)?;
            product.denominator.extend(factor.denominator);
        }
        // Back from the degrees of the blocks to the caller's.
        product = product.regrade(|degree, level| {
            let shift = |row: &Equation| row.coefficient(cone.dimension()) * Int::from(level);
            let entry =
                |(&entry, row): (&i64, &Equation)| (shift(row) + Int::from(entry)) / &row.lead;
            degree_of(degree.iter().zip(&cone.degrees).map(entry))
        })?;
    }
    product.denominator.sort_unstable();
    if action.is_finite() {
        let power = |j: usize| {
            degrees
                .iter()
                .map(move |row| action.order(j) * Int::from(row[j]))
        };
        let is_needed = |&j: &usize| last == u64::MAX || power(j).all(|e| e <= last as i64);
        let powers = (0..action.variables()).filter(is_needed);
        product.denominator = powers.map(|j| degree_of(power(j))).collect::<Result<_>>()?;
    }
    Ok(product)
}
