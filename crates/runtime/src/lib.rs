//! Everything between the engine and the machine: the configuration, the store of assigned numbers, the threads and
//! the drivers.
//!
//! ```no_run
//! let hangups = runtime::operate::Hangups::catch()?;
//! let config = runtime::config::Config::load("example/iwf.toml".as_ref())?;
//! config.log.start();
//! runtime::run::until_signalled(config, hangups)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod config;
pub mod driver;
pub mod operate;
pub mod run;
pub mod store;
