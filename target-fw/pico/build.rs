mod source_id;

use std::{env, error::Error, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let here = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let firmware = here.join("..");
    for path in source_id::source_paths(&firmware) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    println!("cargo::rustc-env=LCDQUAL_BUILD_ID={}", source_id::source_id(&firmware)?);
    println!("cargo::rustc-link-search={}", here.display());
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
    Ok(())
}
