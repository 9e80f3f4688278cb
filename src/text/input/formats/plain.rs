//! A row on each line: bare, or between Macaulay2's bars.

use crate::limits;
use crate::text::input::cells::{self, is_blank};
use crate::text::input::context::{Context, TextSource};
use crate::text::input::fault::{Parsed, bad, beyond};
use crate::text::input::matrix::{Matrix, check_shape};

/// The lines that hold more than empty cells.
pub fn lines(text: &str, semicolons: bool) -> impl Iterator<Item = &str> {
    let pieces = if semicolons { usize::MAX } else { 1 };
    let lines = text.split('\n').flat_map(move |l| l.splitn(pieces, ';'));
    lines.filter(|line| !line.split(is_blank).all(|c| cells::unquoted(c).is_empty()))
}

/// Reads the whole text. It is `titled` if there are lines above it.
pub fn read<'a>(
    text: &'a str,
    titled: bool,
    context: &mut Context<'a, '_>,
) -> Parsed<'a, Matrix<'a>> {
    let typed = context.source == TextSource::Argument;
    let rows = lines(text, typed || is_inline(text));
    let rows = Vec::from_iter(rows.take(limits::ROWS + 1));
    if let Some(row) = rows.get(limits::ROWS) {
        return beyond(row, limits::ROWS, "rows");
    }
    let read = |rows: &[&'a str]| {
        let mut matrix = Matrix::default();
        for row in rows {
            // Only a spreadsheet has margins, and in a single row they could be forgotten numbers.
            matrix.row(row, rows.len() > 1 || titled)?;
            if matrix.rows == 1 {
                check_shape(text, rows.len(), matrix.columns)?;
                // A hint, of no more entries than the text can hold.
                let entries = (rows.len() * matrix.columns).min(text.len() / 2);
                let _ = matrix.values.try_reserve_exact(entries + row.len());
            }
        }
        Ok(matrix)
    };
    let matrix = read(&rows)?;
    if typed || matrix.separator == ' ' || matrix.rows < 2 || matrix.columns < 2 {
        return Ok(matrix);
    }
    // Without its corner, a data frame's numbers for columns or rows look like weights.
    let counts = |values: &mut dyn Iterator<Item = &i64>| values.zip(0..).all(|(&a, b)| a == b);
    if counts(&mut matrix.values[..matrix.columns].iter()) {
        match context.rows() {
            Some(expected) if expected + 1 == matrix.rows && !titled => return read(&rows[1..]),
            Some(_) => {}
            None => context.warn(text, HEADER),
        }
    }
    if matrix.rows > 2 && counts(&mut matrix.values.iter().step_by(matrix.columns)) {
        context.warn(text, INDEX);
    }
    Ok(matrix)
}

const HEADER: &str = "the row 0, 1, ... is read as weights; if it is a header, delete it or give \
                      an order for each other row";
const INDEX: &str = "the column 0, 1, 2, ... is read as weights; if it is an index, delete it";

/// Whether a file is one line such as `1 0 1; 0 1 1`. Elsewhere its semicolons separate cells,
/// and so they may in `1,0;2,0`, with decimal commas.
fn is_inline(text: &str) -> bool {
    let several =
        |piece: &str| piece.trim().contains(char::is_whitespace) || piece.matches(',').count() > 1;
    lines(text, false).nth(1).is_none()
        && text.contains(';')
        && cells::split(text, |c| c == ';').any(several)
}

/// Macaulay2's printed matrix, perhaps with degrees on the left and its type below.
pub fn barred(body: &str, semicolons: bool) -> Parsed<'_, Matrix<'_>> {
    let (mut body, mut matrix) = (body.trim_end(), Matrix::default());
    if let Some((above, last)) = body.rsplit_once('\n')
        && last.contains(" : Matrix ")
    {
        let ranks = above.rsplit_once('\n').filter(|(_, l)| !l.contains('|'));
        body = ranks.map_or(above, |(rows, _)| rows);
    }
    for line in lines(body, semicolons).map(str::trim) {
        let degree = line.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let row = degree.map_or(line, |(_, row)| row.trim_start());
        let Some(row) = row.strip_prefix('|').and_then(|row| row.strip_suffix('|')) else {
            return bad(line, "each row must start and end with |, on one line");
        };
        matrix.row(row, false)?;
    }
    Ok(matrix)
}
