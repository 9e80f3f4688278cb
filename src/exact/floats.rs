//! Vectors of floats, of any length, for the parts that steer a search.

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes `times` times `b` from `a`.
#[inline]
pub(crate) fn subtract(a: &mut [f64], times: f64, b: &[f64]) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a -= times * b);
}
