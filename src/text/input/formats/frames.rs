//! Tables with a label before each row: the data frames of pandas and R, saved or printed, and R's
//! printed matrices.

use super::{plain, plain::lines, preamble};
use crate::text::input::prelude::*;

/// A frame's header is looked for among this many lines.
const TOP: usize = 12;
const INDEX: &str = "the first column is read as an index, but may be weights under an empty cell: \
                     delete the column, or fill the cell";

/// Reads the text if it is a data frame, which shows in a header that is one cell short.
pub fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Option<Statement<'a>>> {
    if context.typed {
        return Ok(None);
    }
    let top = Vec::from_iter(lines(text, false).take(TOP));
    let found = |pair: &[&'a str]| Some((pair[0], pair[1], header(pair[0], pair[1])?));
    let Some((line, first, header)) = top.windows(2).find_map(found) else {
        return Ok(None);
    };
    // Under names for every column, a line that is one cell short is a row with an empty cell.
    let names = |above: Cells| {
        let is_header = above.separator != ' ' || preamble::is_symbols(&above);
        is_header && above.cells.len() == header.cells.len() + 1
    };
    let above = lines(&text[..offset(text, line)], false).last();
    if above.is_some_and(|above| Cells::of(above).is_ok_and(names)) {
        return Ok(None);
    }
    let (mut matrix, mut labels) = (Matrix::default(), Vec::new());
    for line in lines(&text[offset(text, first)..], false) {
        let (label, row) = labelled(line, header.separator);
        if label.is_empty() {
            return bad(line, "this row has no label, as those above it have");
        }
        matrix.row(row, false)?;
        labels.push(label);
    }
    let counts_from = |first| counts(labels.iter().copied(), first);
    let numbered = labels.iter().any(|label| is_numeric(label));
    let named = !is_numeric(header.cells[0]);
    if numbered && !counts_from(0) && !(named && counts_from(1)) {
        context.warn(first, INDEX);
    }
    let mut statement = Statement::bare(line, matrix);
    if named {
        statement.column_names = Some(preamble::distinct(&header.cells)?);
    }
    if !numbered && context.transpose {
        statement.row_names = Some(preamble::distinct(&labels)?);
    }
    Ok(Some(statement))
}

/// Whether the words are the numbers from `first` up.
fn counts<'a>(words: impl Iterator<Item = &'a str>, first: i64) -> bool {
    plain::counts(words.map(|w| unquoted(w).parse().unwrap_or(-1)), first)
}

/// A row's label, and its numbers.
fn labelled(line: &str, separator: char) -> (&str, &str) {
    let line = match separator {
        ' ' => line.trim(),
        _ => line.trim_end_matches(is_blank),
    };
    let label = cells::split(line, |c| c == separator).next().unwrap_or("");
    let row = &line[label.len()..];
    (label.trim(), row.strip_prefix(separator).unwrap_or(row))
}

/// The cells of `line`, if it heads a frame whose first row is `next`.
fn header<'a>(line: &'a str, next: &'a str) -> Option<Cells<'a>> {
    let words = || line.split(is_blank).filter(|w| !unquoted(w).is_empty());
    let numbered = counts(words(), 0);
    if !numbered && words().any(is_numeric) {
        return None;
    }
    let cornered = line.strip_prefix("\"\"").unwrap_or(line);
    let corner = cornered.chars().next().filter(|c| ",;\t".contains(*c));
    let mut header = Cells::of(cornered).ok()?;
    header.separator = corner.unwrap_or(header.separator);
    let (label, row) = labelled(next, header.separator);
    let entries = Cells::bare(row).ok()?.cells;
    let fits = entries.len() == header.cells.len() && entries.iter().all(|e| is_numeric(e));
    // A title can also be a word short, so something more must show that this is a frame.
    let indent = |line: &str| line.len() - line.trim_start().len();
    let end = |line: &str, cell: &str| line[..offset(line, cell) + cell.len()].chars().count();
    let is_frame = if corner.is_some() {
        numbered || entries.len() > 1 || preamble::is_symbols(&header)
    } else if line.starts_with('"') {
        label.starts_with('"') && !entries.first()?.starts_with('"')
    } else if header.separator != ' ' {
        false
    } else if indent(line) > indent(next) {
        let aligned = |(name, entry): (&&str, &&str)| end(line, name) == end(next, entry);
        numbered
            || preamble::is_symbols(&header)
            || fits && header.cells.iter().zip(&entries).all(aligned)
    } else {
        numbered && label == "0" && line.starts_with("0  1") && next.starts_with("0  ")
    };
    (fits && is_frame && !label.is_empty() && !opens_r(label)).then_some(header)
}

/// Whether a line is the first that R prints for a matrix, or the first under its columns' names.
pub fn opens_r(line: &str) -> bool {
    line.starts_with("[,1]") || line.starts_with("[1,]")
}

/// Reads the whole text as R prints a matrix: in several blocks of columns, if it is wide.
/// If the columns have names, the last line `above` is theirs.
pub fn r<'a>(text: &'a str, above: &mut Vec<&'a str>) -> Parsed<'a, Statement<'a>> {
    let named = !text.starts_with("[,1]");
    let top = above.pop_if(|_| named);
    let (mut header, mut labels) = (Vec::new(), Vec::new());
    // The pieces of the rows, block after block.
    let (mut pieces, mut i) = (Vec::new(), 0);
    for line in top.into_iter().chain(lines(text, false)) {
        let mut row = line;
        let label = row.token();
        if label.starts_with("[,") || named && !label.starts_with('[') {
            let room = limits::VARIABLES + 1 - header.len();
            header.extend(line.split_whitespace().take(room));
            i = 0;
            continue;
        } else if i == pieces.len() {
            labels.push(label);
        }
        check_limits(line, labels.len(), header.len())?;
        let numbered = !label.starts_with('[') || label == format!("[{},]", i + 1);
        if labels.get(i) != Some(&label) || !numbered || pieces.len() % labels.len() != i {
            return bad(label, format!("row {} is expected here", i + 1));
        }
        reserve(row, &mut pieces, 1)?;
        pieces.push(row);
        i += 1;
    }
    let skips = |(j, word): &(usize, &&str)| !named && **word != format!("[,{}]", j + 1);
    if let Some((j, word)) = header.iter().enumerate().find(skips) {
        return bad(word, format!("column {} is expected here", j + 1));
    }
    let mut matrix = Matrix::default();
    for i in 0..labels.len() {
        let row = pieces[i..].iter().step_by(labels.len());
        for cell in row.flat_map(|piece| piece.split_whitespace()) {
            matrix.push(cell, number::read(cell)?)?;
        }
        matrix.end_row(pieces[i])?;
    }
    if labels.is_empty() || !header.is_empty() && header.len() != matrix.columns {
        return bad(text, "the rows do not line up with the header");
    }
    let mut statement = Statement::bare(text, matrix);
    if top.is_some() {
        statement.column_names = Some(preamble::distinct(&header)?);
    } else if !labels[0].starts_with('[') {
        statement.row_names = preamble::distinct(&labels).ok();
    }
    Ok(statement)
}
