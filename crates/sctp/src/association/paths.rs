//! Multihoming: verification (5.4), failover (6.4, 8.2), heartbeats (8.3) and path MTU (7.3).
//!
//! As in RFC 7829, data leaves a path at its first timeout if another is sound, and the path is probed once an RTO.
//! Data returns to the primary as soon as that answers.

use std::net::IpAddr;
use std::time::Duration;

use rand::Rng;
use wire::Instant;

use super::{Association, Via};
use crate::address::{MAX_ADDRESSES, choose_source};
use crate::config::MIN_MTU;
use crate::context::Context;
use crate::packet::{ChunkType, ParameterType, Parameters, write};
use crate::path::Path;
use crate::{Closed, Config, Count};

/// RFC 8201 section 4: how long a lowered path MTU is believed.
const LOWERED_MTU_LIFE: Duration = Duration::from_secs(600);
const MIN_IPV6_MTU: u16 = 1280;

impl Association {
    /// Adds a path to each address that has none and can be reached from a local one.
    pub(super) fn add_paths(&mut self, config: &Config, addresses: &[IpAddr], confirmed: bool) {
        for &remote in addresses {
            if self.path_to(remote).is_none()
                && self.paths.len() < MAX_ADDRESSES
                && let Some(source) = choose_source(&config.routes, &self.local, remote, self.paths.len())
            {
                self.paths.push(Path::new(remote, source, confirmed, config));
            }
        }
    }

    /// Sends on a path from the address that the peer called.
    pub fn prefer(&mut self, via: Via) {
        self.paths[via.path].source = via.source;
    }

    pub fn path_to(&self, remote: IpAddr) -> Option<usize> {
        self.paths.iter().position(|path| path.remote == remote)
    }

    pub fn is_confirmed(&self, remote: IpAddr) -> bool {
        self.paths.iter().any(|path| path.remote == remote && path.confirmed)
    }

    /// Those of `addresses` that would be new paths.
    pub fn new_addresses(&self, addresses: &[IpAddr]) -> impl Iterator<Item = IpAddr> {
        let is_new =
            |&remote: &IpAddr| self.path_to(remote).is_none() && choose_source(&[], &self.local, remote, 0).is_some();
        addresses.iter().copied().filter(is_new)
    }

    /// Takes the confirmed path with the fewest errors: the first of the sound ones, or else the first from `start`.
    #[inline]
    pub(super) fn choose_path(&mut self, start: usize) {
        let count = self.paths.len();
        if count > 1 {
            let rank = |&index: &usize| match self.paths[index].errors {
                0 => (0, index),
                errors => (errors, (index + count - start) % count),
            };
            self.current = (0..count).filter(|&index| self.paths[index].confirmed).min_by_key(rank).unwrap_or(0);
        }
    }

    /// Counts a timeout against a path, and moves data off it.
    pub(super) fn strike(&mut self, config: &Config, index: usize) {
        let path = &mut self.paths[index];
        path.errors = path.errors.saturating_add(u32::from(path.is_active(config)));
        self.choose_path(self.current + usize::from(index == self.current));
        // 6.4.1: when no path answers the fault may be at this end, so the other sources are tried.
        let stranded = self.paths[self.current].errors > 1;
        let path = &mut self.paths[index];
        let source = if stranded {
            let others = (1..self.local.len()).map(|step| (path.source + step) % self.local.len());
            others.into_iter().find(|&source| self.local[source].is_ipv4() == path.remote.is_ipv4())
        } else {
            // One loss is no reason to leave a source that has worked.
            choose_source(&config.routes, &self.local, path.remote, index).filter(|_| path.errors > 1)
        };
        path.source = source.unwrap_or(path.source);
    }

    /// 8.1
    pub(super) fn count_error(&mut self, limit: u32) -> Result<(), Closed> {
        self.errors = self.errors.saturating_add(1);
        if self.errors > limit { Err(Closed::Unreachable) } else { Ok(()) }
    }

    /// A path whose state the user has not been told, and whether it is active.
    #[inline]
    pub fn take_path_change(&mut self, config: &Config) -> Option<(IpAddr, bool)> {
        if self.state.is_connecting() {
            return None;
        }
        let path =
            self.paths.iter_mut().find(|path| path.confirmed && path.reported_active != path.is_active(config))?;
        path.reported_active = !path.reported_active;
        Some((path.remote, path.reported_active))
    }

    /// Unconfirmed and doubtful paths are probed at once, but one in an RTO (HB.Max.Burst).
    pub(super) fn start_heartbeats(&mut self, cx: &mut Context) {
        let mut probe_at = cx.now;
        for path in &mut self.paths {
            if path.confirmed && path.errors == 0 {
                rest(cx, path, cx.now);
            } else {
                path.heartbeat_at = probe_at;
                probe_at += path.rto;
            }
        }
    }

