//! An integer that is a machine word until an operation overflows, and of any size from then on.

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Euclid, FromPrimitive, Signed, ToPrimitive};

use crate::Result;
use crate::run::Worker;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Word(i64),
    /// Never a value that fits a word, so that equal values are equal variants.
    Wide(Box<BigInt>),
}

impl Int {
    pub const ZERO: Self = Self::Word(0);
    pub const ONE: Self = Self::Word(1);

    #[inline]
    pub fn word(&self) -> Option<i64> {
        match self {
            Self::Word(word) => Some(*word),
            Self::Wide(_) => None,
        }
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Word(word) => Cow::Owned((*word).into()),
            Self::Wide(wide) => Cow::Borrowed(wide),
        }
    }

    /// Without its sign.
    pub fn natural(&self) -> BigUint {
        self.big().into_owned().into_parts().1
    }

    /// The nearest float.
    #[inline]
    pub fn float(&self) -> f64 {
        match self {
            Self::Word(word) => *word as f64,
            Self::Wide(wide) => wide.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The integer nearest a float, if that is finite.
    pub fn nearest(float: f64) -> Option<Self> {
        let wide = || BigInt::from_f64(float).map(Self::from);
        float.round().to_i64().map(Self::Word).or_else(wide)
    }

    #[inline]
    pub fn abs(&self) -> Self {
        if *self < 0 { -self } else { self.clone() }
    }

    /// −1, 0 or 1.
    #[inline]
    pub fn sign(&self) -> i64 {
        i64::from(*self > 0) - i64::from(*self < 0)
    }

    /// The bytes that it owns.
    #[inline]
    pub fn heap_bytes(&self) -> u64 {
        match self {
            Self::Word(_) => 0,
            Self::Wide(wide) => 64 + wide.bits() / 4,
        }
    }

    /// Roughly the nanoseconds of an operation on numbers of its size.
    #[inline]
    pub fn cost(&self) -> usize {
        4 + 2 * self.heap_bytes() as usize
    }

    /// The operation on words, or on wide integers if that overflows.
    #[inline(always)]
    fn apply(
        &self,
        other: &Self,
        on_words: impl FnOnce(i64, i64) -> Option<i64>,
        on_wide: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        #[cold]
        fn widen(a: &Int, b: &Int, operation: fn(&BigInt, &BigInt) -> BigInt) -> Int {
            operation(&a.big(), &b.big()).into()
        }
        let words = self.word().zip(other.word());
        let word = words.and_then(|(a, b)| on_words(a, b));
        word.map_or_else(|| widen(self, other, on_wide), Self::Word)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        // The binary method is slow where one number is a multiple of the other, as it often is.
        let on_words = |a: i64, b: i64| {
            let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
            a.gcd(&b.checked_rem(a).unwrap_or(b)).try_into().ok()
        };
        self.apply(other, on_words, wide_gcd)
    }

    /// The greatest common divisor of any number of them.
    pub fn content(all: impl IntoIterator<Item = impl Borrow<Self>>) -> Self {
        let gcd = |gcd: Self, x: &Self| Some(gcd.gcd(x)).filter(|gcd| *gcd != 1);
        let mut all = all.into_iter();
        let content = all.try_fold(Self::ZERO, |so_far, x| gcd(so_far, x.borrow()));
        content.unwrap_or(Self::ONE)
    }

    /// Adds `times` times one vector to another.
    #[inline]
    pub fn add_multiple(sum: &mut [Self], times: &Self, vector: &[Self]) {
        if *times != 0 {
            for (sum, x) in sum.iter_mut().zip(vector) {
                let words = || (times.word()?.checked_mul(x.word()?)?).checked_add(sum.word()?);
                match (words(), &mut *sum) {
                    (Some(new), Self::Word(sum)) => *sum = new,
                    _ => *sum += times * x,
                }
            }
        }
    }

    /// Euclid's algorithm down a column that is not all 0. Takes out the one row that is then
    /// positive there.
    pub fn eliminate(
        rows: &mut Vec<Vec<Self>>,
        column: usize,
        worker: &mut Worker,
    ) -> Result<Vec<Self>> {
        loop {
            let nonzero = (0..rows.len()).filter(|&i| rows[i][column] != 0);
            let least = nonzero.min_by_key(|&i| rows[i][column].abs());
            let mut pivot = rows.swap_remove(least.expect("the column is not all 0"));
            if pivot[column] < 0 {
                pivot.iter_mut().for_each(|x| *x = -&*x);
            }
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                worker.spend(row[column].cost() * (2 + row.len()))?;
                let times = -(&row[column] / &pivot[column]);
                Self::add_multiple(row, &times, &pivot);
            }
            if rows.iter().all(|row| row[column] == 0) {
                return Ok(pivot);
            }
            rows.push(pivot);
        }
    }

    /// For positive numbers.
    pub fn lcm(&self, other: &Self) -> Self {
        self / self.gcd(other) * other
    }

    /// The greatest common divisor g, then x and y with g = x·self + y·other.
    pub fn bezout(&self, other: &Self) -> [Self; 3] {
        let word = |x: &Self| x.word().filter(|&x| x != i64::MIN);
        if let Some((a, b)) = word(self).zip(word(other)) {
            let found = a.extended_gcd(&b);
            return [found.gcd, found.x, found.y].map(Self::Word);
        }
        let found = self.big().extended_gcd(&other.big());
        [found.gcd, found.x, found.y].map(Self::from)
    }
}

