//! Minimal monomial generators of the invariant ring of a diagonal group action.
//!
//! The method is that of Arasha, Cassell, Dolorfino, Gandini, Novak, Qin and Strom, *An algorithm
//! for invariants of elementary abelian groups*: take [`seeds`] from the kernel of the weight
//! matrix, then [`grow`] them. [`generators`] does both, for any finite abelian group or torus. A
//! [`System`] puts the same questions to a cone that is given by inequalities.
//!
//! ```
//! use seedgrow::{Action, Options};
//!
//! let action = Action::from_rows(&[3, 3], &[[1, 0, 1], [0, 1, 1]])?;
//! let seeds = seedgrow::seeds(&action, &Options::new())?;
//! assert_eq!(seeds.get(0), Some(&[2, 2, 1][..]));
//!
//! let generators: Vec<_> = seedgrow::grow(&seeds, &Options::new())?.iter().collect();
//! assert_eq!(generators, [[0, 0, 3], [0, 3, 0], [3, 0, 0], [1, 1, 2], [2, 2, 1]]);
//! # Ok::<(), seedgrow::Error>(())
//! ```

#![warn(missing_docs)]

mod cone;
mod error;
mod exact;
mod ffi;
mod grow;
pub mod limits;
mod monomials;
mod problem;
mod ring;
mod run;
mod seeds;
mod sink;
mod system;
#[cfg(feature = "text")]
pub mod text;

pub use error::{Error, ErrorKind, Result};
pub use grow::{generators, grow, grow_stream, stream};
pub use monomials::Monomials;
pub use num_bigint::BigUint;
pub use problem::{Action, Options};
pub use ring::*;
pub use run::{Monitor, Simd, Walk};
pub use seeds::{Seeds, seeds};
pub use sink::Counts;
pub use system::{Points, System};
