//! The Hilbert series of the invariants, or of the semi-invariants of a character, from the weights.
//!
//! [`plan`] lists the methods for the rational function, and [`piece`] those for its coefficients.

mod coset;
mod edges;
mod fraction;
mod grading;
mod packing;
mod piece;
mod plan;
mod poles;
mod recurrence;
mod simplices;
mod table;

pub use num_bigint::BigInt;
use num_bigint::BigUint;

use crate::cone::invariant;
use crate::exact::Int;
use crate::run::{Buffer, Control};
use crate::{Action, Error, Options, Result, limits};
use fraction::{Degree, Fraction, Polynomial, degree_error, degree_of};
pub use grading::Grading;
use grading::positive_sum;
use piece::Piece;

/// A Hilbert series as a rational function, in one variable for each row of its [`Grading`].
///
/// For a finite group the denominator has a factor for each variable, and the numerator counts the
/// monomials that no invariant pure power divides. For a torus the factors ascend, there may be
/// more of them than the dimension, and coefficients may be negative. Neither need be in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    rank: usize,
    numerator: Vec<(Degree, BigInt)>,
    denominator: Vec<Degree>,
}

impl HilbertSeries {
    /// The number of entries of each degree.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The nonzero terms of the numerator, as (degree, coefficient), in lexicographic order.
    pub fn numerator(&self) -> impl ExactSizeIterator<Item = (&[i64], &BigInt)> + Clone {
        self.numerator.iter().map(|(degree, c)| (&degree[..], c))
    }

    /// One term of the numerator.
    pub(crate) fn term(&self, index: usize) -> Option<(&[i64], &BigInt)> {
        self.numerator
            .get(index)
            .map(|(degree, c)| (&degree[..], c))
    }

    /// Degrees `e` of invariants. The denominator is the product of the `1 - t^e`, and each factor
    /// is to be expanded as `1 + t^e + t^2e + ...`.
    pub fn denominator(&self) -> impl ExactSizeIterator<Item = &[i64]> + Clone {
        self.denominator.iter().map(|e| &e[..])
    }
}

/// The Hilbert series of the invariants of any action, or with a [character](Options::character)
/// that of its semi-invariants. Without a grading every variable has degree 1.
///
/// It is invalid if an invariant other than 1 has degree 0, since a graded piece is then infinite.
///
/// ```
/// use seedgrow::{Action, Options};
///
/// // (1 + t^2) / (1 - t^2)^3
/// let action = Action::from_rows(&[0], &[[1, 1, -1, -1]])?;
/// let series = seedgrow::hilbert_series(&action, None, &Options::new())?;
/// assert!(series.numerator().eq([(&[0][..], &1.into()), (&[2][..], &1.into())]));
/// assert!(series.denominator().eq([[2], [2], [2]]));
/// # Ok::<(), seedgrow::Error>(())
/// ```
pub fn hilbert_series(
    action: &Action,
    grading: Option<&Grading>,
    options: &Options,
) -> Result<HilbertSeries> {
    let character = character(action, options)?;
    run(options, |control| {
        let grading = Grading::checked(grading, action, control)?;
        let mut fraction = answer((action, &character), &grading.rows, None, control)?;
        if !grading.scales.is_empty() {
            fraction = fraction.regrade(|values, level| grading.unscaled(values, level))?;
        }
        Ok(HilbertSeries {
            rank: grading.rank(),
            numerator: fraction.numerator.into_big()?,
            denominator: fraction.denominator,
        })
    })
}

/// The coefficients of the [`hilbert_series`] in degrees 0 to `terms - 1`, for a grading of rank 1.
/// The first few are in reach even where the rational function is not.
pub fn hilbert_terms(
    action: &Action,
    grading: Option<&Grading>,
    terms: usize,
    options: &Options,
) -> Result<Vec<BigUint>> {
    let character = character(action, options)?;
    limits::check("the number of terms", terms, limits::TERMS)?;
    if grading.is_some_and(|grading| grading.rank() > 1) {
        return Err(Error::invalid(
            "a list of terms needs a grading with one row; ask for the rational function, or for one degree",
        ));
    }
    run(options, |control| {
        let grading = Grading::checked(grading, action, control)?;
        let mut dimensions = Buffer::filled(terms, BigUint::ZERO, control)?;
        let last = terms.max(1) as i64 - 1;
        let window = Some([grading.scaled(&[0])?[0], grading.scaled(&[last])?[0]]);
        let found = answer((action, &character), &grading.rows, window, control)?;
        for (degree, dimension) in found.numerator.into_vec() {
            if let Some(place) = dimensions.get_mut(grading.unscaled(&degree, 1)?[0] as usize) {
                *place = dimension.natural();
            }
        }
        Ok(dimensions.into_vec())
    })
}

/// The coefficient of the [`hilbert_series`] in one degree, which has an entry for each row of the grading.
pub fn hilbert_function(
    action: &Action,
    grading: Option<&Grading>,
    degree: &[i64],
    options: &Options,
) -> Result<BigUint> {
    let mut character = character(action, options)?;
    run(options, |control| {
        let mut grading = Grading::checked(grading, action, control)?;
        if degree.len() != grading.rank() {
            return Err(Error::invalid(format!(
                "the degree has {} entries, but the grading has {} rows",
                degree.len(),
                grading.rank()
            )));
        }
        // One row, positive if possible, stays the grading. The others become rows of a torus.
        let (mut degree, mut kept) = (grading.scaled(degree)?.to_vec(), 0);
        if let Some((rows, sums)) = positive_sum(&grading.rows) {
            kept = rows.start;
            let sum = degree[rows]
                .iter()
                .try_fold(0i64, |sum, &entry| sum.checked_add(entry));
            degree[kept] = sum.ok_or_else(degree_error)?;
            grading.rows[kept] = sums;
        }
        let (degrees, own) = ([grading.rows.remove(kept)], degree.remove(kept));
        character.extend(degree);
        let action = action.extended(&grading.rows, action.variables())?;
        let found = answer((&action, &character), &degrees, Some([own; 2]), control)?;
        let term = found.numerator.iter().find(|term| term.0[0] == own);
        Ok(term.map_or(BigUint::ZERO, |term| term.1.natural()))
    })
}

