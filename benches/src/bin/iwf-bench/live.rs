//! Runs in real time, with the gateway on one CPU and the lab's nodes on another.

use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use bench::{Result, cpus, site};
use lab::{GatewaySettings, Mix, Nodes, Options, Plan, Topology};
use runtime::driver::{Worker, kernel};
use runtime::run::Instance;
use transport::{Application, Event, OpenError, Polled, Transport};
use wire::Instant;

use crate::cases::Instrument;
use crate::cpu_time;

const CONNECTING: Duration = Duration::from_secs(20);

fn plan(duration: Duration) -> Plan {
    Plan { mix: Mix::Auth, duration, timeout: Duration::from_secs(15), ..Plan::default() }
}

/// What `iwf lab --mix auth` does.
pub fn wall_clock(duration: Duration) -> Instrument {
    Box::new(move |figures| {
        let report = lab::run(&Options { plan: plan(duration), ..Options::default() }, |_| ())?;
        if report.counts.answered < report.counts.sent.max(1) || !report.faults.is_empty() {
            return Err(format!("not every transaction succeeded:\n{report}").into());
        }
        figures.add("wall_ns", 1e9 / report.tps);
        figures.add("wall_busy_ns", report.gateway_ns_per_transaction.ok_or("the gateway was not timed")?);
        figures.add("wall_generator_ns", report.generator_ns_per_transaction);
        if report.shares_cpus {
            figures.note("On the wall clock, the gateway shared its CPU with the load generator.");
        } else if report.generator_is_limit {
            figures.note("On the wall clock, the load generator was the limit: the gateway can carry more.");
        }
        Ok(())
    })
}

/// The CPU time of the gateway's thread on the kernel driver.
pub fn kernel(duration: Duration) -> Instrument {
    Box::new(move |figures| {
        let (plan, settings) = (plan(duration), kernel::Settings::default());
        let mut topology = Topology::new(&plan, &lab::free_ports()?);
        let mut eager = Eager { nodes: Nodes::new(&plan, &topology)?, connect_by: Some(kernel::now() + CONNECTING) };
        let GatewaySettings { settings: gateway, tables } = topology.gateways.remove(0);
        let mut gateway = Instance::new(gateway, tables, Box::new(Vec::new()), &[cpus::nth(1)])?;
        let (stop, [near, far]) = (gateway.stop_flag(), [0, 1].map(|number| Worker::new(Some(cpus::nth(number)))));
        let time = thread::scope(|scope| -> Result<_> {
            let served = scope.spawn(|| {
                kernel::run(&settings, &near, &mut gateway)?;
                cpu_time::of("thread-self")
            });
            let asked = scope.spawn(|| kernel::run(&settings, &far, &mut eager)).join();
            stop.store(true, Ordering::Relaxed);
            asked.map_err(|_| "the nodes have panicked")??;
            cpus::join(served)
        })?;
        let score = eager.nodes.score();
        site::check(score)?;
        if score.total.answered == 0 {
            return Err("the nodes and the gateway did not connect".into());
        }
        figures.add("kernel_ns", time.as_nanos() as f64 / score.total.answered as f64);
        Ok(())
    })
}

/// Nodes that begin as soon as they are connected.
struct Eager {
    nodes: Nodes,
    connect_by: Option<Instant>,
}

impl Application for Eager {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> std::result::Result<(), OpenError> {
        self.nodes.start(io, now)
    }

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        self.nodes.handle(io, now, event);
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        if self.connect_by.take_if(|_| self.nodes.are_connected()).is_some() {
            self.nodes.begin(now);
        }
        let polled = self.nodes.poll(io, now);
        Polled { finished: polled.finished || self.connect_by.is_some_and(|limit| now > limit), ..polled }
    }
}
