//! `iwf init`: a configuration to start from.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::{Outcome, output};

const FILES: [(&str, &str); 3] = [
    ("iwf.toml", include_str!("init.toml")),
    ("networks.csv", include_str!("../../../example/networks.csv")),
    ("identities.csv", include_str!("../../../example/identities.csv")),
];

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Where to write it. No file is replaced
    #[arg(default_value = ".")]
    directory: PathBuf,
}

pub fn run(Arguments { directory }: &Arguments) -> Outcome {
    write_new(directory, &FILES)?;
    Ok(output::print(format!("Edit them, and then: iwf check {}\n", directory.join(FILES[0].0).display()))?)
}

/// Writes each name and text, unless any of the files is there already.
pub fn write_new(directory: &Path, files: &[(impl AsRef<Path>, impl AsRef<str>)]) -> Outcome {
    let files: Vec<_> = files.iter().map(|(name, text)| (directory.join(name), text.as_ref())).collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(
            format!("{} is there already, so nothing was written. Name another directory", path.display()).into()
        );
    }
    fs::create_dir_all(directory).map_err(|why| format!("cannot make {}: {why}", directory.display()))?;
    for (path, text) in &files {
        let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(|why| format!("cannot write {}: {why}", path.display()))?;
        output::print(format!("Wrote {}\n", path.display()))?;
    }
    Ok(())
}
