//! LaTeX's `pmatrix`, `array` and their kin, as people and computer algebra systems write them.
//!
//! Around the matrix there may be markup and a name, but no factor, sign or exponent.

use crate::text::input::prelude::*;

/// Commands that only draw or space. A longer one comes before any that it starts with.
const MARKUP: &str = r"$ \[ \] \( \) \left \right \bigl \bigr \Bigl \Bigr \displaystyle \hline \toprule
    \midrule \bottomrule \qquad \quad \, \; \: \! ~";
/// The same, with an argument.
const MARKUP_WITH_ARGUMENT: &str = r"\phantom \hphantom \noalign \hspace \label";
const DISPLAYS: &str = "equation displaymath math align gather center";

/// Takes `\begin{name}` or `\end{name}`, and gives the name.
fn environment<'a>(rest: &mut &'a str, command: &str) -> Option<&'a str> {
    let mut after = *rest;
    let name = after.eat(command).then(|| after.enclosed().ok())??;
    *rest = after;
    Some(name)
}

fn is_matrix(name: &str) -> bool {
    let name = name.trim_end_matches('*');
    name.ends_with("matrix") || name == "array" || name == "tabular"
}

/// The part of a line from where it begins a matrix.
fn beginning(line: &str) -> Option<&str> {
    let code = line.split('%').next()?;
    let starts = code.match_indices("\\begin").map(|(at, _)| &line[at..]);
    let begins = |start: &&str| environment(&mut { *start }, "\\begin").is_some_and(is_matrix);
    starts.take(4).find(begins)
}

pub fn opens(line: &str) -> bool {
    line.contains('\\') && beginning(line).is_some()
}

/// Passes over markup and comments.
pub fn skip_markup(rest: &mut &str) {
    while rest.trim_start().starts_with(['\\', '$', '~', '%']) {
        let mut after = *rest;
        let is_display = |name: &str| is_in(DISPLAYS, name.trim_end_matches('*'));
        if after.eat("%") {
            after = &after[after.find('\n').unwrap_or(after.len())..];
        } else if after.eat_any(&["\\left", "\\right"]) {
            after.eat_any(&["(", ")", "[", "]", ".", "\\{", "\\}"]);
        } else if MARKUP_WITH_ARGUMENT.split(' ').any(|mark| after.eat(mark)) {
            if after.enclosed().is_err() {
                return;
            }
        } else if !MARKUP.split_whitespace().any(|mark| after.eat(mark)) {
            let name =
                environment(&mut after, "\\begin").or_else(|| environment(&mut after, "\\end"));
            if !name.is_some_and(is_display) {
                return;
            }
        }
        *rest = after;
    }
}

/// Whether a line has only markup, and perhaps a name and `=`.
pub fn is_markup(line: &str) -> bool {
    let mut rest = line;
    skip_markup(&mut rest);
    let is_factor = |c: char| c.is_numeric() || c == '-';
    if let Some((name, after)) = rest.split_once('=')
        && !name.trim().starts_with(is_factor)
    {
        rest = after;
        skip_markup(&mut rest);
    }
    rest.eat_any(&["(", "["]);
    rest.here().is_empty()
}

/// Takes the matrix that begins on the first line of `rest`, under the lines `above`.
pub fn read<'a>(
    above: &[&'a str],
    rest: &mut &'a str,
    context: &mut Context<'a>,
) -> Parsed<'a, Matrix<'a>> {
    let line = rest.split('\n').next().unwrap_or(rest);
    let (before, start) = rest.split_at(beginning(line).map_or(0, |at| offset(line, at)));
    let is_formula = |line: &&&str| line.contains('\\') && line.contains(char::is_numeric);
    let unread = Some(&before).filter(|text| !is_markup(text));
    if let Some(text) = unread.or(above.last().filter(is_formula)) {
        return bad(text, "only a name and = may stand before the matrix");
    }
    *rest = start;
    let name = environment(rest, "\\begin").unwrap_or_default();
    if rest.starts_with('[') {
        rest.enclosed()?;
    }
    if !name.contains("matrix") && columns(rest)?.trim_matches('|').contains('|') {
        context.warn(start, "both sides of the bar are read as weights");
    }
    let mut matrix = Matrix::default();
    loop {
        skip_markup(rest);
        if rest.here().starts_with("\\end") {
            break;
        }
        row(rest, &mut matrix)?;
    }
    if environment(rest, "\\end") != Some(name) {
        return bad(start, "this environment is not the one that is ended");
    }
    skip_markup(rest);
    rest.eat_any(&[")", "]"]);
    rest.eat_any(&[".", ","]);
    skip_markup(rest);
    Ok(matrix)
}

/// Takes an array's columns, such as `{rrr}` or `{*{4}{c}}`.
fn columns<'a>(rest: &mut &'a str) -> Parsed<'a, &'a str> {
    rest.expect("{")?;
    let mut depth = 1;
    let end = rest.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    let Some(end) = end else {
        return bad(rest, "this bracket is never closed");
    };
    let columns = &rest[..end];
    *rest = &rest[end + 1..];
    Ok(columns)
}

fn row<'a>(rest: &mut &'a str, matrix: &mut Matrix<'a>) -> Parsed<'a, ()> {
    loop {
        skip_markup(rest);
        let start = rest.here();
        // A fraction is the one command in a number.
        rest.eat("{");
        rest.eat_any(&["-", "+", "\u{2212}"]);
        number::take_fraction(rest);
        rest.run(|c| !"&\\$%~\n".contains(c));
        let cell = start[..offset(start, rest)].trim_end();
        let braced = cell.strip_prefix('{').and_then(|c| c.strip_suffix('}'));
        if cell.is_empty() {
            return bad(start, "a number is expected here, and 0 for an empty cell");
        }
        matrix.push(cell, number::read(braced.unwrap_or(cell).trim())?)?;
        skip_markup(rest);
        if !rest.eat("&") {
            break;
        }
    }
    matrix.end_row(rest.here())?;
    if !rest.starts_with("\\end") && !rest.eat_any(&["\\\\", "\\cr"]) {
        return bad(rest, "&, \\\\ or \\end is expected here");
    } else if rest.starts_with('[') {
        rest.enclosed()?;
    }
    Ok(())
}
