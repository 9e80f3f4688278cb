//! Reading actions and writing results, in the formats of the `seedgrow` program.
//!
//! A [`Reader`] turns text into an [`Input`], a [`Printer`] writes one answer to the writer that it
//! is given, and [`merge`] joins the stored results of shards. Messages name a setting by the
//! program's flag for it, such as `--orders`.
//!
//! ```
//! use seedgrow::Options;
//! use seedgrow::text::{Format, Printer, Reader};
//!
//! let mut reader = Reader::default();
//! reader.orders = Some("2");
//! let (input, options) = (reader.line("x y; 1 1")?, Options::new());
//! let generators = seedgrow::generators(&input.action, &options)?;
//!
//! let mut out = Vec::new();
//! Printer::new(&mut out, Format::Text, &input, &options).generators(&generators)?;
//! assert_eq!(out, b"y^2\nx*y\nx^2\n");
//! # Ok::<(), seedgrow::Error>(())
//! ```

mod input;
mod merge;
mod output;
mod stored;

pub use input::{Input, Reader};
pub use merge::{Merged, merge, merge_texts};
pub use output::{Format, Printer};