/// The series in a checked grading; or its terms in a window of degrees, among others.
fn answer<'c>(
    (action, character): (&Action, &[i64]),
    degrees: &[Vec<i64>],
    window: Option<[i64; 2]>,
    control: &'c Control,
) -> Result<Fraction<'c>> {
    // If two invariants had degrees of different signs, a product of their powers would have degree 0.
    let sign = match positive_sum(degrees).is_some() && (window.is_some() || action.is_finite()) {
        true => Some(1),
        false => invariant(action, &[], control)?.map(|monomial| {
            let terms = monomial.iter().map(|(j, e)| e * Int::from(degrees[0][*j]));
            terms.sum::<Int>().sign()
        }),
    };
    let negate = |row: &[i64]| degree_of(row.iter().map(|&degree| -Int::from(degree)));
    match (sign, degrees, window) {
        (Some(-1), [row], _) => {
            let window = window
                .map(|ends| negate(&ends))
                .transpose()?
                .map(|ends| [ends[1], ends[0]]);
            let series = answer(
                (action, character),
                &[negate(row)?.to_vec()],
                window,
                control,
            )?;
            series.regrade(|degree, _| negate(degree))
        }
        (Some(_), _, None) => plan::fraction((action, character), degrees, u64::MAX, control),
        _ => {
            let piece = Piece {
                action,
                character,
                degrees,
                window,
            };
            piece.dimensions(control).map(Fraction::from)
        }
    }
}

/// The monomials of a character by total degree, unless some invariant but 1 exists.
pub(super) fn count_fibre<'c>(
    action: &Action,
    character: &[i64],
    max_degree: Option<u64>,
    control: &'c Control,
) -> Result<Option<Polynomial<'c>>> {
    let piece = Piece {
        action,
        character,
        degrees: &[vec![1; action.variables()]],
        window: max_degree.and_then(|last| Some([0, last.try_into().ok()?])),
    };
    let is_finite = !action.is_finite() && invariant(action, &[], control)?.is_none();
    is_finite.then(|| piece.dimensions(control)).transpose()
}

fn run<T>(options: &Options, call: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
    let advice = " for this much of the series; ask for a few terms, or try a larger memory budget";
    Control::run(&options.resources, call).map_err(|error| error.advise(advice))
}

/// The character of the options: zeros if there is none.
fn character(action: &Action, options: &Options) -> Result<Vec<i64>> {
    if options.max_degree.is_some() || options.shard != crate::run::Shard::WHOLE {
        return Err(Error::invalid(
            "a degree bound or a shard does not apply to a Hilbert series",
        ));
    }
    options.check_unbounded("a Hilbert series")?;
    let zero = vec![0; action.orders().len()];
    Ok(options.character.as_deref().map_or(zero, Vec::from))
}

/// The Hilbert series of the invariants of a finite action, as a rational function.
///
/// It is not in lowest terms, but in the form that the [Hironaka decomposition](crate::hironaka)
/// gives: the degrees of the secondary invariants over those of the primary ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    numerator: Vec<(u64, BigUint)>,
    denominator: Vec<u64>,
}

impl Series {
    /// The nonzero terms of the numerator, as (degree, coefficient), ascending.
    pub fn numerator(&self) -> &[(u64, BigUint)] {
        &self.numerator
    }

    /// One exponent `e` for each variable. The denominator is the product of the `1 - t^e`.
    pub fn denominator(&self) -> &[u64] {
        &self.denominator
    }
}

/// The Hilbert (Molien) series of a finite action. `degrees` gives each variable a positive
/// degree; without it they all have degree 1. [`hilbert_series`] takes any action, grading and character.
pub fn series(action: &Action, degrees: Option<&[u32]>, options: &Options) -> Result<Series> {
    let degrees = check(action, degrees, options)?;
    if !action.is_finite() {
        return Err(Error::invalid(
            "this form of the series needs a finite group; for a torus, ask for the general Hilbert series or a number of terms",
        ));
    }
    let series = hilbert_series(action, Some(&degrees), options)?;
    let terms = series.numerator.into_iter();
    Ok(Series {
        numerator: terms
            .map(|(degree, c)| (degree[0] as u64, c.into_parts().1))
            .collect(),
        denominator: series.denominator.iter().map(|e| e[0] as u64).collect(),
    })
}

/// The dimensions of the invariants in degrees 0 to `terms - 1`, for any action. `degrees` is as
/// for [`series`].
pub fn series_terms(
    action: &Action,
    degrees: Option<&[u32]>,
    terms: usize,
    options: &Options,
) -> Result<Vec<BigUint>> {
    hilbert_terms(
        action,
        Some(&check(action, degrees, options)?),
        terms,
        options,
    )
}

fn check(action: &Action, degrees: Option<&[u32]>, options: &Options) -> Result<Grading> {
    options.check_whole("a Hilbert series")?;
    match degrees {
        None => Ok(Grading::new(&vec![1; action.variables()])),
        Some(degrees) if degrees.len() == action.variables() && !degrees.contains(&0) => Ok(
            Grading::new(&Vec::from_iter(degrees.iter().map(|&degree| degree.into()))),
        ),
        Some(_) => Err(Error::invalid(format!(
            "the grading needs a positive degree for each of the {} variables",
            action.variables()
        ))),
    }
}
