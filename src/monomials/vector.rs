//! One monomial, as its exponents.

/// Eight exponents. Hot loops work on whole vectors of them, because a short loop of unknown
/// length costs several times as much.
pub(crate) type Lanes = [u32; 8];

/// The exponents of one monomial, padded with zeros.
pub(crate) type Vector = smallvec::SmallVec<[Lanes; 4]>;

/// The monomial 1.
pub(crate) fn vector(variables: usize) -> Vector {
    Vector::from_elem([0; 8], variables.div_ceil(8))
}

/// The total degree of a monomial. The limits keep it below 2^48.
#[inline(always)]
pub(crate) fn degree(exponents: &[u32]) -> u64 {
    exponents.iter().map(|&e| u64::from(e)).sum()
}

/// Whether the monomial `a` divides `b`.
#[inline(always)]
pub(crate) fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}
