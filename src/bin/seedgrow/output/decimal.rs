//! Integers to decimal, four digits at a time from a table. A store may run 8 bytes past its end.

use std::hint::select_unpredictable;

pub const SHORT: u64 = 10_000;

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
        at + (entry >> 56) as usize
    }
}

/// For any number, with no branch on its length up to eight digits.
#[derive(Clone, Copy)]
pub struct Any;

impl Digits for Any {
    #[inline(always)]
    fn put(self, out: &mut [u8], at: usize, value: i64) -> usize {
        if value as u64 >= SHORT * SHORT {
            return long(out, at, value);
        }
        let (high, low) = (value as u32 / SHORT as u32, value as u32 % SHORT as u32);
        let at = Short.put(out, at, select_unpredictable(high == 0, low, high).into());
        store(out, at, padded(low.into()));
        at + select_unpredictable(high == 0, 0, 4)
    }
}

fn long(out: &mut [u8], at: usize, value: i64) -> usize {
    out[at] = b'-';
    let (at, size) = (at + usize::from(value < 0), value.unsigned_abs());
    if size < SHORT * SHORT {
        return Any.put(out, at, size as i64);
    }
    let at = Any.put(out, at, (size / (SHORT * SHORT)) as i64);
    store(out, at, padded(size / SHORT % SHORT));
    store(out, at + 4, padded(size % SHORT));
    at + 8
}

/// A short number with leading zeros.
#[inline(always)]
fn padded(value: u64) -> [u8; 4] {
    let entry = TABLE[value as usize];
    ((entry as u32) << (32 - 8 * (entry >> 56)) | u32::from_le_bytes(*b"0000")).to_le_bytes()
}

#[inline(always)]
pub fn store<const N: usize>(out: &mut [u8], at: usize, bytes: [u8; N]) {
    out[at..at + N].copy_from_slice(&bytes);
}
