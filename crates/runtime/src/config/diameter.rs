//! `[diameter]`, its peers and its TLS.

use std::collections::HashSet;
use std::net::IpAddr;

use diameter::peer::{BadSettings, PeerSettings, Rate, Settings};
use transport::{Endpoint, Protocol};

use super::dataplane::{Driver, collide};
use super::section::Section;
use super::text;
use super::values::{Value, domain_name, size, within};
use crate::driver::tls::{self, Credentials};

/// From room for a CER to what the length field holds (RFC 6733 3).
const MAX_MESSAGE: std::ops::RangeInclusive<usize> = 1024..=0xff_ffff;

pub fn read(section: &mut Section<'_>, node: &mut Section<'_>, driver: &Driver) -> (Settings, Option<tls::Settings>) {
    let mut settings = Settings::new(
        node.require_with("host", "\"iwf.example.org\"", domain_name).unwrap_or_default(),
        node.require_with("realm", "\"example.org\"", domain_name).unwrap_or_default(),
    );
    settings.listen = section.list_with("listen", |value| driver.listener(value));
    for (at, listener) in settings.listen.iter().enumerate() {
        if let Some(earlier) = settings.listen[..at].iter().find(|earlier| collide(earlier, listener)) {
            section.conflict("listen", format!("{earlier} and {listener} want the same port. Remove one"));
        }
    }
    section.set("product_name", &mut settings.product_name);
    read_timers_and_limits(section, &mut settings);

    let (secure, mut hosts) = (section.section("tls"), HashSet::from([settings.host.to_ascii_lowercase()]));
    let needs_tls = |section: &Section<'_>, key, endpoints: &[Endpoint]| {
        if !secure.is_present() && endpoints.iter().any(|endpoint| endpoint.protocol == Protocol::Tls) {
            section.conflict(key, "tls:// needs a certificate. Add [diameter.tls]");
        }
    };
    needs_tls(section, "listen", &settings.listen);
    for mut section in section.sections("peer") {
        let peer = read_peer(&mut section, driver);
        needs_tls(&section, "connect", peer.connect.as_slice());
        if !hosts.insert(peer.host.to_ascii_lowercase()) {
            section.conflict("host", BadSettings::RepeatedHost(peer.host.clone()));
        } else if peer.connect.is_none() && peer.addresses.is_empty() {
            section.conflict("addresses", format!("{} could never get in. Give it addresses, or connect", peer.host));
        } else if peer.connect.is_none() && settings.listen.is_empty() {
            section.conflict("addresses", "the peer has nowhere to connect to. Add listen to [diameter]");
        }
        settings.peers.push(peer);
    }
    section.judge(settings.check());
    let tls = if secure.is_present() { read_tls(secure, &settings.peers) } else { None };
    (settings, tls)
}

fn read_timers_and_limits(section: &mut Section<'_>, Settings { timers, limits, .. }: &mut Settings) {
    section.set("watchdog_interval", &mut timers.watchdog);
    section.set("reconnect_interval", &mut timers.reconnect);
    section.set("first_reconnect_interval", &mut timers.first_reconnect);
    section.set("unwelcome_interval", &mut timers.unwelcome);
    section.set("handshake_timeout", &mut timers.handshake);
    section.set("probe_timeout", &mut timers.probe);
    section.set("disconnect_timeout", &mut timers.closing);
    section.set("stall_timeout", &mut timers.stall);
    section.set_with("max_message", &mut limits.message, |value| within(size(value)?, &MAX_MESSAGE));
    section.set_within("max_awaiting_cer", &mut limits.awaiting_cer, 1..);
    section.set_with("max_backlog", &mut limits.backlog, size);
    section.set_within("streams", &mut limits.streams, 1..);
}

fn read_peer(section: &mut Section<'_>, driver: &Driver) -> PeerSettings {
    let host = section.require_with("host", "\"mme1.example.org\"", domain_name).unwrap_or_default();
    let addresses = section.list_with("addresses", |value| match IpAddr::read(value)? {
        any if any.is_unspecified() => Err("a peer gets in only from its own addresses. Name each of them".into()),
        address => Ok(address),
    });
    let mut peer = PeerSettings::accepted(host, addresses);
    (peer.connect, peer.local) = driver.connection(section);
    section.set("relay", &mut peer.relay);
    peer.realms = section.list("realms");
    section.set("priority", &mut peer.priority);
    if !peer.relay && is_serving_node(&peer.host) {
        peer.weight = 0;
    }
    section.set("weight", &mut peer.weight);
    peer.rate_limit = read_rate(section);
    section.set("overload_control", &mut peer.overload_control);
    peer
}

/// Whether a host is named as an MME or SGSN (TS 23.003 19.4.2), and so cannot answer for its realm's HSS.
pub fn is_serving_node(host: &str) -> bool {
    ["mme", "sgsn"].iter().any(|kind| host.to_ascii_lowercase().starts_with(kind))
}

/// Reads `max_rate` and `max_burst`.
pub fn read_rate(section: &mut Section<'_>) -> Option<Rate> {
    let [per_second, burst] =
        ["max_rate", "max_burst"].map(|key| section.get_with(key, |value| within(u32::read(value)?, &(1..))));
    if burst.is_some() && per_second.is_none() {
        section.conflict("max_burst", "max_burst needs a max_rate");
    }
    per_second.map(|per_second| Rate { per_second, burst: burst.unwrap_or(per_second) })
}

/// A peer that is no relay and has no `realms` is in the realm of its row in the table of identities.
pub fn take_realms(peers: &mut [PeerSettings], identities: &engine::routing::Identities) {
    for peer in peers.iter_mut().filter(|peer| !peer.relay && peer.realms.is_empty()) {
        let row = identities.number_of(peer.host.as_bytes()).and_then(|number| identities.named(number));
        peer.realms.extend(row.map(|row| diameter::peer::RealmPattern::Exactly(row.realm.clone())));
    }
}

fn read_tls(mut section: Section<'_>, peers: &[PeerSettings]) -> Option<tls::Settings> {
    let [certificate, key, authorities] = ["certificate", "key", "authorities"].map(|key| {
        let path = section.require::<String>(key, &format!("\"{key}.pem\""))?;
        let path = section.resolve(&path);
        text::octets(&path).map_err(|why| section.mistake(key, format!("cannot read {}: {why}", path.display()))).ok()
    });
    let rate = section.get_with("max_handshake_rate", |value| within(u32::read(value)?, &(1..)));
    let timeout = section.get("handshake_timeout");
    let credentials =
        Credentials::from_pem(&certificate?, &key?, &authorities?).map_err(|why| section.mistake(why.part(), why));
    let usual = tls::Settings::new(credentials.ok()?);
    Some(tls::Settings {
        accept_from: Some(peers.iter().flat_map(PeerSettings::allowed_addresses).map(Into::into).collect()),
        handshakes_per_second: rate.unwrap_or(usual.handshakes_per_second),
        handshake_timeout: timeout.unwrap_or(usual.handshake_timeout),
        ..usual
    })
}
