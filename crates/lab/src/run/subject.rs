//! A worker of the lab's own gateway, which says when it is ready and ends when the nodes do.

use diameter::peer::PeerState;
use runtime::run::Instance;
use ss7::m3ua::LinkState;
use transport::{Application, Event, OpenError, Polled, Transport};
use wire::Instant;

use super::stage::Stage;

/// How often each worker reports before the load may begin.
pub const READY: usize = 2;

#[derive(Debug)]
pub struct Subject<'a> {
    pub instance: Instance,
    stage: &'a Stage,
    reports: usize,
}

impl<'a> Subject<'a> {
    pub fn new(instance: Instance, stage: &'a Stage) -> Self {
        Self { instance, stage, reports: 0 }
    }

    /// A turn after all have reported once, this worker has read what they have posted about their connections.
    #[cold]
    fn get_ready(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        let is_due = self.stage.all_have_reported(self.reports);
        let polled = self.instance.poll(io, now);
        let gateway = &self.instance.gateway;
        let mut own_peers = gateway.peers().statuses().filter(|peer| !peer.settings.elsewhere);
        let mut own_links = gateway.links().status().filter(|link| !link.settings.elsewhere);
        let is_up =
            own_peers.all(|it| it.state == PeerState::Okay) && own_links.all(|it| it.state == LinkState::Active);
        if is_due && is_up && !polled.worked {
            self.reports += 1;
            self.stage.report();
        }
        polled
    }
}

impl Application for Subject<'_> {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.instance.start(io, now)
    }

    #[inline]
    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        self.instance.handle(io, now, event);
    }

    #[inline]
    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        let polled = if self.reports < READY { self.get_ready(io, now) } else { self.instance.poll(io, now) };
        Polled { finished: self.stage.is_over(), ..polled }
    }
}
