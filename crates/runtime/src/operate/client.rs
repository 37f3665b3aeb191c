//! The other end of the control socket. A request is a line of JSON, and so is each answer: `{"Ok":…}` or `{"Err":"…"}`.

use std::io::{self, BufRead, BufReader, Lines, Write};
use std::marker::PhantomData;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::socket;
use crate::config::Operations;

/// Longer than a reload of the largest tables.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    Status,
    Peers,
    Links,
    Paths,
    Dialogues {
        limit: usize,
    },
    Counters {
        all: bool,
    },
    Identities {
        limit: usize,
    },
    RouteOfImsi(String),
    RouteOfNumber(String),
    Block {
        link: String,
        blocked: bool,
    },
    Reload,
    Drain,
    /// The totals from which rates are worked out.
    Totals,
    /// Its answers are [`Traced`](super::Traced).
    Trace {
        prefix: String,
        /// Whether keys and vectors are left in.
        keys: bool,
    },
}

/// The answers to one request.
#[derive(Debug)]
pub struct Client<T = Value>(Lines<BufReader<UnixStream>>, PhantomData<T>);

impl Client {
    /// The socket of the gateway that runs a configuration file, which may have been spoilt since.
    pub fn socket_of(config: &Path) -> io::Result<PathBuf> {
        match Operations::socket_in(config) {
            Ok(named) => named.map_or_else(|| socket::default_for(config), Ok),
            Err(mistake) => {
                let default = socket::default_for(config).ok().filter(|path| path.exists());
                default.ok_or_else(|| io::Error::other(format!("{mistake} Give --config or --socket.")))
            }
        }
    }

    /// The one answer to a request, once the gateway has done with it.
    pub fn ask(socket: &Path, request: &Request) -> io::Result<Value> {
        let answer = Self::send(socket, request)?.collect::<io::Result<Vec<_>>>()?.pop();
        answer.ok_or_else(|| io::Error::other("the gateway gave no answer: it is stopping, or has too many clients"))
    }
}

impl<T> Client<T> {
    pub fn send(socket: &Path, request: &Request) -> io::Result<Self> {
        let mut stream = UnixStream::connect(socket).map_err(|why| {
            io::Error::new(why.kind(), format!("no gateway can be reached at {}: {why}", socket.display()))
        })?;
        stream.set_read_timeout((!matches!(request, Request::Trace { .. })).then_some(PATIENCE))?;
        stream.write_all((serde_json::to_string(request)? + "\n").as_bytes())?;
        Ok(Self(BufReader::new(stream).lines(), PhantomData))
    }
}

impl<T: DeserializeOwned> Iterator for Client<T> {
    type Item = io::Result<T>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = |line: String| match serde_json::from_str::<Result<T, String>>(&line) {
            Ok(answer) => answer.map_err(io::Error::other),
            Err(cut) if cut.is_eof() => Err(io::Error::other("the gateway has hung up, as its answers were not read")),
            Err(unknown) => Err(io::Error::other(format!("the gateway may be of another version: {unknown}"))),
        };
        Some(self.0.next()?.and_then(read))
    }
}
