//! Recognises the format of a text, and hands it to that format's reader.

mod brackets;
mod calls;
mod constraints;
mod doubts;
mod fourtitwo;
mod frames;
mod inequalities;
mod json;
mod latex;
mod market;
mod normaliz;
mod pasted;
mod plain;
mod preamble;
mod quotient;

use super::prelude::*;

pub(super) fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Statement<'a>> {
    let text = unfenced(text, context)?;
    if json::is_object(text) {
        json::read(text, context)
    } else if market::has_banner(text) {
        market::read(text)
    } else if normaliz::is_input(text) {
        normaliz::read(text, context)
    } else if fourtitwo::is_matrix(text, context) {
        fourtitwo::read(text, context)
    } else {
        pasted::read(text, context)
    }
}

/// The inside of a Markdown code block, if the text has one.
fn unfenced<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, &'a str> {
    let is_fence = |line: &&str| ["```", "~~~"].iter().any(|f| line.trim().starts_with(f));
    let inline = text.trim().strip_prefix('`').filter(|t| !t.contains('\n'));
    if let Some(inside) = inline.and_then(|rest| rest.strip_suffix('`')) {
        return Ok(inside.trim_matches('`'));
    }
    let mut fences = text.split('\n').filter(is_fence);
    let (open, close) = match [fences.next(), fences.next(), fences.next()] {
        [None, ..] => return Ok(text),
        [Some(open), None, _] => return bad(open, "this code block is never closed"),
        [.., Some(other)] => return bad(other, "a second code block: keep only the matrix"),
        [Some(open), Some(close), _] => (open, close),
    };
    let (start, end) = (offset(text, open) + open.len(), offset(text, close));
    // The word after the first fence is a language, such as `m2`.
    let info = open.trim().trim_start_matches(['`', '~']).trim_start();
    let language = info.starts_with(char::is_alphabetic);
    let info = info.trim_start_matches(|c: char| language && c.is_alphanumeric());
    for outside in [&text[..offset(text, open)], info, &text[end..]] {
        if let Some(at) = outside.find(char::is_numeric) {
            context.warn(&outside[at..], "numbers outside the code block are ignored");
        }
    }
    Ok(&text[start..end])
}
