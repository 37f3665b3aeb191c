//! freeDiameter as a relay between an MME and an HSS: its CPU time for an AIR and its AIA.

mod peer;

use std::collections::HashSet;
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, fs, io, thread};

use bench::{Result, cpus};
use diameter::{EndToEndId, Header, HopByHopId};
use peer::Peer;

use crate::cases::{self, Instrument};
use crate::cpu_time;
use crate::figures::Figures;
use crate::samples::Samples;

const PROGRAM: &str = "freeDiameterd";

/// What is tried. Version 1.2 has one thread for routing each way, and no setting for more.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    window: u32,
    /// With one CPU its threads wake each other cheaply; with all they work at once.
    pinned: bool,
    /// SCHED_BATCH, under which a thread that is woken does not preempt the one that has more for it.
    batched: bool,
    application_threads: u8,
}

impl fmt::Display for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { window, application_threads, .. } = self;
        let cpus = if self.pinned { "one CPU" } else { "every CPU" };
        let policy = if self.batched { "SCHED_BATCH" } else { "the usual scheduling" };
        write!(f, "a window of {window}, {cpus}, {policy} and AppServThreads = {application_threads}")
    }
}

pub fn prepare(span: Duration, figures: &mut Figures) -> Result<Instrument> {
    let version = match Command::new(PROGRAM).arg("--version").output() {
        Err(why) if why.kind() == io::ErrorKind::NotFound => {
            figures.note("freeDiameter was not measured: it is not installed.");
            return cases::nothing();
        }
        output => String::from_utf8(output?.stdout)?.lines().next().unwrap_or(PROGRAM).to_owned(),
    };
    let [air, aia, ..] = Samples::of_an_attach()?.diameter;
    let best = tune(|tuning| relay(tuning, &air, &aia, span / 2))?;
    figures.note(format!("{version}, did best with {best}."));
    Ok(Box::new(move |figures| relay(best, &air, &aia, span).map(|time| figures.add("freediameter_ns", time))))
}

/// Changes one thing at a time, and keeps each change that helps.
fn tune(time: impl Fn(Tuning) -> Result<f64>) -> Result<Tuning> {
    let changes: [fn(&mut Tuning); 8] = [
        |it| it.pinned = false,
        |it| it.batched = false,
        |it| it.application_threads = 4,
        |it| it.window = 1,
        |it| it.window = 16,
        |it| it.window = 256,
        |it| it.window = 1024,
        |it| it.window = 4096,
    ];
    let mut best = Tuning { window: 64, pinned: true, batched: true, application_threads: 1 };
    let mut least = time(best)?;
    for change in changes {
        let mut tuning = best;
        change(&mut tuning);
        match time(tuning) {
            Ok(time) if time < least => (best, least) = (tuning, time),
            Ok(_) => {}
            Err(why) => eprintln!("freeDiameter failed with {tuning}: {why}"),
        }
    }
    Ok(best)
}

/// It is killed when this is dropped.
struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// Nanoseconds of CPU time for each transaction.
fn relay(tuning: Tuning, air: &[u8], aia: &[u8], span: Duration) -> Result<f64> {
    // It cannot listen on the loopback interface alone, so it listens nowhere and connects to both peers. It still wants
    // an address to name in its CER.
    let mut settings = format!(
        r#"Identity = "dra.example.org"; Realm = "example.org"; Port = 0; SecPort = 0; ListenOn = "192.0.2.1";
        No_SCTP; No_IPv6; AppServThreads = {};"#,
        tuning.application_threads
    );
    let listeners = [TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?, TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?];
    for (listener, message) in listeners.iter().zip([air, aia]) {
        let (host, port) = (peer::origin(message)?.0, listener.local_addr()?.port());
        settings += &format!(r#" ConnectPeer = "{host}" {{ ConnectTo = "127.0.0.1"; Port = {port}; No_TLS; }};"#);
    }
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, settings)?;

    let mut command = Command::new("chrt");
    command.args([if tuning.batched { "--batch" } else { "--other" }, "0"]);
    if tuning.pinned {
        command.args(["taskset", "--cpu-list", &cpus::nth(0).to_string()]);
    }
    let daemon =
        Daemon(command.args([PROGRAM, "-q", "-q", "-q", "-c"]).arg(file.path()).stdout(Stdio::null()).spawn()?);
    let (mme, hss) = (Peer::accept(&listeners[0], air)?, Peer::accept(&listeners[1], aia)?);
    let cpu = cpus::nth(1);
    thread::scope(|scope| {
        let answering = scope.spawn(move || cpus::take(cpu).and_then(|()| answer(hss, air, aia)));
        let asking = move || cpus::take(cpu).and_then(|()| ask(mme, &daemon, tuning.window, [air, aia], span));
        // The end of the daemon ends the HSS.
        let time = cpus::join(scope.spawn(asking));
        cpus::join(answering).and(time)
    })
}

/// The MME: it keeps a window of requests open for the `span`, after a fifth as long to warm up.
fn ask(mut mme: Peer, daemon: &Daemon, window: u32, [air, aia]: [&[u8]; 2], span: Duration) -> Result<f64> {
    let (request, answer) = Header::peek(air).zip(Header::peek(aia)).ok_or("there is no header")?;
    let numbered = |header: Header, number| header.with_ids(HopByHopId(number), EndToEndId(number));
    let (mut open, mut sent) = (HashSet::new(), 0);
    let mut run = |span| -> Result<u32> {
        let (end, before) = (Instant::now() + span, sent);
        while Instant::now() < end || !open.is_empty() || sent == before {
            while open.len() < window as usize && (Instant::now() < end || sent == before) {
                sent += 1;
                open.insert(sent);
                mme.send(numbered(request, sent), air)?;
            }
            let header = mme.expect(aia)?.ok_or("it has closed the connection")?;
            if header != numbered(answer, header.hop_by_hop.0) || !open.remove(&header.hop_by_hop.0) {
                return Err(format!("no request waits for {header:?}").into());
            }
        }
        Ok(sent - before)
    };
    run(span / 5)?;
    let before = cpu_time::of(daemon.0.id())?;
    let transactions = run(span)?;
    Ok((cpu_time::of(daemon.0.id())? - before).as_nanos() as f64 / f64::from(transactions))
}

/// The HSS.
fn answer(mut hss: Peer, air: &[u8], aia: &[u8]) -> Result<()> {
    while let Some(request) = hss.expect(air)? {
        hss.send(request.answer(diameter::Outcome::SUCCESS), aia)?;
    }
    Ok(())
}

#[test]
fn tuning_keeps_what_helps_and_passes_over_what_fails() {
    let best = tune(|it| match it.window {
        1024.. => Err("it has stalled".into()),
        window => Ok(1e3 / f64::from(window) + f64::from(u8::from(it.pinned) + it.application_threads)),
    });
    assert_eq!(best.unwrap().to_string(), "a window of 256, every CPU, SCHED_BATCH and AppServThreads = 1");
}
