//! Bytes to text with `\n` line ends and no `#` or `/* */` comments, keeping every line and column.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::fault::{no_memory, place};
use crate::{Error, Result};

const FILE_BYTES: u64 = 256 << 20;
/// A spreadsheet's error values are cells: taken for comments, they would drop weights unseen.
const CELL_ERRORS: [&str; 7] = ["N/A", "REF!", "DIV/0!", "VALUE!", "NAME?", "NUM!", "NULL!"];
const NOT_TEXT: &str = "this is not UTF-8 or UTF-16 text; save a spreadsheet as CSV";
/// The types that Octave saves as other numbers than their rows. Only a comment says so.
const PACKED: [&str; 4] = ["sparse", "diagonal", "permutation", "range"];
const NOT_FULL: &str = "Octave saved a sparse, diagonal or permutation matrix, a range, or several \
                        variables: write one matrix, with csvwrite(FILE, full(W))";

pub fn file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| Error::invalid(error.to_string()))?;
    let length = file.metadata().map_or(0, |file| file.len());
    check_size(length)?;
    read(file, length as usize)
}

/// Reads to the end, which is probably after `expected` bytes.
pub fn read(source: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    (bytes.try_reserve_exact(expected + 4096)).map_err(|_| no_memory())?;
    match source.take(FILE_BYTES + 1).read_to_end(&mut bytes) {
        Ok(length) => check_size(length as u64).map(|()| bytes),
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Err(no_memory()),
        Err(error) => Err(Error::invalid(error.to_string())),
    }
}

fn check_size(bytes: u64) -> Result<()> {
    let too_large = || Error::limit("the limit on file size is 256 MiB");
    (bytes <= FILE_BYTES).then_some(()).ok_or_else(too_large)
}

/// What cannot be decoded becomes U+FFFD, which only a comment or a title may hold.
pub fn text(mut bytes: Vec<u8>) -> Result<String> {
    // Most large files are ASCII with no comment, which a vectorised pass shows.
    let special = |b: u8| {
        !(b' '..=b'~').contains(&b) & (b != b'\n') & (b != b'\t') & (b != b'\r')
            | (b == b'#')
            | (b == b'*')
    };
    if !bytes.iter().fold(false, |found, &b| found | special(b)) {
        if bytes.contains(&b'\r') {
            let mut last = 0;
            bytes.retain(|&b| (std::mem::replace(&mut last, b), b) != (b'\r', b'\n'));
            let returns = bytes.iter_mut().filter(|b| **b == b'\r');
            returns.for_each(|b| *b = b'\n');
        }
        return String::from_utf8(bytes).map_err(|error| Error::invalid(error.to_string()));
    }
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            let chunks = bytes.utf8_chunks();
            return clean(chunks.flat_map(|chunk| {
                let invalid = (!chunk.invalid().is_empty()).then_some(char::REPLACEMENT_CHARACTER);
                chunk.valid().chars().chain(invalid)
            }));
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| unit(pair));
    let units = units.chain(odd.iter().map(|_| 0xfffd));
    clean(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

fn clean(mut chars: impl Iterator<Item = char> + Clone) -> Result<String> {
    let mut text = String::new();
    let (mut quoted, mut comment, mut last) = (false, false, '\n');
    // The characters left of a comment in /* */, and whether one was found never to end.
    let (mut block, mut endless) = (0usize, false);
    // Whether the line has a %, which starts a comment of Matrix Market or LaTeX.
    let mut percent = false;
    // Whether the last comment named a variable, as Octave's files do, and how many those have been.
    let (mut named, mut saved) = (false, 0);
    while let Some(c) = chars.next() {
        text.try_reserve(4).map_err(|_| no_memory())?;
        let line_end = matches!(c, '\n' | '\r')
            || !quoted && matches!(c, '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}');
        let follows = |word: &&str| chars.clone().take(word.len()).eq(word.chars());
        if c == '/' && !(quoted || comment || percent || endless) && block == 0 && follows(&"*") {
            let mut pairs = chars.clone().skip(1).zip(chars.clone().skip(2));
            block = pairs.position(|p| p == ('*', '/')).map_or(0, |at| at + 4);
            endless = block == 0;
        }
        let hidden = block > 0;
        block = block.saturating_sub(1);
        match c {
            '\n' if last == '\r' => {}
            _ if line_end => {
                (quoted, comment, percent) = (false, false, false);
                text.push('\n');
            }
            _ if comment => {}
            _ if hidden => text.push(' '),
            '\u{feff}' if text.is_empty() || text.ends_with('\n') => continue,
            // A terminal's colour code, such as ESC [1;31m.
            '\x1b' if is_colour(chars.clone()) => {
                chars.find(|&c| c == 'm');
                continue;
            }
            '\0' => return refuse(&text, NOT_TEXT),
            '#' if !quoted && !last.is_alphabetic() && !CELL_ERRORS.iter().any(follows) => {
                if named && follows(&" type: ") {
                    let kind = String::from_iter(chars.clone().take(40).take_while(|&c| c != '\n'));
                    saved += 1;
                    if saved > 1 || PACKED.iter().any(|word| kind.contains(word)) {
                        return refuse(&text, NOT_FULL);
                    }
                }
                (comment, named) = (true, follows(&" name: "));
            }
            _ => {
                quoted ^= c == '"' && last != '\\';
                percent |= c == '%' && !quoted;
                text.push(c);
            }
        }
        // An escaped backslash escapes nothing more.
        last = if (last, c) == ('\\', '\\') { ' ' } else { c };
    }
    Ok(text)
}

/// An error at the end of the text so far.
fn refuse(text: &str, cause: &str) -> Result<String> {
    Err(Error::invalid(cause).at(place(text, &text[text.len()..])))
}

fn is_colour(mut chars: impl Iterator<Item = char>) -> bool {
    chars.next() == Some('[') && chars.find(|&c| c != ';' && !c.is_ascii_digit()) == Some('m')
}
