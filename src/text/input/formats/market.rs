//! Matrix Market files: a banner, `%` comments, the size, and then either every entry, column after
//! column, or lines `row column entry`. Of a symmetric matrix, only the lower triangle is written.

use crate::limits;
use crate::text::input::fault::{Parsed, bad, shown};
use crate::text::input::matrix::{Matrix, check_shape};
use crate::text::input::number::{self, Number};
use crate::text::input::scan::Scan;
use crate::text::input::statement::{Orders, Statement};

pub fn has_banner(mut text: &str) -> bool {
    !text.run(|c| c == '%').is_empty() && text.word().eq_ignore_ascii_case("MatrixMarket")
}

/// Takes a word of the banner, which must be one of the `known`.
fn choice<'a>(banner: &mut &'a str, known: &[&'static str]) -> Parsed<'a, &'static str> {
    let word = banner.token();
    match known.iter().find(|name| word.eq_ignore_ascii_case(name)) {
        Some(name) => Ok(name),
        None => bad(
            word,
            format!(
                "{} is not read: it must be {}",
                shown(word),
                known.join(" or ")
            ),
        ),
    }
}

pub fn read(text: &str) -> Parsed<'_, Statement<'_>> {
    let mut lines = text.split('\n').map(str::trim).filter(|l| !l.is_empty());
    let (mut banner, end) = (lines.next().unwrap_or(text), &text[text.len()..]);
    banner.run(|c| c == '%');
    banner.word();
    choice(&mut banner, &["matrix"])?;
    let sparse = choice(&mut banner, &["coordinate", "array"])? == "coordinate";
    let fields = ["integer", "unsigned-integer", "real", "double", "pattern"];
    let field = choice(&mut banner, &fields[..4 + usize::from(sparse)])?;
    let symmetry = choice(&mut banner, &["general", "symmetric", "skew-symmetric"])?;
    let (mirrored, skew) = (symmetry != "general", symmetry == "skew-symmetric");
    line_end(banner)?;

    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let start = lines.next().unwrap_or(end);
    let mut size = start;
    let rows = size.size(limits::ROWS, "rows")?;
    let columns = size.size(limits::VARIABLES, "variables")?;
    check_shape(start, rows, columns)?;
    let count = match sparse {
        true => size.size(limits::ENTRIES, "entries")?,
        false if mirrored => rows * (rows + 1) / 2 - usize::from(skew) * rows,
        false => rows * columns,
    };
    line_end(size)?;
    if mirrored && rows != columns {
        return bad(start, format!("a {symmetry} matrix must be square"));
    }

    let top = |j: usize| if mirrored { j + usize::from(skew) } else { 0 };
    let mut positions = (0..columns).flat_map(|j| (top(j)..rows).map(move |i| (i, j)));
    let mut entries = Vec::new();
    for found in 0..count {
        let Some(line) = lines.next() else {
            return bad(
                end,
                format!("the file ends after {found} of its {count} entries"),
            );
        };
        let mut rest = line;
        let (i, j) = match sparse {
            true => (rest.position(1, rows)?, rest.position(1, columns)?),
            false => positions.next().unwrap_or_default(),
        };
        let number = match field {
            "pattern" => Number::Small(1),
            _ if sparse && !rest.starts_with([' ', '\t']) => {
                return bad(rest, "an entry is expected here");
            }
            _ => match number::exact(rest.token())? {
                Number::Fraction(cell, ..) => return bad(cell, shown(cell) + " is not an integer"),
                integer => integer,
            },
        };
        line_end(rest)?;
        if skew && i == j {
            return bad(line, "a skew-symmetric matrix has no entry on its diagonal");
        } else if mirrored && i != j {
            let image = if skew {
                number::negated(line, number, 0)?
            } else {
                number
            };
            entries.push((j, i, image, line));
        }
        if sparse || number != Number::Small(0) {
            entries.push((i, j, number, line));
        }
    }
    if let Some(line) = lines.next() {
        return bad(
            line,
            format!("there are more than the stated {count} entries"),
        );
    }
    let matrix = Matrix::sparse(start, rows, columns, entries)?;
    Ok(Statement::new(start, matrix, Orders::Unknown))
}

fn line_end(mut rest: &str) -> Parsed<'_, ()> {
    match rest.token() {
        "" => Ok(()),
        word => bad(word, format!("the line should end before {}", shown(word))),
    }
}
