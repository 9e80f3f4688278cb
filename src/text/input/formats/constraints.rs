//! One row of Normaliz's `constraints`: `1 2 = 3`, `1 2 ~ 0 (5)` or, if symbolic, `x[1] + 2x[2] = 3;`.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::fourtitwo::entries;
use crate::text::input::prelude::*;

pub struct Constraint<'a> {
    /// The nonzero coefficients, each with its variable.
    pub left: Vec<(usize, Number<'a>)>,
    /// As it is written: `=`, `~`, `>=` and so on.
    pub relation: &'a str,
    pub right: Number<'a>,
    /// The modulus of a congruence, and otherwise 0.
    pub order: u64,
    /// What both sides have been multiplied by.
    pub scale: i64,
}

pub fn read<'a>(
    rest: &mut &'a str,
    variables: usize,
    symbolic: bool,
    context: &Context,
) -> Parsed<'a, Constraint<'a>> {
    let (start, mut left) = (rest.here(), Vec::new());
    let mut sum = BTreeMap::from([(SCALE, 1)]);
    if symbolic {
        side(rest, &mut sum, variables, 1)?;
    } else {
        let row = entries(rest, 1, variables, number::exact)?;
        left.extend(row.entries().map(|(_, j, number)| (j, number)));
    }
    left.sort_unstable_by_key(|term| term.0);
    let relation = rest.run(|c| "=~<>≤≥".contains(c));
    let right = if !is_in("= ~ < > <= >= ≤ ≥", relation) {
        return bad(relation, "a relation is expected here, such as =, >= or ~");
    } else if symbolic {
        side(rest, &mut sum, variables, -1)?;
        let terms = sum.range(..variables).filter(|term| *term.1 != 0);
        left.extend(terms.map(|(&j, &value)| (j, Number::Small(value))));
        number::negated(start, Number::Small(*sum.entry(variables).or_default()), 0)?
    } else {
        number::exact(rest.run(|c| !c.is_whitespace() && c != '('))?
    };
    if sum[&SCALE] > 1 && (relation == "~" || context.has_character) {
        return bad(start, "with ~ or --character, write this without fractions");
    }
    let order = match relation {
        "~" => order(start, number::read(rest.enclosed()?.trim())?)?,
        _ => 0,
    };
    if symbolic {
        rest.expect(";")?;
    }
    Ok(Constraint {
        left,
        relation,
        right,
        order,
        scale: sum[&SCALE],
    })
}

pub fn order<'a>(place: &'a str, modulus: Number<'a>) -> Parsed<'a, u64> {
    match modulus {
        Number::Small(0) | Number::Fraction(..) => bad(place, "a modulus is a nonzero integer"),
        Number::Small(value) if value.unsigned_abs() <= limits::ORDER => Ok(value.unsigned_abs()),
        _ => Err(Fault(place, number::order_limit())),
    }
}

/// A symbolic row: the coefficient of each variable, then the constant term, and last, under `SCALE`,
/// what the row has been multiplied by to clear its fractions.
type Sum = BTreeMap<usize, i64>;
const SCALE: usize = usize::MAX;

/// Takes one side, and adds `sign` times its terms to `sum`.
fn side<'a>(rest: &mut &'a str, sum: &mut Sum, variables: usize, sign: i64) -> Parsed<'a, ()> {
    loop {
        let (start, negative) = (rest.here(), !rest.eat("+") && rest.eat("-"));
        let checked = |value: Option<i64>| value.ok_or_else(|| Fault(start, number::torus_limit()));
        let digits = rest.run(|c| c.is_ascii_digit() || "./".contains(c));
        let mut j = variables;
        if !digits.is_empty() && rest.eat("*") || rest.here().starts_with('x') {
            rest.expect("x")?;
            rest.expect("[")?;
            j = rest.position(1, variables)?;
            rest.expect("]")?;
        }
        let (above, below) = match digits {
            "" if j < variables => (1, 1),
            _ => number::parts(number::exact(digits)?)?,
        };
        let factor = below / below.gcd(&sum[&SCALE]);
        for value in sum.values_mut().take_while(|_| factor > 1) {
            *value = checked(value.checked_mul(factor))?;
        }
        let sign = if negative { -sign } else { sign };
        let term = checked(above.checked_mul(sign * sum[&SCALE] / below))?;
        let value = sum.entry(j).or_default();
        *value = checked(value.checked_add(term))?;
        if !rest.here().starts_with(['+', '-']) {
            return Ok(());
        }
    }
}
