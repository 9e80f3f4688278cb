//! A cell to a number, exactly, whatever its size.

use num_integer::Integer;

use super::cells::{is_blank, unquoted};
use super::fault::{Fault, Parsed, bad, shown};
use super::scan::Scan;
use crate::{Error, limits};

pub const ROUNDED: &str = "may have been rounded: write out every digit, as an integer";
const PLUS_OR_MINUS: [char; 5] = ['+', '-', '\u{2212}', '\u{2013}', '\u{ff0d}'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number<'a> {
    Small(i64),
    /// The cell of an integer past 64 bits, which is reduced once its order is known.
    Large(&'a str),
    /// A cell, and its value in lowest terms. The denominator is above 1.
    Fraction(&'a str, i64, i64),
}

/// An integer, or a fraction such as `-2/3`.
pub fn read(cell: &str) -> Parsed<'_, Number<'_>> {
    if let Ok(value) = cell.parse() {
        return Ok(Number::Small(value));
    }
    let (sign, mut rest) = signed(unquoted(cell).trim());
    match take_fraction(&mut rest) {
        Some((numerator, denominator)) if rest.is_empty() => {
            ratio(cell, sign * weight(numerator, 0)?, weight(denominator, 0)?)
        }
        _ => Ok(fold(digits(cell)?, 0).map_or(Number::Large(cell), Number::Small)),
    }
}

/// The same in a format where `0.5`, `1.000` and `1e3` can mean only one thing.
pub fn exact(cell: &str) -> Parsed<'_, Number<'_>> {
    let decimal = || {
        let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let short = whole.len() + fraction.len() < 1000 && !fraction.starts_with(['+', '-']);
        let digits = short.then(|| format!("{whole}{fraction}"));
        let digits: i64 = digits?.parse().ok()?;
        let shift = i64::from(exponent.parse::<i16>().ok()?) - fraction.len() as i64;
        let power = |exponent: i64| 10i64.checked_pow(exponent.max(0) as u32);
        Some((digits.checked_mul(power(shift)?)?, power(-shift)?))
    };
    read(cell).or_else(|fault| decimal().map_or(Err(fault), |(n, d)| ratio(cell, n, d)))
}

fn ratio(cell: &str, numerator: i64, denominator: i64) -> Parsed<'_, Number<'_>> {
    if denominator == 0 {
        return bad(cell, shown(cell) + " divides by zero");
    }
    let common = numerator.gcd(&denominator);
    Ok(match (numerator / common, denominator / common) {
        (value, 1) => Number::Small(value),
        (numerator, denominator) => Number::Fraction(cell, numerator, denominator),
    })
}

/// Takes `2/3`, Julia's `2//3` or LaTeX's `\frac{2}{3}`, and gives the digits above and below.
pub fn take_fraction<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let mut after = *rest;
    let digits =
        |text: &mut &'a str| Some(text.run(|c| c.is_ascii_digit())).filter(|d| !d.is_empty());
    let parts = if after.eat_any(&["\\frac", "\\tfrac", "\\dfrac"]) {
        let mut argument = || match after.eat("{") {
            true => digits(&mut after).filter(|_| after.eat("}")),
            false => {
                let digit;
                (digit, after) = after.trim_start().split_at_checked(1)?;
                digits(&mut { digit })
            }
        };
        (argument()?, argument()?)
    } else {
        let numerator = digits(&mut after).filter(|_| after.eat_any(&["//", "/"]))?;
        (numerator, digits(&mut after)?)
    };
    *rest = after;
    Some(parts)
}

/// Reduced mod `order`; as it is for order 0.
pub fn reduced(number: Number<'_>, order: u64) -> Parsed<'_, i64> {
    match number {
        Number::Small(value) => Ok(value.checked_rem_euclid(order as i64).unwrap_or(value)),
        Number::Large(cell) => weight(cell, order),
        Number::Fraction(cell, ..) => {
            let cause = "is not an integer, and only a torus row, of order 0, may have fractions";
            bad(cell, format!("{} {cause}", shown(cell)))
        }
    }
}

/// The numerator and the denominator of a number on a torus row.
pub fn parts(number: Number<'_>) -> Parsed<'_, (i64, i64)> {
    match number {
        Number::Fraction(_, above, below) => Ok((above, below)),
        _ => Ok((reduced(number, 0)?, 1)),
    }
}

/// Minus a number that is at `place`, in a row of this order.
pub fn negated<'a>(place: &'a str, number: Number<'a>, order: u64) -> Parsed<'a, Number<'a>> {
    let minus = |value: i64| (value.checked_neg()).ok_or_else(|| Fault(place, torus_limit()));
    Ok(match number {
        Number::Fraction(cell, above, below) => Number::Fraction(cell, minus(above)?, below),
        _ => Number::Small(minus(reduced(number, order)?)?),
    })
}

pub fn torus_limit() -> Error {
    Error::limit("on a torus row, the limits of a weight are -2^63 and 2^63 - 1")
}

pub fn order_limit() -> Error {
    Error::limit(format!("the limit on an order is {}", limits::ORDER))
}

/// An integer, reduced mod `order` on a finite row, and as it is on a torus row, of order 0.
pub fn weight(cell: &str, order: u64) -> Parsed<'_, i64> {
    fold(digits(cell)?, order).ok_or_else(|| Fault(cell, torus_limit()))
}

fn fold(mut digits: impl Iterator<Item = i64>, order: u64) -> Option<i64> {
    digits.try_fold(0i64, |value, digit| {
        let value = value.checked_mul(10)?.checked_add(digit)?;
        Some(value.checked_rem_euclid(order as i64).unwrap_or(value))
    })
}

pub fn order(cell: &str) -> Parsed<'_, u64> {
    if digits(cell)?.any(|digit| digit < 0) {
        return bad(cell, "an order is positive, or 0 for a torus row");
    }
    match weight(cell, 0) {
        Ok(order) if order as u64 <= limits::ORDER => Ok(order as u64),
        _ => Err(Fault(cell, order_limit())),
    }
}

