//! The committed header is the one that cbindgen emits.

use std::{env, fs};

#[test]
fn the_header_is_current() {
    let emitted = include_str!(concat!(env!("OUT_DIR"), "/seedgrow.h"));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/seedgrow.h");
    if env::var_os("SEEDGROW_WRITE_HEADER").is_some() {
        fs::write(path, emitted).unwrap();
    }
    let committed = fs::read_to_string(path).unwrap();
    assert!(committed == emitted, "{path} is stale: run `make header`");
}
