//! Chooses vector instructions at run time, once for each long loop.

use fearless_simd::Level;
use once_cell::race::OnceBox;

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// Only what every CPU of the target has.
    Portable,
    /// Up to AVX2.
    Avx2,
    /// Up to AVX-512.
    Avx512,
}

impl Simd {
    /// Every set.
    pub const ALL: &[Self] = &[Self::Portable, Self::Avx2, Self::Avx512];
}

/// Compiles `$body` for AVX-512, for AVX2 and for the target's baseline, and runs the copy for
/// `$level`. Only what is inlined into the body gains, hence the many `#[inline(always)]`.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorize {
    ($level:expr, $simd:pat => $body:expr) => {{
        use fearless_simd::{Level, Simd as _};
        match $level {
            Level::Avx512(token) => token.vectorize(
                #[inline(always)]
                || {
                    let $simd = token;
                    $body
                },
            ),
            Level::Avx2(token) => token.vectorize(
                #[inline(always)]
                || {
                    let $simd = token;
                    $body
                },
            ),
            level => {
                let token = level.as_sse2().expect("x86-64 has SSE2");
                token.vectorize(
                    #[inline(always)]
                    || {
                        let $simd = token;
                        $body
                    },
                )
            }
        }
    }};
}
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch as vectorize;
#[cfg(target_arch = "x86_64")]
pub(crate) use vectorize;

/// The best vector instructions that the CPU has, up to `most`.
pub(super) fn level(most: Option<Simd>) -> Level {
    // `race` cells take no lock, so a fork cannot catch one half set.
    static BEST: OnceBox<Level> = OnceBox::new();
    let best = *BEST.get_or_init(|| Box::new(Level::new()));
    match most {
        Some(Simd::Portable) => Level::baseline(),
        #[cfg(target_arch = "x86_64")]
        Some(Simd::Avx2) => best.as_avx2().map_or(best, Level::Avx2),
        _ => best,
    }
}
