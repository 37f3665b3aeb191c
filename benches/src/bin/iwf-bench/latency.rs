//! The latency of authentications at half load, with the control threads idle and with them saturated.
//!
//! The worker has one CPU and the control threads another, which on a machine of two leaves none for the nodes. So the
//! nodes run on the worker's thread with the clock stopped: it moves by the real time of each of the worker's turns, and
//! on to the next request when the worker is idle. Requests that fall due during a turn wait, as they would in a ring.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;
use std::{hint, thread};

use bench::site::{self, Host, Site};
use bench::tape::WARM_UP;
use bench::{Result, cpus};
use diameter::s6a::Air;
use diameter::{Command, EndToEndId, Envelope, Header, HopByHopId, Text, Writer};
use engine::{Cause, Controller, Discard, Gateway};
use lab::world::{Subscriber, visited};
use lab::{Mix, Nodes, Pace, Plan};
use runtime::driver::dpdk;
use runtime::run::ControlThreads;
use ss7::sccp::{self, AddressBuf, Ssn};
use ss7::{PointCode, Variant, m3ua};
use transport::{Application, ConnectionId, Event, Happening, OpenError, Polled, Transport};
use wire::Instant;

use crate::cases::{self, Instrument};
use crate::figures::Figures;

/// So many authentications are sent for each job of each control thread.
const REQUESTS_PER_JOB: u64 = 400;
/// A saturated thread finishes one job while so many more come.
const OVERLOAD: u64 = 4;
/// Short, so that it is full by the end of the warm-up.
const QUEUE: usize = 8;
/// The lab's own identifiers have the highest bit clear.
const STRANGER: HopByHopId = HopByHopId(u32::MAX);

pub fn prepare(count: u64, figures: &mut Figures) -> Result<Instrument> {
    if cpus::count() < 2 {
        figures.note("Latency was not measured: there is one CPU.");
        return cases::nothing();
    }
    let (worker, control) = (cpus::nth(0), cpus::nth(1));
    figures.note(format!(
        "For p99, the worker had CPU {worker} and both control threads CPU {control}. \
         The nodes ran on the worker's thread, with the clock stopped."
    ));
    Ok(Box::new(move |figures| {
        let run = |pace, saturated| cpus::as_gateway(|| run(pace, count, saturated));
        let half = run(Pace::Window(Pace::USUAL_WINDOW), false)?.rate / 2.0;
        figures.add("half_load_per_second", half);
        figures.add("p99_idle_ns", run(Pace::Rate(half as u32), false)?.p99);
        figures.add("p99_saturated_ns", run(Pace::Rate(half as u32), true)?.p99);
        Ok(())
    }))
}

struct Measured {
    rate: f64,
    p99: f64,
}

fn run(pace: Pace, count: u64, saturated: bool) -> Result<Measured> {
    let limits = engine::Limits { jobs: QUEUE, ..Default::default() };
    let timeout = Duration::from_secs(60);
    let plan = Plan { mix: Mix::Auth, pace, duration: Duration::MAX, timeout, limits, ..Plan::default() };
    let mut site = Site::relayed(plan, 1);
    // Its only number is taken, so a stranger's request goes to a control thread every time.
    site.gateway.settings.number_pools.push(visited::serving_number().to_string().parse()?);
    let (mut workers, controllers) = site.start_gateway()?;
    let (offered, ended, cpu) = (&AtomicU64::new(0), &AtomicBool::new(false), cpus::nth(1));
    let jobs = if saturated { vec![request_of_stranger(), stray_segment()?] } else { Vec::new() };
    let mut nodes = site.start_nodes(0, |nodes| Troubled { nodes, connections: [None; 2], jobs, offered })?;
    if !saturated {
        let _idle = ControlThreads::spawn(controllers, &[cpu])?;
        return measure(&mut nodes, &mut workers[0], count);
    }

    let measured = thread::scope(|scope| {
        let threads = controllers.map(|controller| scope.spawn(move || toil(controller, cpu, offered, ended)));
        let measured = measure(&mut nodes, &mut workers[0], count);
        ended.store(true, Ordering::Relaxed);
        threads.into_iter().try_for_each(cpus::join).and(measured)
    })?;
    let tally = workers[0].application.tally();
    if tally.failures.get(Cause::ControlBusy) == 0 || tally.discards.get(Discard::ControlBusy) == 0 {
        return Err("the queue of a control thread was never full".into());
    }
    Ok(measured)
}

