//! Builds every file in `specs/` into the crate, so that a new module needs no code.

use std::{env, error::Error, fs, path::Path};

fn table(folder: &Path) -> Result<String, Box<dyn Error>> {
    let mut rows = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if let (Some(stem), Some("toml")) =
            (path.file_stem(), path.extension().and_then(|e| e.to_str()))
        {
            rows.push(format!("({stem:?}, include_str!({path:?}))"));
        }
    }
    rows.sort();
    Ok(format!("&[{}]", rows.join(",")))
}

fn main() -> Result<(), Box<dyn Error>> {
    let specs = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../specs");
    let out = env::var("OUT_DIR")?;
    println!("cargo::rerun-if-changed={}", specs.display());
    fs::write(Path::new(&out).join("modules.rs"), table(&specs)?)?;
    fs::write(Path::new(&out).join("controllers.rs"), table(&specs.join("controllers"))?)?;
    Ok(())
}
