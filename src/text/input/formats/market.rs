//! Matrix Market files: a banner, `%` comments, the size, and then either every entry, column after
//! column, or lines `row column entry`. Of a symmetric matrix, only the lower triangle is written.

use crate::text::input::prelude::*;

pub fn has_banner(mut text: &str) -> bool {
    !text.run(|c| c == '%').is_empty() && text.word().eq_ignore_ascii_case("MatrixMarket")
}

/// Takes a word of the banner, which must be one of the `known`.
fn choice<'a>(banner: &mut &'a str, known: &[&'static str]) -> Parsed<'a, &'static str> {
    let word = banner.token();
    let found = known.iter().find(|name| word.eq_ignore_ascii_case(name));
    let cause = format!("is not read: it must be {}", known.join(" or "));
    found.map_or_else(|| bad(word, format!("{} {cause}", shown(word))), |n| Ok(*n))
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
    check_limits(start, rows, columns)?;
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
    let mut matrix = Matrix::zeros(start, rows, columns)?;
    for found in 0..count {
        let Some(line) = lines.next() else {
            let cause = format!("the file ends after {found} of its {count} entries");
            return bad(end, cause);
        };
        let mut rest = line;
        let (i, j) = match sparse {
            true => (rest.position(1, rows)?, rest.position(1, columns)?),
            false => positions.next().unwrap_or_default(),
        };
        let number = match field {
            "pattern" => Number::Small(1),
            _ if sparse && !rest.starts_with([' ', '\t']) => {
                bad(rest, "an entry is expected here")?
            }
            _ => integer(rest.token())?,
        };
        line_end(rest)?;
        if skew && i == j {
            return bad(line, "a skew-symmetric matrix has no entry on its diagonal");
        } else if sparse && mirrored {
            matrix.claim(line, i.max(j), i.min(j))?;
        } else if sparse {
            matrix.claim(line, i, j)?;
        }
        matrix.set(i, j, number)?;
        if skew {
            matrix.set(j, i, number::negated(line, number, 0)?)?;
        } else if mirrored && i != j {
            matrix.set(j, i, number)?;
        }
    }
    match lines.next() {
        Some(line) => bad(line, format!("this is more than the {count} entries")),
        None => Ok(Statement::bare(start, matrix)),
    }
}

fn integer(cell: &str) -> Parsed<'_, Number<'_>> {
    match number::exact(cell)? {
        Number::Fraction(..) => bad(cell, shown(cell) + " is not an integer"),
        _ if number::is_rounded(cell) => bad(cell, shown(cell) + " " + number::ROUNDED),
        integer => Ok(integer),
    }
}

fn line_end(mut rest: &str) -> Parsed<'_, ()> {
    match rest.token() {
        "" => Ok(()),
        word => bad(word, format!("the line should end before {}", shown(word))),
    }
}
