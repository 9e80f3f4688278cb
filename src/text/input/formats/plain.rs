//! A row on each line: bare, or between Macaulay2's bars.

use crate::text::input::prelude::*;

/// The lines that hold more than empty cells.
pub fn lines(text: &str, semicolons: bool) -> impl Iterator<Item = &str> {
    let pieces = if semicolons { usize::MAX } else { 1 };
    let lines = text.split('\n').flat_map(move |l| l.splitn(pieces, ';'));
    lines.filter(|line| !line.split(is_blank).all(|c| unquoted(c).is_empty()))
}

/// Reads the whole text. It is `titled` if there are lines above it.
pub fn read<'a>(text: &'a str, titled: bool, context: &Context) -> Parsed<'a, Matrix<'a>> {
    let typed = context.typed;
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
                check_limits(text, rows.len(), matrix.columns)?;
                // A hint, of no more entries than the text can hold.
                let entries = (rows.len() * matrix.columns).min(text.len() / 2);
                let _ = matrix.values.try_reserve_exact(entries + row.len());
            }
        }
        Ok(matrix)
    };
    let matrix = read(&rows)?;
    // A saved data frame's header 0, 1, ... shows in the orders, which are then one short.
    let saved = !typed && !titled && matrix.separator != ' ' && matrix.columns > 1;
    let short = context.rows().is_some_and(|rows| rows + 1 == matrix.rows);
    match saved && short && counts(matrix.values[..matrix.columns].iter().copied(), 0) {
        true => read(&rows[1..]),
        false => Ok(matrix),
    }
}

/// Whether these are the numbers from `first` up.
pub fn counts(numbers: impl Iterator<Item = i64>, first: i64) -> bool {
    numbers.zip(first..).all(|(a, b)| a == b)
}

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
