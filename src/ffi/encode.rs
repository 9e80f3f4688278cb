//! Results as pages of text, for bindings whose language reads a string faster than an array.

use std::collections::HashMap;
use std::ffi::c_char;
use std::fmt::{Display, Write};
use std::mem::MaybeUninit;

use super::action::SeedsHandle;
use super::arguments::{c_string, out_of_range, required};
use super::counts::CountsHandle;
use super::guard::{Outcome, Status, guard_allocating};
use super::monomials::MonomialsHandle;

/// A page ends with the first row that takes it past this many bytes, or this many steps of work.
const PAGE_BYTES: usize = 1 << 15;
const PAGE_STEPS: usize = 1 << 22;

/// A page being written: its first line, its other lines, and the character of each pair.
#[derive(Default)]
pub struct Page {
    pairs: String,
    rows: String,
    characters: HashMap<(usize, i64), char>,
    len: u32,
}

impl Page {
    /// Lists a pair, and gives its character. A surrogate has none.
    pub fn pair(&mut self, first: impl Display, second: impl Display) -> Option<char> {
        write!(self.pairs, "({first},{second}),").expect("a String takes any text");
        self.len += 1;
        char::from_u32(0x1f + self.len)
    }

    /// Adds a vector, given by its nonzero entries as (variable, exponent).
    pub fn row(&mut self, entries: impl Iterator<Item = (usize, i64)>) {
        for entry in entries {
            let mut character = self.characters.get(&entry).copied();
            while character.is_none() {
                character = self.pair(entry.0, entry.1);
                self.characters.extend(character.map(|new| (entry, new)));
            }
            self.rows.extend(character);
        }
        self.rows.push('\n');
    }
}

/// Writes the page that starts at item `*next` of `len`. `add` takes about `steps` to add one.
pub fn encode(
    (len, steps): (usize, usize),
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
    mut add: impl FnMut(&mut Page, usize),
) -> Outcome {
    let (next, text) = (required(next, "next")?, required(text, "text")?);
    if *next > len {
        return Err(out_of_range(*next, len));
    }
    let (mut page, mut end) = (Page::default(), *next);
    let last = len.min(end + 1 + PAGE_STEPS / steps.max(1));
    while end < last && page.pairs.len() + page.rows.len() <= PAGE_BYTES {
        add(&mut page, end);
        end += 1;
    }
    page.pairs.pop();
    text.write(c_string(&(page.pairs + "\n" + &page.rows))?);
    *next = end;
    Ok(())
}

/// Writes monomials as a page of UTF-8 text, from index `*next` on, and moves `*next` past them.
/// Start at 0, and repeat until it is their number. A page holds at least one monomial, if any is
/// left, and takes a few milliseconds at most. Release `*text` with free().
///
/// The first line lists pairs "(variable,exponent)", with commas between them and variables counted
/// from 0. Then each monomial has a line, with a character for each variable in it, ascending:
/// U+0020 stands for the first pair, U+0021 for the second, and so on. For x1^2 and x0*x1^2 the
/// page is "(1,2),(0,1)\n \n! \n". Some pairs may go unused.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monomials_encode(
    monomials: Option<&MonomialsHandle>,
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let MonomialsHandle(monomials) = required(monomials, "monomials")?;
        let mut row = vec![0; monomials.variables()];
        encode((monomials.len(), row.len()), next, text, |page, i| {
            monomials.copy_to(i..i + 1, &mut row);
            let entries = row.iter().copied().enumerate();
            page.row(entries.filter(|entry| entry.1 != 0));
        })
    })
}

/// Writes seeds as seedgrow_monomials_encode does monomials. Exponents may be negative.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_seeds_encode(
    seeds: Option<&SeedsHandle>,
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let SeedsHandle(seeds) = required(seeds, "seeds")?;
        seeds.check_width()?;
        encode((seeds.len(), seeds.variables()), next, text, |page, i| {
            page.row(seeds.entries(i));
        })
    })
}

/// Writes counts in pages, as seedgrow_monomials_encode does monomials. A page is one line, of
/// pairs "(degree,count)".
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_counts_encode(
    counts: Option<&CountsHandle>,
    next: Option<&mut usize>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    guard_allocating(|| {
        let counts = required(counts, "counts")?;
        encode((counts.len(), 1), next, text, |page, i| {
            let (degree, count) = counts.entry(i);
            page.pair(degree, count);
        })
    })
}
