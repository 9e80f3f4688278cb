//! Inequalities as they are written, with fractions, to those of a system.

use num_integer::Integer;

use crate::system::{Conditions, Sparse};
use crate::text::input::prelude::*;

/// A linear form as it is written: its nonzero coefficients, each with its variable.
pub type Written<'a> = Vec<(usize, Number<'a>)>;

/// The rows of a matrix.
pub fn rows<'a>(place: &'a str, matrix: &Matrix<'a>) -> Parsed<'a, Vec<Written<'a>>> {
    let mut rows = vec![Written::new(); matrix.rows];
    for (i, j, number) in matrix.entries() {
        reserve(place, &mut rows[i], 1)?;
        rows[i].push((j, number));
    }
    rows.iter_mut()
        .for_each(|row| row.sort_unstable_by_key(|term| term.0));
    Ok(rows)
}

/// Adds `sign`·(`left` − `right`) ≥ `gap`, with its denominators cleared.
pub fn push<'a>(
    conditions: &mut Conditions,
    place: &'a str,
    (left, right): (&[(usize, Number<'a>)], Number<'a>),
    [sign, gap]: [i64; 2],
) -> Parsed<'a, ()> {
    let checked = |value: Option<i64>| value.ok_or_else(|| Fault(place, number::torus_limit()));
    let mut scale = 1;
    for number in left.iter().map(|term| term.1).chain([right]) {
        let below = number::parts(number)?.1;
        scale = checked((below / below.gcd(&scale)).checked_mul(scale))?;
    }
    let whole = |number| {
        let (above, below) = number::parts(number)?;
        checked(above.checked_mul(sign * (scale / below)))
    };
    let mut form = Sparse::new();
    reserve(place, &mut form, left.len())?;
    left.iter()
        .try_for_each(|&(j, number)| whole(number).map(|c| form.push((j, c))))?;
    let least = checked(whole(right)?.checked_add(checked(gap.checked_mul(scale))?))?;
    conditions.push(form, least);
    check_limits(place, conditions.inequalities.len(), conditions.signs.len())
}

/// A vector that may have no fraction.
pub fn integers<'a>(place: &'a str, vector: Written<'a>) -> Parsed<'a, Sparse> {
    let integer = |(j, number)| match number::parts(number)? {
        (value, 1) => Ok((j, value)),
        _ => bad(place, format!("{place} must have integers")),
    };
    vector.into_iter().map(integer).collect()
}