    pub(super) fn poll_path(&mut self, cx: &mut Context, index: usize) -> Result<(), Closed> {
        if self.paths[index].mtu_reset_at <= cx.now {
            self.set_mtu(index, cx.config.mtu, Instant::NEVER);
        }
        if self.paths[index].t3_at <= cx.now && self.sender.on_timeout(cx, &mut self.paths, index) {
            self.strike(&cx.config, index);
            self.count_error(cx.config.association_max_retransmits)?;
            if index != self.current && !self.paths[index].heartbeat_awaited {
                self.paths[index].heartbeat_at = cx.now;
            }
        }
        if self.paths[index].heartbeat_at <= cx.now { self.poll_heartbeat(cx, index) } else { Ok(()) }
    }

    fn poll_heartbeat(&mut self, cx: &mut Context, index: usize) -> Result<(), Closed> {
        if !self.state.sends_data() {
            self.paths[index].heartbeat_at = Instant::NEVER;
            return Ok(());
        }
        let carries_data = index == self.current && self.sender.buffered() > 0;
        let unanswered = std::mem::take(&mut self.paths[index].heartbeat_awaited) && !carries_data;
        if unanswered {
            cx.count(Count::HeartbeatTimeouts);
            if index == self.current {
                self.count_error(cx.config.association_max_retransmits)?;
            }
            self.paths[index].back_off(&cx.config);
            self.strike(&cx.config, index);
        }
        let envelope = self.envelope(self.by_path(index));
        let path = &mut self.paths[index];
        let was_used =
            path.errors == 0 && path.srtt.is_some() && cx.now - path.last_sent < cx.config.heartbeat_interval;
        if carries_data || (unanswered && !path.is_active(&cx.config) && index != self.current) {
            rest(cx, path, cx.now);
        } else if was_used {
            rest(cx, path, path.last_sent);
        } else {
            let nonce: u64 = cx.random.random();
            (path.heartbeat, path.heartbeat_awaited, path.heartbeat_at) =
                (Some((nonce, cx.now)), true, cx.now + path.rto);
            cx.post(envelope, |out| {
                write::chunk_with(out, ChunkType::HEARTBEAT, 0, |out| {
                    write::parameter(out, ParameterType::HEARTBEAT_INFO, &nonce.to_be_bytes());
                });
            });
        }
        Ok(())
    }

    /// The nonce says which path is answering, and proves that the HEARTBEAT got there.
    pub(super) fn on_heartbeat_ack(&mut self, cx: &mut Context, mut parameters: Parameters<'_>) {
        let nonce = parameters.next().and_then(|info| info.ok()?.value.try_into().ok()).map(u64::from_be_bytes);
        let answered = self.paths.iter_mut().find_map(|path| {
            let (_, left) = path.heartbeat.take_if(|(sent, _)| Some(*sent) == nonce)?;
            Some((path, left))
        });
        let Some((path, left)) = answered else { return cx.count(Count::UnexpectedChunks) };
        (path.confirmed, path.errors, path.heartbeat_awaited) = (true, 0, false);
        path.measure(cx.now - left, &cx.config);
        rest(cx, path, cx.now);
        // 8.1: a peer that answers heartbeats and takes no data is still given up.
        if self.sender.buffered() == 0 {
            self.errors = 0;
        }
        self.choose_path(self.current);
    }

    /// Takes in an ICMP report. It never raises the MTU, nor lowers it below what the family guarantees.
    pub fn lower_mtu(&mut self, cx: &mut Context, index: usize, mtu: u16) {
        let mtu = mtu.max(if self.paths[index].remote.is_ipv4() { MIN_MTU } else { MIN_IPV6_MTU });
        if mtu < self.paths[index].mtu {
            self.set_mtu(index, mtu, cx.now + LOWERED_MTU_LIFE);
            self.sender.resend_oversized(&mut self.paths, index);
            cx.count(Count::PathMtuLowered);
        }
    }

    fn set_mtu(&mut self, index: usize, mtu: u16, until: Instant) {
        (self.paths[index].mtu, self.paths[index].mtu_reset_at) = (mtu, until);
        self.sender.fit_to(&self.paths);
    }
}

/// 8.3: the next HEARTBEAT follows `since` by HB.interval and an RTO, give or take half of that.
fn rest(cx: &mut Context, path: &mut Path, since: Instant) {
    path.heartbeat_at = since + cx.config.heartbeat_interval + path.rto.mul_f32(cx.random.random_range(0.5..1.5));
}
