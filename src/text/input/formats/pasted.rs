//! A matrix as it is typed, or pasted from a session: titles, perhaps a prompt and a name, and then
//! the matrix, whose first line tells its form.

use super::{brackets, calls, doubts, frames, json, latex, plain, preamble, quotient};
use crate::text::input::prelude::*;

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
        // Mathematica prints the first row of a table after its prompt.
        _ if only(line, "") || line.trim_start().starts_with("Out[") && only(body, "") => {
            Notation::Plain
        }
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

pub fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Statement<'a>> {
    let (statement, rest) = take(text, context)?;
    // A session may go on to print the matrix that was typed.
    let same =
        |(echo, rest): (Statement, &str)| rest.is_empty() && echo.matrix.equals(&statement.matrix);
    let before = text[..offset(text, rest)].trim_end_matches(' ');
    if !(rest.is_empty() || before.ends_with('\n') && take(rest, context).is_ok_and(same)) {
        return bad(rest, "there is more text after the matrix");
    }
    Ok(statement)
}

/// The first matrix of a text, and the text after it.
fn take<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, (Statement<'a>, &'a str)> {
    let typed = context.typed;
    let all = || plain::lines(text, typed);
    let titles = |start: &'a str, latex: bool| {
        let lines = plain::lines(&text[..offset(text, start)], typed);
        let lines = lines.filter(|line| !(is_command(line) || latex && latex::is_markup(line)));
        match Vec::from_iter(lines.take(limits::ROWS + 1)) {
            lines if lines.len() > limits::ROWS => beyond(start, limits::ROWS, "rows"),
            lines => Ok(lines),
        }
    };
    if let Some(statement) = frames::read(text, context)? {
        let above = titles(statement.start, false)?;
        preamble::check(&above, statement.matrix.columns, context)?;
        doubts::column(&statement, context);
        return Ok((statement, &text[text.len()..]));
    }
    // With no good row, the likeliest line is taken for one, and its fault is reported.
    let likeliest = || all().find(|line| line.split(is_blank).any(is_numeric));
    let first = all().find_map(|line| Some((line, form(line)?)));
    let first = first.or_else(|| Some((likeliest().or_else(|| all().next())?, Notation::Plain)));
    let Some((first, form)) = first else {
        return bad(text, "the input is empty: there is no matrix");
    };
    let start = &text[offset(text, first)..];
    let mut above = titles(start, form == Notation::Latex)?;
    let mut rest = unlabelled(start);
    let (label, body) = (&start[..offset(start, rest)], rest);
    let before = plain::lines(&text[..offset(text, start)], typed).last();
    let is_code = matches!(form, Notation::Brackets | Notation::Angles | Notation::Call);
    if let Some(line) = before.filter(|line| is_code && label.trim().is_empty() && goes_on(line)) {
        let cause = "this may be a title, or apply to the matrix, as transpose would: start a \
                     title with #, or give the matrix that results";
        return bad(line, cause);
    }
    let bare = |matrix| Statement::bare(body, matrix);
    let mut statement = match form {
        _ if json::is_object(body) => return bad(body, "a JSON object must be the whole file"),
        Notation::Plain => {
            let prompted = label.contains("Out[") && is_numeric(body);
            let rows = if prompted { body } else { start };
            Statement::bare(rows, plain::read(rows, !above.is_empty(), context)?)
        }
        Notation::Barred => bare(plain::barred(body, typed)?),
        Notation::R => frames::r(body, &mut above)?,
        Notation::Brackets => bare(doubts::wrapped(&mut rest, context)?),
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
    let written = &body[..offset(body, rest)];
    if form == Notation::Plain || form == Notation::Latex && written.contains("tabular") {
        doubts::table(&statement, above.last().unwrap_or(&""), context);
    } else if is_code {
        doubts::side_by_side(written, context);
    }
    let mut after = rest;
    if after.eat("//") && after.eat_any(&["MatrixForm", "TableForm"]) {
        rest = after;
    }
    let rest = rest.trim_start_matches(|c| is_blank(c) || c == ':');
    Ok((statement, rest))
}

/// Whether a line may be a statement that goes on below, such as `W = transpose`.
fn goes_on(line: &str) -> bool {
    let (line, value) = (line.trim_end(), unlabelled(line));
    let assigns = !value.is_empty() && (line.contains('=') || line.contains("<-"));
    let open = !line.ends_with([';', ':', '.', ')', ']', '}']);
    assigns && open || line.trim_end_matches([' ', '@']).ends_with("ranspose")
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
    (prompt(&mut line) || line.starts_with("import ")) && !line.split(words).any(is_numeric)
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
