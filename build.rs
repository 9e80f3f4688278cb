//! Emits the C header into `OUT_DIR`. `make header` copies it to `include/`.
//!
//! The soname is not set here but by `scripts/install.sh`. Programs linked in the build tree would
//! look for a file that cargo does not make, and cargo would pass the flag on to dependent crates.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");
    let version = concat!(
        "\n#define SEEDGROW_VERSION \"",
        env!("CARGO_PKG_VERSION"),
        "\"",
        "\n#define SEEDGROW_VERSION_MAJOR ",
        env!("CARGO_PKG_VERSION_MAJOR"),
        "\n#define SEEDGROW_VERSION_MINOR ",
        env!("CARGO_PKG_VERSION_MINOR"),
        "\n#define SEEDGROW_VERSION_PATCH ",
        env!("CARGO_PKG_VERSION_PATCH"),
    );
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .with_after_include(version)
        .generate()?
        .write(&mut header);
    // cbindgen can prefix an enumerator only with the whole name of its type.
    let header = String::from_utf8(header)?.replace("SEEDGROW_STATUS_", "SEEDGROW_");
    let out = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    Ok(fs::write(Path::new(&out).join("seedgrow.h"), header)?)
}
