//! The subcommands that take a configuration, through the binary.

#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod check;
mod corpus;
mod ctl;
mod init;
mod run;
mod site;
mod stp;
mod translate;
mod variables;
mod watch;
