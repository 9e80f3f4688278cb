//! Integers to decimal, four digits at a time from a table. A store may run 8 bytes past its end.
//!
//! Lengths are taken mod a power of two only to show the compiler that they are small.

use std::hint::select_unpredictable;

pub const SHORT: u32 = 10_000;

/// The digits of each short number, the first in the lowest byte, and their count in the highest.
static TABLE: [u64; SHORT as usize] = {
    let mut table = [0; SHORT as usize];
    let mut i = 0;
    while i < table.len() {
        let head = if i < 10 { 0 } else { table[i / 10] };
        let digit = b'0' as u64 + i as u64 % 10;
        table[i] = head + (digit << (8 * (head >> 56))) + (1 << 56);
        i += 1;
    }
    table
};

/// A way to store a number at a position, which gives its end.
pub trait Digits: Copy {
    fn put(self, out: &mut [u8], at: usize, value: i64) -> usize;
}

/// For `0..SHORT`.
#[derive(Clone, Copy)]
pub struct Short;

impl Digits for Short {
    #[inline(always)]
    fn put(self, out: &mut [u8], at: usize, value: i64) -> usize {
        let entry = TABLE[value as usize];
        store(out, at, entry.to_le_bytes());
        at + (entry >> 56) as usize % 8
    }
}

/// For any number, with no branch on its length up to eight digits.
#[derive(Clone, Copy)]
pub struct Any;

impl Digits for Any {
    #[inline(always)]
    fn put(self, out: &mut [u8], at: usize, value: i64) -> usize {
        let Ok(value) = u32::try_from(value) else {
            return at + plain(&mut out[at..], value) % 32;
        };
        let (high, low) = (value / SHORT, value % SHORT);
        if high >= SHORT {
            let at = Short.put(out, at, (high / SHORT).into());
            store(out, at, padded(high % SHORT));
            store(out, at + 4, padded(low));
            return at + 8;
        }
        let at = Short.put(out, at, select_unpredictable(high == 0, low, high).into());
        store(out, at, padded(low));
        at + select_unpredictable(high == 0, 0, 4)
    }
}

/// Only seeds and the solutions of a system have such entries.
#[inline(never)]
fn plain(out: &mut [u8], value: i64) -> usize {
    if (1 - i64::from(SHORT)..0).contains(&value) {
        out[0] = b'-';
        return Short.put(out, 1, -value);
    }
    let text = value.to_string();
    out[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

/// A short number with leading zeros.
#[inline(always)]
fn padded(value: u32) -> [u8; 4] {
    let entry = TABLE[value as usize];
    ((entry as u32) << (32 - 8 * (entry >> 56)) | u32::from_le_bytes(*b"0000")).to_le_bytes()
}

#[inline(always)]
pub fn store<const N: usize>(out: &mut [u8], at: usize, bytes: [u8; N]) {
    out[at..at + N].copy_from_slice(&bytes);
}
