//! A quotient singularity, `1/7(1,2,4)`: one such term for each factor of the group.

use super::{brackets, latex};
use crate::text::input::prelude::*;

/// Takes `1/7`, `(1/7)` or `\frac{1}{7}` if a bracket follows, and gives its two numbers.
fn fraction<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let mut after = *rest;
    after.eat_any(&["$$", "$", "\\(", "\\["]);
    let parenthesised = after.eat("(");
    let parts = number::take_fraction(&mut after)?;
    if parenthesised && !after.eat(")") {
        return None;
    }
    after.eat_any(&["*", "·", "\\cdot", "\\,"]);
    after.eat("\\left");
    closing_bracket(after)?;
    *rest = after;
    Some(parts)
}

pub fn opens(mut line: &str) -> bool {
    fraction(&mut line).is_some()
}

pub fn read<'a>(rest: &mut &'a str) -> Parsed<'a, Statement<'a>> {
    let (start, mut ahead) = (*rest, *rest);
    let (mut matrix, mut orders) = (Matrix::default(), Vec::new());
    while let Some((one, order)) = fraction(&mut ahead) {
        if one != "1" || number::order(order)? == 0 {
            return bad(one, "a quotient starts with 1/r, for a positive order r");
        }
        orders.push(number::order(order)?);
        let row = ahead.enclosed()?;
        brackets::row(row.strip_suffix("\\right").unwrap_or(row), &mut matrix)?;
        latex::skip_markup(&mut ahead);
        *rest = ahead;
        ahead.eat_any(&[";", ",", "+", "x", "×", "⊕", "\\times", "\\oplus"]);
    }
    Ok(Statement::new(start, matrix, Orders::InRows(orders)))
}
