//! `iwf completions` and `iwf manual`: the command line described to shells and to man(1).

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{CommandLine, Outcome, output};

#[derive(Debug, clap::Args)]
pub struct Completions {
    /// The shell that is to read it
    shell: Shell,
}

#[derive(Debug, clap::Args)]
pub struct Manual {
    /// Where to write them, such as ~/.local/share/man/man1
    directory: PathBuf,
}

pub fn completions(&Completions { shell }: &Completions) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "iwf", &mut script);
    Ok(output::print(String::from_utf8(script)?)?)
}

pub fn manual(Manual { directory }: &Manual) -> Outcome {
    let write = || {
        fs::create_dir_all(directory)?;
        clap_mangen::generate_to(CommandLine::command(), directory)?;
        OpenOptions::new().append(true).open(directory.join("iwf.1"))?.write_all(include_bytes!("reference.roff"))
    };
    Ok(write().map_err(|why| format!("cannot write to {}: {why}", directory.display()))?)
}
