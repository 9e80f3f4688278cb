//! Where the walks put their generators: batches pass through filters to a list, a stream or a count.

mod batch;
mod copies;
mod count;
mod list;
mod tally;

pub(crate) use batch::{Batch, BatchWriter, DegreeSink, Sink, filter, forward, select};
pub(crate) use copies::{Expander, Repeated, binomial, product};
pub(crate) use count::Counter;
pub use count::Counts;
pub(crate) use list::Collector;
pub(crate) use tally::Tally;