/// Lehmer's method: Euclid's steps on the leading 62 bits give a matrix, which takes some 30 bits off
/// both numbers at once. Its determinant is ±1, so the divisor is kept even where a step was wrong.
fn wide_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (b.abs(), a.abs());
    while b.bits() > 0 {
        (b, a) = (a % &b, b);
        if b.bits() > 64 {
            let top = |x: &BigInt| (x >> (a.bits() - 62)).to_i64().expect("it has 62 bits");
            let (mut x, mut y) = ([top(&a), 1, 0], [top(&b), 0, 1]);
            while y[0] >= 1 << 31 {
                let times = x[0] / y[0];
                (x, y) = (y, [0, 1, 2].map(|i| x[i] - times * y[i]));
            }
            [a, b] = [x, y].map(|[_, p, q]| (&a * p + &b * q).abs());
        }
    }
    a
}

impl From<BigInt> for Int {
    fn from(big: BigInt) -> Self {
        big.to_i64()
            .map_or_else(|| Self::Wide(big.into()), Self::Word)
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(word: i64) -> Self {
        Self::Word(word)
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(x: i128) -> Self {
        i64::try_from(x).map_or_else(|_| BigInt::from(x).into(), Self::Word)
    }
}

/// Either side may be a value or a reference.
macro_rules! operator {
    ($Trait:ident, $name:ident, $on_words:expr, $on_wide:expr) => {
        operator!($Trait, $name, $on_words, $on_wide, Int, &Int);
    };
    ($Trait:ident, $name:ident, $on_words:expr, $on_wide:expr, $($Left:ty),+) => {$(
        impl<Right: Borrow<Int>> $Trait<Right> for $Left {
            type Output = Int;
            #[inline(always)]
            fn $name(self, other: Right) -> Int {
                self.apply(other.borrow(), $on_words, $on_wide)
            }
        }
    )+};
}
operator!(Add, add, i64::checked_add, |a, b| a + b);
operator!(Sub, sub, i64::checked_sub, |a, b| a - b);
operator!(Mul, mul, i64::checked_mul, |a, b| a * b);
// Division is Euclid's: the remainder is never negative.
operator!(Div, div, i64::checked_div_euclid, BigInt::div_euclid);
operator!(Rem, rem, i64::checked_rem_euclid, BigInt::rem_euclid);

impl Neg for &Int {
    type Output = Int;
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Self;
    fn neg(self) -> Self {
        -&self
    }
}

impl AddAssign for Int {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = &*self + other;
    }
}

impl std::iter::Sum for Int {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Word(a), Self::Word(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Int {
    #[inline]
    fn eq(&self, other: &i64) -> bool {
        self.word() == Some(*other)
    }
}

impl PartialOrd<i64> for Int {
    #[inline]
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(match self {
            Self::Word(word) => word.cmp(other),
            Self::Wide(wide) => (**wide).cmp(&BigInt::ZERO),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_common_divisors_are_those_of_the_binary_method() {
        let mut random = 0;
        let mut draw = |words: u64| {
            (0..words).fold(BigInt::from(1), |x, _| {
                random = crate::run::mix(random);
                // Runs of equal bits make the leading words tie.
                (x << (random % 65)) + [0, u64::MAX, random][random as usize % 3]
            })
        };
        for i in 0..2000 {
            let common = draw(i % 7);
            let (a, b) = (&common * draw(i % 13), -common * draw(i % 17));
            for b in [&b, &(&a - &b), &(&a + 1)] {
                assert_eq!(wide_gcd(&a, b), a.gcd(b));
            }
        }
    }

    #[test]
    fn arithmetic_at_the_edges_of_a_word_is_that_of_big_integers() {
        let edges = [0i128, 1 << 31, 1 << 32, 1 << 63, 1 << 64, 1 << 100];
        let near = edges
            .iter()
            .flat_map(|&e| [e - 1, e, e + 1, -e - 1, -e, 1 - e]);
        let values: Vec<_> = near.map(BigInt::from).collect();
        for (a, b) in values
            .iter()
            .flat_map(|a| values.iter().map(move |b| (a, b)))
        {
            let (x, y) = (&Int::from(a.clone()), &Int::from(b.clone()));
            assert_eq!(
                [x + y, x - y, x * y, -x],
                [a + b, a - b, a * b, -a].map(Int::from)
            );
            let [g, u, v] = x.bezout(y);
            assert_eq!(
                [u * x + v * y, g, x.gcd(y)],
                [(); 3].map(|()| Int::from(a.gcd(b)))
            );
            assert_eq!(x.cmp(y), a.cmp(b));
            assert_eq!(*x < -5, *a < (-5).into());
            if *y > 0 {
                assert_eq!(
                    [x / y, x % y],
                    [a.div_floor(b), a.mod_floor(b)].map(Int::from)
                );
            }
        }
    }
}
