//! Primes, arithmetic modulo those of 56 bits, and the way back to integers.

use super::int::Int;

/// Miller and Rabin's test, for numbers below 2^63. These bases decide them all.
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 41 * 41 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return n > 1
            && BASES
                .iter()
                .all(|&base| n == base || !n.is_multiple_of(base));
    }
    let (ring, twos) = (Field::new(n), (n - 1).trailing_zeros());
    BASES.into_iter().all(|base| {
        let first = ring.power(ring.of(base as i64), n >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(ring.mul(x, x)));
        first == ring.one || squares.take(twos as usize).any(|x| x == ring.neg(ring.one))
    })
}

/// A prime field. An element x is held as x·2^64, Montgomery's form.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub prime: u64,
    /// The inverse of the prime modulo 2^64.
    inverse: u64,
    pub one: u64,
    /// 2^128.
    square: u64,
}

impl Field {
    /// Every prime of [`all`](Self::all) exceeds 2 to this power.
    pub const BITS: f64 = 55.9;
    /// This many residues add up within a word, and this many products within what `reduce` takes.
    pub const SUMMANDS: usize = 256;

    /// The fields of the primes below 2^56, descending.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..1 << 56).rev().filter(|&n| is_prime(n)).map(Self::new)
    }

    fn new(prime: u64) -> Self {
        let one = prime.wrapping_neg() % prime;
        let square = (u128::from(one).pow(2) % u128::from(prime)) as u64;
        Self {
            prime,
            inverse: word_inverse(prime),
            one,
            square,
        }
    }

    /// x / 2^64, for x below the prime times 2^64.
    #[inline(always)]
    pub fn reduce(&self, x: u128) -> u64 {
        let multiple = u128::from((x as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.sub((x >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline(always)]
    pub fn of(&self, x: i64) -> u64 {
        let size = self.mul(x.unsigned_abs(), self.square);
        if x < 0 { self.neg(size) } else { size }
    }

    pub fn of_big(&self, x: &Int) -> u64 {
        self.of((x % Int::Word(self.prime as i64))
            .word()
            .expect("it is below the prime"))
    }

    #[inline(always)]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline(always)]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline(always)]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// One of the two may be any word.
    #[inline(always)]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros())
            .rev()
            .fold(self.one, |power, bit| {
                let square = self.mul(power, power);
                if exponent >> bit & 1 == 1 {
                    self.mul(square, base)
                } else {
                    square
                }
            })
    }

    /// `None` for 0.
    pub fn invert(&self, a: u64) -> Option<u64> {
        (a != 0).then(|| self.power(a, self.prime - 2))
    }

    /// Σ a_k·b_(n−k), for two slices of one length n + 1: a coefficient of a product of series.
    #[inline(always)]
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> u64 {
        let short = |a: &[u64], b: &[u64]| {
            let products = a.iter().zip(b.iter().rev());
            self.reduce(products.map(|(&a, &b)| u128::from(a) * u128::from(b)).sum())
        };
        if a.len() <= Self::SUMMANDS {
            return short(a, b);
        }
        let parts = a.chunks(Self::SUMMANDS).zip(b.rchunks(Self::SUMMANDS));
        parts.fold(0, |sum, (a, b)| self.add(sum, short(a, b)))
    }
}

/// The Chinese remainder theorem, by Garner's mixed radix.
pub(crate) struct Remainders<'a> {
    fields: &'a [Field],
    /// In each field, the inverse of each earlier prime.
    inverses: Vec<Vec<u64>>,
}

impl<'a> Remainders<'a> {
    pub fn new(fields: &'a [Field]) -> Self {
        let inverses = fields.iter().enumerate().map(|(i, field)| {
            let invert = |earlier: &Field| field.invert(field.of(earlier.prime as i64));
            fields[..i].iter().filter_map(invert).collect()
        });
        Self {
            fields,
            inverses: inverses.collect(),
        }
    }

    /// The least natural number with these elements of the fields, which become its digits.
    pub fn number(&self, elements: &mut [u64]) -> Int {
        for (i, field) in self.fields.iter().enumerate() {
            let earlier = elements.iter().zip(&self.inverses[i]);
            elements[i] = earlier.fold(
                field.reduce(elements[i].into()),
                |rest, (&digit, &inverse)| field.mul(rest + 2 * field.prime - digit, inverse),
            );
        }
        let digits = elements.iter().zip(self.fields).rev();
        digits.fold(Int::ZERO, |number, (&digit, field)| {
            number * Int::Word(field.prime as i64) + Int::Word(digit as i64)
        })
    }
}

#[test]
fn integers_come_back_from_their_residues() {
    let fields: Vec<_> = Field::all().take(4).collect();
    assert_eq!(fields[0].prime, (1 << 56) - 5);
    for number in (0..140).map(|e| Int::from(num_bigint::BigInt::from(3).pow(e) - 1)) {
        let mut elements: Vec<_> = fields.iter().map(|field| field.of_big(&number)).collect();
        assert_eq!(Remainders::new(&fields).number(&mut elements), number);
    }
    let (field, length) = (fields[0], 3 * Field::SUMMANDS as i64 + 1);
    let ramp: Vec<_> = (0..length).map(|i| field.of(-i)).collect();
    let expected = (0..length).map(|i| i * (length - 1 - i)).sum();
    assert_eq!(field.convolve(&ramp, &ramp), field.of(expected));
}

#[test]
fn primes_are_those_that_trial_division_finds() {
    let by_trial = |n: u64| n > 1 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    assert!(
        (0..20_000)
            .chain((1 << 31) - 500..1 << 31)
            .all(|n| is_prime(n) == by_trial(n))
    );
    // A strong pseudoprime to every base up to 23, and the largest prime below 2^63.
    assert!(!is_prime(149_491 * 747_451 * 34_233_211) && is_prime((1 << 63) - 25));
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the bits that are right.
pub(crate) fn word_inverse(odd: u64) -> u64 {
    let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
    (0..5).fold(odd, newton)
}
