//! Warnings for a matrix that was read one way, and that another program means in another.
//!
//! Each names both readings, and how to settle the matter. An order for each row settles how many
//! rows there are; a single order fits any number, and settles nothing.

use super::{brackets, plain::counts, plain::lines};
use crate::text::input::prelude::*;

const HEADER: &str = "the first row is read as weights, but may be a header: if it is, delete it; \
                      if not, put each row in brackets";
const INDEX: &str = "the first column is read as weights, but may be an index: if it is, delete \
                     it; if not, put each row in brackets";
const MARGIN: &str = "an empty cell at an end of this row is read as a margin, but may be a weight: \
                      write the weight, or delete the separator";
const COLUMN: &str = "this column is read as one variable, but may be one row: if it is, add \
                      --transpose; if not, give an order for each row";
const WRAPPED: &str = "each line is read as a row, but NumPy wraps one long row so (write \
                       [[...]] for one row, or put ; between rows)";
const JULIA: &str = "lists side by side are read as rows, but in Julia they are columns: put \
                     commas between them, and for columns add --transpose";

/// For a table with no corner, whose labels look like weights. `title` is the line above it.
pub fn table<'a>(table: &Statement<'a>, title: &str, context: &mut Context<'a>) {
    let (text, matrix, names) = (table.start, &table.matrix, &table.column_names);
    if context.typed && !text.trim().contains('\n') {
        return;
    }
    let first = lines(text, false).next().unwrap_or(text).trim_matches(' ');
    // A program that quotes only some cells quotes the labels.
    let ends_bare = |text: &str| !text.trim_end_matches(is_blank).ends_with('"');
    let quoted = first.starts_with('"') && ends_bare(text);
    // pandas counts from 0, and R from 1. But a lone 1 starts most rows of weights, so it is taken
    // for a label only under a line with a word for each other column.
    let words = title.split(is_blank).filter(|word| !word.is_empty());
    let headed = words.count() + 1 == matrix.columns;
    let numbered = |step: usize, length: usize| {
        let values = || matrix.values.iter().step_by(step).take(length).copied();
        counts(values(), 0) || (length > 1 || headed) && counts(values(), 1)
    };
    let header = numbered(1, matrix.columns) || quoted && !ends_bare(first);
    if header && matrix.rows > 1 && names.is_none() && context.rows().is_none() {
        context.warn(text, HEADER);
    }
    // pandas gives these names to an index that has become a column.
    let is_index = |names: &Vec<String>| names[0] == "index" || names[0].starts_with("Unnamed:");
    let index = numbered(matrix.columns, matrix.rows) || quoted && ends_bare(first);
    let settled = context.transpose && context.orders.is_some_and(|orders| orders.len() > 1);
    if (index || names.as_ref().is_some_and(is_index)) && matrix.columns > 1 && !settled {
        context.warn(text, INDEX);
    }
    let margin = first.starts_with(matrix.separator) || first.ends_with(matrix.separator);
    if margin && matrix.rows == 1 && names.is_none() {
        context.warn(text, MARGIN);
    }
    column(table, context);
}

/// NumPy, pandas and R save a vector with an entry on each line.
pub fn column<'a>(table: &Statement<'a>, context: &mut Context<'a>) {
    let is_column = table.matrix.columns == 1 && table.matrix.rows > 1;
    if is_column && !context.transpose && context.rows().is_none() {
        context.warn(table.start, COLUMN);
    }
}

/// Takes a matrix in brackets. One pair may hold lines with only spaces between their numbers.
pub fn wrapped<'a>(rest: &mut &'a str, context: &mut Context<'a>) -> Parsed<'a, Matrix<'a>> {
    let bare = |inside: &str| inside.trim().contains('\n') && !inside.contains([',', ';', '[']);
    let wrapped = rest.starts_with('[') && { *rest }.enclosed().is_ok_and(bare);
    if wrapped && context.rows().is_none() {
        context.warn(rest, WRAPPED);
    }
    brackets::read(rest).map_err(|Fault(at, error)| match wrapped {
        true => Fault(at, error.at(WRAPPED)),
        false => Fault(at, error),
    })
}

/// For `[[1, 0] [0, 1]]`.
pub fn side_by_side<'a>(text: &'a str, context: &mut Context<'a>) {
    let beside = |after: &&str| after.trim_start_matches([' ', '\t']).starts_with('[');
    let list = text.split(']').skip(1).find(beside);
    if let Some(list) = list.filter(|list| list.contains(',')) {
        context.warn(list.trim_start(), JULIA);
    }
}
