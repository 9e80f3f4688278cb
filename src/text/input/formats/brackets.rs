//! Matrices in brackets: `{{1,0},{0,1}}`, `[[1 0] [0 1]]`, `[1 0; 0 1]`, `(1,2,4)`, `[1 0]` on each
//! line, and Maple's `<<1|0>,<0|1>>`.

use super::plain;
use crate::text::input::prelude::*;

/// Takes a matrix in any of these forms but the last.
pub fn read<'a>(rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
    if is_nested(rest) {
        return nested(rest);
    }
    let mut after = *rest;
    let inside = after.enclosed()?;
    if next_printed_row(&mut { after }) && !inside.contains(';') {
        return rows(rest, true);
    }
    *rest = after;
    check_flat(inside, false)?;
    if let Some(line) = inside.trim().lines().find(|l| l.trim_end().ends_with(',')) {
        let cause = "a row may or may not end here: put each row in brackets";
        return bad(&line[line.len()..], cause);
    }
    let mut matrix = Matrix::default();
    plain::lines(inside, true).try_for_each(|line| matrix.row(line, false))?;
    Ok(matrix)
}

/// Takes a list of rows, or the numbers of one row, in square brackets.
pub fn json<'a>(rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
    if closing_bracket(rest) != Some(']') {
        return bad(rest.here(), "in JSON, a matrix must be a list of rows");
    } else if is_nested(rest) {
        return nested(rest);
    }
    let (mut matrix, inside) = (Matrix::default(), rest.enclosed()?);
    if !inside.trim().is_empty() {
        row(inside, &mut matrix)?;
    }
    Ok(matrix)
}

/// Whether the bracket that `text` starts with holds another.
pub fn is_nested(text: &str) -> bool {
    let Some(mut inside) = closing_bracket(text).map(|_| &text.trim_start()[1..]) else {
        return false;
    };
    skip_prompt(&mut inside);
    closing_bracket(inside).is_some()
}

fn nested<'a>(rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
    let (start, close) = (rest.here(), closing_bracket(rest));
    *rest = &start[1..];
    let matrix = rows(rest, false)?;
    rest.eat_any(&[",", ";"]);
    skip_prompt(rest);
    match rest.here().chars().next() {
        None => bad(start, "this bracket is never closed"),
        next if next == close => {
            *rest = &rest[1..];
            Ok(matrix)
        }
        Some(']' | '}' | ')') => bad(rest, "the brackets do not match"),
        _ => bad(rest, "a row in brackets is expected here"),
    }
}

/// Takes rows in brackets for as long as they follow each other. If they are `printed`, then as
/// Maple does, there may be empty ones between them, and a name before the middle one.
fn rows<'a>(rest: &mut &'a str, printed: bool) -> Parsed<'a, Matrix<'a>> {
    let (mut matrix, mut ahead) = (Matrix::default(), *rest);
    let next = if printed { next_printed_row } else { next_row };
    while next(&mut ahead) {
        let inside = ahead.enclosed()?;
        if !(printed && inside.len() > 1 && inside.trim().is_empty()) {
            row(inside, &mut matrix)?;
        }
        *rest = ahead;
    }
    Ok(matrix)
}

/// Passes over what may stand between rows, and says whether a bracket follows.
fn next_row(rest: &mut &str) -> bool {
    rest.eat_any(&[",", ";"]);
    skip_prompt(rest);
    closing_bracket(rest).is_some()
}

/// The same in a printed matrix, whose middle line Maple starts with its name.
fn next_printed_row(rest: &mut &str) -> bool {
    let mut named = rest.strip_prefix('\n').unwrap_or_default();
    let spaced = |mut row: &str| row.enclosed().is_ok_and(|row| !row.contains([',', ';']));
    if is_name(named.word()) && named.eat(":=") && spaced(named) {
        *rest = named;
    }
    next_row(rest)
}

/// Passes over the prompt of a line that goes on. NumPy's `...` for rows left out stands alone.
pub fn skip_prompt(rest: &mut &str) {
    let mut after = *rest;
    let fresh = rest[..rest.len() - rest.trim_start().len()].contains('\n');
    let prompt = fresh && after.eat_any(&["....:", "...:", "...", ">", "+"]);
    let next = after.trim_start_matches(' ');
    if prompt && (next.starts_with(['[', '{', '(', ']', '}', ')']) || is_name(next)) {
        *rest = after;
    }
}

pub fn row<'a>(inside: &'a str, matrix: &mut Matrix<'a>) -> Parsed<'a, ()> {
    if !inside.contains(';') && matrix.plain_row(inside)? {
        return Ok(());
    }
    check_flat(inside, true)?;
    matrix.row(inside, false)
}

fn check_flat(inside: &str, one_row: bool) -> Parsed<'_, ()> {
    let stops = |c| "[]{}()".contains(c) || one_row && c == ';';
    let Some((at, mark)) = inside.match_indices(stops).next() else {
        return Ok(());
    };
    let cause = match mark {
        ";" => "a row holds numbers, not further rows",
        "]" | "}" | ")" => "the brackets do not match",
        _ => "the limit on nesting is 2 brackets: the matrix and a row",
    };
    bad(&inside[at..], cause)
}

/// Takes Maple's form, in which `,` stacks and `|` sets side by side, or `<1,0;0,1>`.
pub fn angles<'a>(rest: &mut &'a str) -> Parsed<'a, Matrix<'a>> {
    let (start, mut matrix) = (rest.here(), Matrix::default());
    rest.expect("<")?;
    let nested = rest.here().starts_with('<');
    let (first, after) = rest.split_once('>').unwrap_or((rest, ""));
    // A lone group is a row, whichever way Maple would draw it.
    let (within, between) = match (nested, after.trim_start().chars().next()) {
        (true, Some('|')) => (",", "|"),
        _ if first.contains('|') => ("|", if nested { "," } else { ";" }),
        (true, Some(',')) => ("|", ","),
        _ => (",", ";"),
    };
    loop {
        if nested {
            rest.expect("<")?;
        }
        loop {
            let cell = rest.run(|c| !",|;<>".contains(c));
            matrix.push(cell, number::read(cell.trim_end())?)?;
            if !rest.eat(within) {
                break;
            }
        }
        matrix.end_row(rest)?;
        if nested {
            rest.expect(">")?;
        }
        if !rest.eat(between) {
            rest.expect(">")?;
            return match between {
                "|" => matrix.transposed(start),
                _ => Ok(matrix),
            };
        }
    }
}
