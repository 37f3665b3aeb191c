//! The command line. Each subcommand is a module with its `Arguments` and a `run`.

mod check;
mod decode;
mod doctor;
mod init;
mod lab;
mod migrate;
mod operate;
mod output;
mod reference;
mod run;
mod translate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How a subcommand ends. An error is told on standard error, and the exit status is 1.
type Outcome = Result<(), Box<dyn std::error::Error>>;

#[derive(Debug, Parser)]
#[command(version, about)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Write a commented configuration to start from
    Init(init::Arguments),
    /// Run the gateway until SIGTERM or Ctrl-C
    Run(run::Arguments),
    /// Ask a running gateway how it is, or tell it to block a link, reload or drain
    Ctl(operate::ctl::Arguments),
    /// Watch a running gateway's rates, errors, latency and load
    Top(operate::top::Arguments),
    /// Watch both legs of a subscriber's signalling in a running gateway
    Trace(operate::trace::Arguments),
    /// Show what a configuration says, or what is wrong with it
    Check(check::Arguments),
    /// Move the assigned numbers from the SQLite store to etcd, or back
    Migrate(migrate::Arguments),
    /// Check huge pages, the IOMMU, cards and CPUs for DPDK, and say how to mend each
    Doctor(doctor::Arguments),
    /// Show the messages of a capture, or of hex, as trees of named fields
    Decode(decode::Arguments),
    /// Put this gateway or any other under load from simulated nodes, and check every answer
    Lab(lab::Arguments),
    /// Show what the gateway would send for a request, and by which route. Nothing is sent
    Translate(translate::Arguments),
    /// Print the script that completes these commands in a shell
    Completions(reference::Completions),
    /// Write a manual page for each command
    Manual(reference::Manual),
}

fn main() -> ExitCode {
    let outcome = match CommandLine::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Ctl(arguments) => operate::ctl::run(&arguments),
        Command::Top(arguments) => operate::top::run(&arguments),
        Command::Trace(arguments) => operate::trace::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Migrate(arguments) => migrate::run(&arguments),
        Command::Doctor(arguments) => doctor::run(&arguments),
        Command::Decode(arguments) => decode::run(&arguments),
        Command::Lab(arguments) => lab::run(&arguments),
        Command::Translate(arguments) => translate::run(&arguments),
        Command::Completions(arguments) => reference::completions(&arguments),
        Command::Manual(arguments) => reference::manual(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::complain(error);
            ExitCode::FAILURE
        }
    }
}
