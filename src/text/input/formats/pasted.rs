//! A matrix as it is typed, or pasted from a session: titles, perhaps a prompt and a name, and then
//! the matrix, whose first line tells its form.

use super::{brackets, calls, frames, json, latex, plain, preamble, quotient};
use crate::limits;
use crate::text::input::cells::is_blank;
use crate::text::input::context::{Context, TextSource};
use crate::text::input::fault::{Parsed, bad, beyond, offset};
use crate::text::input::number;
use crate::text::input::scan::{Scan, is_name};
use crate::text::input::statement::{Orders, Statement};

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Plain,
    Barred,
    Brackets,
    Angles,
    Call,
    Quotient,
    Latex,
    R,
}

/// The form of the matrix that starts on this line, if one does.
fn form(line: &str) -> Option<Notation> {
    let only = |text: &str, marks: &str| {
        let allowed = |c| is_blank(c) || number::is_part(c) || marks.contains(c);
        text.chars().all(allowed) && text.contains(char::is_numeric)
    };
    let body = unlabelled(line);
    Some(match body.chars().next()? {
        _ if only(line, "") => Notation::Plain,
        _ if quotient::opens(body) => Notation::Quotient,
        _ if latex::opens(line) => Notation::Latex,
        '[' if frames::opens_r(body) => Notation::R,
        '{' if line.contains('|') => Notation::Barred,
        '|' => Notation::Barred,
        '[' | '{' => Notation::Brackets,
        '(' if only(body, "()[]") => Notation::Brackets,
        '<' if only(body, "<>|:") => Notation::Angles,
        _ if calls::opens(body) => Notation::Call,
        _ => return None,
    })
}

pub fn read<'a>(text: &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, Statement<'a>> {
    let (statement, rest) = first_matrix(text, context)?;
    // A session may go on to print the matrix that was typed.
    if !rest.is_empty() {
        let same = |(echo, rest): (Statement, &str)| {
            rest.is_empty() && echo.matrix.equals(&statement.matrix)
        };
        let own_line = text[..offset(text, rest)]
            .trim_end_matches(' ')
            .ends_with('\n');
        if !own_line || !first_matrix(rest, context).is_ok_and(same) {
            return bad(rest, "there is more text after the matrix");
        }
    }
    Ok(statement)
}

/// The first matrix of a text, and the text after it.
fn first_matrix<'a>(
    text: &'a str,
    context: &mut Context<'a, '_>,
) -> Parsed<'a, (Statement<'a>, &'a str)> {
    let semicolons = context.source == TextSource::Argument;
    let all = || plain::lines(text, semicolons);
    let titles = |start: &'a str, latex: bool| {
        let lines = plain::lines(&text[..offset(text, start)], semicolons);
        let lines = lines.filter(|line| !(is_command(line) || latex && latex::is_markup(line)));
        match Vec::from_iter(lines.take(limits::ROWS + 1)) {
            lines if lines.len() > limits::ROWS => beyond(start, limits::ROWS, "rows"),
            lines => Ok(lines),
        }
    };
    if let Some(statement) = frames::read(text, context)? {
        preamble::check(&titles(statement.start, false)?, &statement.matrix, context)?;
        return Ok((statement, ""));
    }
    // With no good row, the likeliest line is taken for one, and its fault is reported.
    let likeliest = || all().find(|line| line.split(is_blank).any(number::is_numeric));
    let first = all().find_map(|line| Some((line, form(line)?)));
    let first = first.or_else(|| Some((likeliest().or_else(|| all().next())?, Notation::Plain)));
    let Some((first, form)) = first else {
        return bad(text, "the input is empty: there is no matrix");
    };
    let start = &text[offset(text, first)..];
    let mut above = titles(start, form == Notation::Latex)?;
    let mut rest = unlabelled(start);
    let (label, body) = (&start[..offset(start, rest)], rest);
    let bare = |matrix| Statement::new(body, matrix, Orders::Unknown);
    let mut statement = match form {
        _ if json::is_object(body) => {
            return bad(
                body,
                "a JSON object must be the whole file, but for # comments",
            );
        }
        Notation::Plain => bare(plain::read(start, !above.is_empty(), context)?),
        Notation::Barred => bare(plain::barred(body, semicolons)?),
        Notation::R => frames::r(body, &mut above)?,
        Notation::Brackets => bare(brackets::read(&mut rest)?),
        Notation::Angles => bare(brackets::angles(&mut rest)?),
        Notation::Call => calls::read(label, &mut rest)?,
        Notation::Quotient => quotient::read(&mut rest)?,
        Notation::Latex => bare(latex::read(&above, &mut rest, context)?),
    };
    if matches!(form, Notation::Plain | Notation::Barred | Notation::R) {
        rest = &rest[rest.len()..];
    } else if statement.matrix.rows == 0 {
        return bad(body, "the matrix is empty");
    }
    let names = preamble::names(&above, &statement.matrix, context)?;
    statement.column_names = statement.column_names.or(names);
    let mut after = rest;
    if after.eat("//") && after.eat_any(&["MatrixForm", "TableForm"]) {
        rest = after;
    }
    Ok((
        statement,
        rest.trim_start_matches(|c| is_blank(c) || c == ':'),
    ))
}

/// Takes a prompt: `sage:`, `gap>`, `>>>`, `i1 :`, `In[1]:=`, `Out[1]=` and the like.
fn prompt(rest: &mut &str) -> bool {
    let mut after = *rest;
    let word = after.word();
    let found = match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "sage" => after.eat(":"),
        "i" if word.len() > 1 => after.eat(":") && !after.starts_with('='),
        "In" | "Out" if after.eat("[") && !after.run(|c| c.is_ascii_digit()).is_empty() => {
            after.eat("]")
                && (!after.eat("//") || is_name(after.word()))
                && after.eat_any(&[":=", "=", ":"])
        }
        _ if matches!(word, "" | "gap" | "julia") => !after.run(|c| c == '>').is_empty(),
        _ => false,
    };
    if found {
        *rest = after;
    }
    found
}

/// Whether a line is a command with no number in it, such as `sage: W`.
fn is_command(mut line: &str) -> bool {
    let words = |c| is_blank(c) || "([{=".contains(c);
    (prompt(&mut line) || line.starts_with("import ")) && !line.split(words).any(number::is_numeric)
}

/// Drops what comes before a pasted matrix: a prompt, and `o1 =`, `W :=` or `W <-`.
fn unlabelled(mut text: &str) -> &str {
    prompt(&mut text);
    loop {
        let mut after = text;
        if !(is_name(after.word()) && after.eat_any(&[":=", "=", ":", "<-"])) {
            return text.trim_start();
        }
        text = after;
    }
}