/// Whether a cell is in floating point, at a size where that no longer holds every integer.
pub fn is_rounded(cell: &str) -> bool {
    let large = |value: f64| value.abs() >= 2f64.powi(53);
    cell.contains(['.', 'e', 'E']) && cell.parse().is_ok_and(large)
}

/// Whether a word starts as a number does, however it goes on.
pub fn is_numeric(word: &str) -> bool {
    let decoration = |c| PLUS_OR_MINUS.contains(&c) || "\"'.([{|".contains(c);
    (word.trim_start_matches(decoration)).starts_with(char::is_numeric)
}

/// Whether a character can be part of a number.
pub fn is_part(c: char) -> bool {
    c.is_ascii_digit() || PLUS_OR_MINUS.contains(&c) || "./eE\"".contains(c)
}

/// The sign that a text starts with, or 1, and the rest.
fn signed(text: &str) -> (i64, &str) {
    match text.strip_prefix(PLUS_OR_MINUS) {
        Some(rest) if !text.starts_with('+') => (-1, rest),
        rest => (1, rest.unwrap_or(text)),
    }
}

/// The digits of `-12`, `+12.0` or `1.2e+01`, each with the number's sign.
fn digits(cell: &str) -> Parsed<'_, impl Iterator<Item = i64>> {
    let refuse = |cause| bad(cell, format!("{} {cause}", shown(unquoted(cell))));
    let text = unquoted(cell).trim();
    let (sign, unsigned) = signed(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all_digits = |text: &str| text.bytes().all(|b| b.is_ascii_digit());
    let decimal = !whole.is_empty() && all_digits(whole) && all_digits(fraction);
    let Some(shift) = exponent.parse::<usize>().ok().filter(|_| decimal) else {
        let spaced = text.contains(is_blank) && text.chars().all(|c| is_blank(c) || is_part(c));
        return refuse(match spaced {
            true => "could be one number or several: use one separator, and digits alone",
            false => "is not an integer",
        });
    };
    let parts = fraction.split_at_checked(shift);
    let Some((shifted, rest)) = parts.filter(|_| !is_rounded(unsigned)) else {
        return refuse(ROUNDED);
    };
    if rest.bytes().any(|digit| digit != b'0') {
        return refuse("is not an integer");
    }
    if mantissa == unsigned && fraction == "000" && whole.len() <= 3 && !whole.starts_with('0') {
        return refuse("could have a decimal point or a thousands mark: write digits alone");
    }
    let digits = whole.bytes().chain(shifted.bytes());
    Ok(digits.map(move |digit| sign * i64::from(digit - b'0')))
}
