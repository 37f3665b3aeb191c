//! Serving a few clients at once, none of which can hold on for long.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use socket2::Socket;

use super::Operator;

/// The clients of one listener at once. Another is disconnected.
pub const MAX_CLIENTS: usize = 16;
/// The longest request, in octets.
const MAX_REQUEST: usize = 8192;
/// How long a client has to send its whole request, and to take a whole answer.
const PATIENCE: Duration = Duration::from_secs(5);
/// The wait after a failure to accept, which is for want of file descriptors or memory.
const RETRY: Duration = Duration::from_millis(100);

/// The threads that it starts in turn have the same `core`.
pub fn thread(name: &str, core: Option<usize>, run: impl FnOnce() + Send + 'static) -> io::Result<()> {
    crate::run::spawn_on(name, core, run).map(drop)
}

/// Gives each client of `listener` a thread.
pub fn spawn(
    name: &'static str,
    core: Option<usize>,
    listener: Socket,
    operator: &Arc<Operator>,
    serve: fn(&Operator, &Socket) -> io::Result<()>,
) -> io::Result<()> {
    let (operator, seats) = (operator.clone(), Arc::new(()));
    thread(name, core, move || {
        loop {
            let Ok((client, _)) = listener.accept() else {
                std::thread::sleep(RETRY);
                continue;
            };
            if Arc::strong_count(&seats) > MAX_CLIENTS {
                continue;
            }
            let (operator, seat) = (operator.clone(), seats.clone());
            let served = move || {
                if let Err(error) = serve(&operator, &client) {
                    tracing::debug!(listener = name, %error, "a client was not served");
                }
                drop(seat);
            };
            if let Err(error) = thread(name, None, served) {
                tracing::debug!(listener = name, %error, "a client got no thread");
            }
        }
    })
}

fn time_left(since: Instant) -> io::Result<Option<Duration>> {
    // A socket takes a timeout of zero for none at all.
    let left = PATIENCE.checked_sub(since.elapsed()).filter(|left| left.as_millis() > 0);
    left.map(Some).ok_or_else(|| io::ErrorKind::TimedOut.into())
}

/// Reads until the request `is_whole`.
pub fn receive(mut client: &Socket, is_whole: fn(&[u8]) -> bool) -> io::Result<Vec<u8>> {
    let (mut request, mut length, started) = (vec![0; MAX_REQUEST], 0, Instant::now());
    while !is_whole(&request[..length]) {
        if length == MAX_REQUEST {
            return Err(io::Error::other("the request is too long"));
        }
        client.set_read_timeout(time_left(started)?)?;
        match client.read(&mut request[length..]) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(read) => length += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    request.truncate(length);
    Ok(request)
}

pub fn send(mut client: &Socket, mut answer: &[u8]) -> io::Result<()> {
    let started = Instant::now();
    while !answer.is_empty() {
        client.set_write_timeout(time_left(started)?)?;
        match client.write(answer) {
            Ok(written) => answer = &answer[written..],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
