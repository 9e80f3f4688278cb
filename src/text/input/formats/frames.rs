//! Tables with a label before each row: the data frames of pandas and R, saved or printed, and R's
//! printed matrices.

use super::{plain::lines, preamble};
use crate::text::input::cells::{self, Cells, is_blank, unquoted};
use crate::text::input::context::{Context, TextSource};
use crate::text::input::fault::{Parsed, bad, offset};
use crate::text::input::matrix::Matrix;
use crate::text::input::number::{self, is_numeric};
use crate::text::input::scan::Scan;
use crate::text::input::statement::{Orders, Statement};

/// A frame's header is looked for among this many lines.
const TOP: usize = 12;

/// Reads the text if it is a data frame, which shows in a header that is one cell short.
pub fn read<'a>(text: &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, Option<Statement<'a>>> {
    if context.source == TextSource::Argument {
        return Ok(None);
    }
    let top = Vec::from_iter(lines(text, false).take(TOP));
    let found = |pair: &[&'a str]| Some((pair[0], pair[1], header(pair[0], pair[1])?));
    let Some((line, first, header)) = top.windows(2).find_map(found) else {
        return Ok(None);
    };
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
    if numbered && !counts_from(0) && !counts_from(1) {
        context.warn(
            first,
            "the first column is read as an index, not as weights",
        );
    }
    let mut statement = Statement::new(line, matrix, Orders::Unknown);
    if !is_numeric(header.cells[0]) {
        statement.column_names = Some(preamble::distinct(&header.cells)?);
    }
    if !numbered && context.transpose {
        statement.row_names = Some(preamble::distinct(&labels)?);
    }
    Ok(Some(statement))
}

/// Whether the words are the numbers from `first` up.
fn counts<'a>(words: impl Iterator<Item = &'a str>, first: usize) -> bool {
    (words.zip(first..)).all(|(word, number)| unquoted(word).parse() == Ok(number))
}

/// A row's label, and its numbers.
fn labelled(line: &str, separator: char) -> (&str, &str) {
    let line = if separator == ' ' {
        line.trim()
    } else {
        line.trim_end_matches(is_blank)
    };
    let label = cells::split(line, |c| c == separator)
        .next()
        .unwrap_or(line);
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
    let (mut rows, mut i): (Vec<Vec<&str>>, _) = (Vec::new(), 0);
    for line in top.into_iter().chain(lines(text, false)) {
        let (mut row, mut words) = (line, line.split_whitespace());
        let label = row.token();
        if label.starts_with("[,") || named && !label.starts_with('[') {
            header.extend(&mut words);
            i = 0;
            continue;
        } else if i == rows.len() {
            labels.push(label);
            rows.push(Vec::new());
        }
        if label != labels[i] || label.starts_with('[') && label != format!("[{},]", i + 1) {
            return bad(label, format!("row {} is expected here", i + 1));
        }
        rows[i].push(row);
        i += 1;
    }
    let skips = |(j, word): &(usize, &&str)| !named && **word != format!("[,{}]", j + 1);
    if let Some((j, word)) = header.iter().enumerate().find(skips) {
        return bad(word, format!("column {} is expected here", j + 1));
    }
    let mut matrix = Matrix::default();
    for pieces in &rows {
        for cell in pieces.iter().flat_map(|piece| piece.split_whitespace()) {
            matrix.push(cell, number::read(cell)?)?;
        }
        matrix.end_row(pieces[0])?;
    }
    if rows.is_empty() || !header.is_empty() && header.len() != matrix.columns {
        return bad(text, "the rows do not line up with the header");
    }
    let mut statement = Statement::new(text, matrix, Orders::Unknown);
    if top.is_some() {
        statement.column_names = Some(preamble::distinct(&header)?);
    } else if !labels[0].starts_with('[') {
        statement.row_names = preamble::distinct(&labels).ok();
    }
    Ok(statement)
}
