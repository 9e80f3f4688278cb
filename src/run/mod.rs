//! What every stage of a call shares: cancellation, memory, threads, the CPU, and the choice among
//! methods. There is no mathematics here.

mod buffer;
mod control;
mod monitor;
mod planner;
mod simd;
mod system;
mod tasks;
mod walk;
mod workers;

pub(crate) use buffer::{Buffer, Hold};
pub(crate) use control::{Control, Resources};
pub use monitor::Monitor;
pub(crate) use planner::{Offer, Outlook, Planner, Progress, Turn};
pub use simd::Simd;
pub(crate) use simd::vectorize;
pub(crate) use tasks::{Claims, Queue, Shard, mix};
pub use walk::Walk;
pub(crate) use workers::{Worker, lock, unlock};
