//! Each kind of answer, in each format.

mod decimal;
mod figures;
mod layout;
mod printer;
mod relations;
mod series;
#[cfg(test)]
mod tests;
mod writer;

pub use layout::Format;
pub use printer::Printer;
