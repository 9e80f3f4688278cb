//! The library, through its Rust API. These are one program, since each would take as long to build.

mod bounds;
#[path = "../common/mod.rs"]
mod common;
mod describe;
mod known;
mod layout;
mod normaliz;
mod planner;
mod relations;
mod seeds;
mod series;
mod systems;
mod tori;
mod walks;
