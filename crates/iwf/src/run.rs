//! `iwf run`: the gateway itself.

use std::path::PathBuf;

use runtime::config::Config;
use runtime::operate::Hangups;

use crate::Outcome;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The configuration, such as example/iwf.toml
    config: PathBuf,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let hangups = Hangups::catch()?;
    let config = Config::load(&arguments.config)?;
    config.log.start();
    config.log_remarks();
    Ok(runtime::run::until_signalled(config, hangups)?)
}
