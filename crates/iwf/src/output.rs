//! Writing to standard output and standard error, whose reader may have gone.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use wire::Tree;

/// Prints `text` as it is. A closed pipe is no error: its reader, such as `head`, has seen enough.
pub fn print(text: impl Display) -> io::Result<()> {
    offer(text).map(drop)
}

/// Prints `text`, and says whether the reader is still there.
pub fn offer(text: impl Display) -> io::Result<bool> {
    offer_octets(text.to_string().as_bytes())
}

pub fn offer_octets(octets: &[u8]) -> io::Result<bool> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(octets).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(io::Error::new(error.kind(), format!("cannot write to standard output: {error}")))
        }
        written => Ok(written.is_ok()),
    }
}

pub fn print_tree(tree: &Tree, json: bool) -> io::Result<()> {
    if json { print(serde_json::to_string_pretty(tree)? + "\n") } else { print(tree) }
}

/// Whether a file's name stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// A time since 1970 as RFC 3339 has it, in UTC. That has no year after 9999.
pub fn timestamp(time: Duration) -> String {
    const LAST: Duration = Duration::from_secs(253_402_300_799);
    humantime::format_rfc3339_micros(SystemTime::UNIX_EPOCH + time.min(LAST)).to_string()
}

/// Tells of an error on standard error, if that is still there to be told.
pub fn complain(error: impl Display) {
    writeln!(io::stderr(), "iwf: {error}").ok();
}
