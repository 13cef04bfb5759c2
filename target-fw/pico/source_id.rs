//! The build ID: a digest of every source of the image. The firmware's build script stamps it
//! in, and a host test works it out again to tell whether the shipped image is current.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

const SOURCES: [&str; 11] = [
    "protocol/Cargo.toml",
    "protocol/src",
    "engine/Cargo.toml",
    "engine/src",
    "pico/.cargo/config.toml",
    "pico/Cargo.lock",
    "pico/Cargo.toml",
    "pico/build.rs",
    "pico/memory.x",
    "pico/source_id.rs",
    "pico/src",
];

/// `firmware` is the `target-fw` folder.
pub fn source_paths(firmware: &Path) -> Vec<PathBuf> {
    SOURCES.iter().map(|source| firmware.join(source)).collect()
}

fn contents(path: &Path) -> io::Result<Vec<u8>> {
    if !path.is_dir() {
        // A checkout with Windows line ends has the same sources.
        return Ok(fs::read(path)?.into_iter().filter(|&byte| byte != b'\r').collect());
    }
    let mut paths =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        path.is_dir() || path.extension().is_some_and(|extension| extension == "rs")
    });
    paths.sort();
    Ok(paths.iter().map(|path| contents(path)).collect::<io::Result<Vec<_>>>()?.concat())
}

pub fn source_id(firmware: &Path) -> io::Result<String> {
    let sources =
        source_paths(firmware).iter().map(|path| contents(path)).collect::<io::Result<Vec<_>>>()?;
    Ok(format!("{:016x}", crc::Crc::<u64>::new(&crc::CRC_64_XZ).checksum(&sources.concat())))
}
