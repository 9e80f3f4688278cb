//! What every format's reader is written with.

pub(super) use super::cells::{self, Cells, is_blank, unquoted};
pub(super) use super::context::Context;
pub(super) use super::fault::{Fault, Parsed, bad, beyond, located, offset, reserve, shown};
pub(super) use super::matrix::{EXTRA, Matrix, check_limits};
pub(super) use super::number::{self, Number, is_numeric};
pub(super) use super::scan::{Scan, closing_bracket, is_in, is_name};
pub(super) use super::statement::{Orders, Statement};
pub(super) use crate::limits;
