//! `iwf trace`: both legs of subscribers' signalling, as a ladder or as a capture.

mod ladder;
mod recording;

use std::path::PathBuf;

use clap::value_parser;
use runtime::operate::{Client, Request, Traced};

use self::ladder::Ladder;
use self::recording::Recording;
use super::Target;
use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A subscriber's IMSI, or the leading digits of many
    #[arg(long, value_name = "PREFIX")]
    imsi: String,
    #[command(flatten)]
    target: Target,
    /// Print a line of JSON for each message
    #[arg(long)]
    json: bool,
    /// Write the messages to a file for Wireshark too. With -, write them to standard output in place of the ladder
    #[arg(short = 'w', long, value_name = "FILE")]
    pcapng: Option<PathBuf>,
    /// Leave keys, vectors and whatever cannot be read in the capture, instead of zeros
    #[arg(long, requires = "pcapng")]
    show_keys: bool,
    /// Stop after this many messages
    #[arg(long, value_parser = value_parser!(u64).range(1..))]
    count: Option<u64>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let request = Request::Trace { prefix: arguments.imsi.clone(), keys: arguments.show_keys };
    let is_piped = arguments.pcapng.as_deref().is_some_and(output::is_standard);
    let (mut ladder, mut recording, mut messages) = (Ladder::new(arguments.json), None, 0);
    for traced in Client::send(&arguments.target.socket()?, &request)? {
        let traced = traced?;
        // A trace that is refused must not cost the file of an earlier one.
        if let (Traced::Began, Some(path)) = (&traced, &arguments.pcapng) {
            recording = Some(Recording::create(path)?);
        }
        let mut is_read = recording.as_mut().map_or(Ok(true), |recording| recording.add(&traced))?;
        match &traced {
            _ if !is_piped => is_read &= output::offer(ladder.line(&traced) + "\n")?,
            Traced::Missed(count) => output::complain(ladder::missed(*count)),
            _ => {}
        }
        messages += u64::from(matches!(traced, Traced::Message(_)));
        if !is_read || arguments.count == Some(messages) {
            return Ok(());
        }
    }
    Err("the gateway has ended the trace".into())
}