fn measure(nodes: &mut Host<Troubled<'_>>, worker: &mut Host<Gateway>, count: u64) -> Result<Measured> {
    let [mut far, mut near] = dpdk::ring_pair(&cpus::dpdk_settings())?.map(|queue| [queue]);
    let (mut now, mut begun, mut warm) = (Instant::ZERO, false, None);
    loop {
        if !begun && nodes.application.nodes.are_connected() {
            nodes.application.nodes.begin(now);
            begun = true;
        }
        let due = nodes.settle(&mut far, now);
        let score = nodes.application.nodes.score();
        if !score.faults.is_empty() {
            site::check(score)?;
        }
        match &warm {
            None if score.total.answered >= WARM_UP => warm = Some((now, score.clone())),
            None if now > Instant::ZERO + Duration::from_secs(600) => return Err("the load is not carried".into()),
            Some((since, before)) if score.latency.len() >= before.latency.len() + count => {
                let mut latency = score.latency.clone();
                latency.subtract(&before.latency).map_err(|why| format!("{why:?}"))?;
                let rate = latency.len() as f64 / (now - *since).as_secs_f64();
                // A worker that loses its CPU for long enough refuses requests. They count with the slowest.
                latency.saturating_record_n(latency.max(), score.total.refused - before.total.refused);
                return Ok(Measured { rate, p99: latency.value_at_quantile(0.99) as f64 });
            }
            _ => {}
        }

        let started = std::time::Instant::now();
        let polled = worker.turn(&mut near, now);
        now += started.elapsed();
        if begun && !polled.worked {
            now = now.max(due.min(polled.deadline));
        }
    }
}

/// A control thread whose jobs take too long. Real ones are so short that the worker could not pass enough of them at
/// half load, so each is drawn out with allocating and filling a megabyte, as much as a full queue of the usual length.
fn toil(mut controller: Controller, cpu: usize, offered: &AtomicU64, ended: &AtomicBool) -> Result<()> {
    cpus::take(cpu)?;
    let (mut done, mut held) = (0, vec![Vec::new(); 4096]);
    while !ended.load(Ordering::Relaxed) {
        while done < offered.load(Ordering::Relaxed) / OVERLOAD && controller.work() {
            done += 1;
        }
        held.fill_with(|| vec![1u8; 256]);
        hint::black_box(&held);
    }
    Ok(())
}

/// For the thread that assigns numbers: a request from a node that has none.
fn request_of_stranger() -> Vec<u8> {
    let (subscriber, mut out) = (Subscriber::FIRST, Vec::new());
    let envelope = Envelope {
        session_id: Some(Text(b"stranger;1;1")),
        origin_host: Some("stranger.example.org".into()),
        origin_realm: Some(visited::REALM.into()),
        destination_realm: Some(subscriber.home().realm.as_str().into()),
        ..Envelope::default()
    };
    let air = Air { user_name: subscriber.imsi(), visited_plmn_id: visited::PLMN, ..Air::EMPTY };
    Writer::new(&mut out, Air::REQUEST.with_ids(STRANGER, EndToEndId(0))).envelope(&envelope).body(&air).finish();
    out
}

/// For the thread that reassembles: the last segment of a message whose first never came.
fn stray_segment() -> Result<Vec<u8>> {
    let address = |number: wire::Number| AddressBuf::e164(Variant::Itu, Ssn::SGSN, *number);
    let (called, calling) = (address(visited::serving_number()), address(visited::node_number(201)));
    let service = sccp::Service::Data { in_sequence: true, return_on_error: false };
    let header = sccp::Header { service, ..sccp::Header::unitdata(called.as_address(), calling.as_address()) };
    let segments = header.segment(&[0; 400], sccp::MTP3_SIF, 1).unwrap_or_default();
    let (opc, dpc, mut out) = (PointCode(2), PointCode(1), Vec::new());
    let label = m3ua::Label { opc, dpc, service_indicator: m3ua::SI_SCCP, network_indicator: 0, priority: 0, sls: 0 };
    let payload = segments.last().ok_or("there are no segments")?;
    m3ua::Data { network_appearance: None, routing_context: None, label, payload }.write(&mut out);
    Ok(out)
}

/// The nodes, with jobs for the control threads slipped into their connections.
struct Troubled<'a> {
    nodes: Nodes,
    /// The Diameter connection and the link, and a message for each or for neither.
    connections: [Option<ConnectionId>; 2],
    jobs: Vec<Vec<u8>>,
    offered: &'a AtomicU64,
}

impl Application for Troubled<'_> {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> std::result::Result<(), OpenError> {
        self.nodes.start(io, now)
    }

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let is_diameter = event.owner == Nodes::SERVING;
        match event.what {
            Happening::Up(_) => self.connections[usize::from(!is_diameter)] = Some(event.connection),
            Happening::Message { bytes, .. }
                if is_diameter && Header::peek(bytes).is_some_and(|header| header.hop_by_hop == STRANGER) =>
            {
                return;
            }
            _ => {}
        }
        self.nodes.handle(io, now, event);
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        if self.nodes.score().total.sent / REQUESTS_PER_JOB > self.offered.load(Ordering::Relaxed) {
            self.offered.fetch_add(1, Ordering::Relaxed);
            for (&connection, job) in self.connections.iter().flatten().zip(&self.jobs) {
                // If too few are sent, the queues are found never to have been full.
                io.send(connection, 1, job).ok();
            }
        }
        self.nodes.poll(io, now)
    }
}
