//! The engine's own settings: the rest of `[node]`, `[map]`, `[sccp]` and `[limits]`.

use std::net::IpAddr;

use diameter::s6a::RatType;
use engine::{InsertMode, Interfaces, Limits, MapSettings, Settings, Share, VectorParts};
use ss7::Variant;
use ss7::m3ua::Connection;

use super::dataplane::Driver;
use super::diameter::read_rate;
use super::section::Section;
use super::values::{choices, point_code, size};
use super::variables::PerInstance;

/// Each control thread's queues are allocated whole.
const MAX_CONTROL_JOBS: usize = 1 << 20;

/// Switches an interface on.
#[derive(Clone, Copy)]
struct Interface(fn(&mut Interfaces));

/// Whose number a dialogue goes under.
#[derive(Clone, Copy, PartialEq)]
enum CallingParty {
    Node,
    Instance,
}

choices! {
    CallingParty { "node" => Self::Node, "instance" => Self::Instance }
    Interface {
        "s6a" => Self(|all| all.s6a = true),
        "s13" => Self(|all| all.s13 = true),
        "d" => Self(|all| all.d = true),
        "zh" => Self(|all| all.zh = true),
        "wx" => Self(|all| all.wx = true),
    }
    InsertMode { "acknowledged" => Self::Acknowledged, "burst" => Self::Burst }
    VectorParts { "rounds" => Self::Rounds, "partial_results" => Self::PartialResults }
    RatType { "utran" => Self::UTRAN, "geran" => Self::GERAN, "eutran" => Self::EUTRAN }
}

pub fn node(mut section: Section<'_>, driver: &Driver, settings: &mut Settings) {
    settings.address = section.get("address").or(first_address(settings, driver)).unwrap_or(settings.address);
    settings.interfaces = interfaces(&mut section);
    section.section("per_instance").pairs::<String, PerInstance>();
    let mut instances = 1;
    section.set_within("instances", &mut instances, 1..=Share::MAX_COUNT);
    match Share::new(section.get("instance").unwrap_or(0), instances) {
        Some(share) => settings.share = share,
        None => {
            section.conflict("instance", format!("instance counts from 0, and must be below instances, {instances}"))
        }
    }
    if instances > 1 && !section.has("instance") {
        section.conflict("instances", "each of several instances needs a number of its own. Add instance, from 0");
    }
}

fn interfaces(section: &mut Section<'_>) -> Interfaces {
    let mut interfaces = if section.has("interfaces") { Interfaces::NONE } else { Interfaces::default() };
    section.list("interfaces").into_iter().for_each(|Interface(switch_on)| switch_on(&mut interfaces));
    if interfaces == Interfaces::NONE {
        section.conflict("interfaces", "interfaces needs one at least of s6a, s13, d, zh and wx");
    } else if interfaces.d && !interfaces.s6a {
        section.conflict("interfaces", "d is served over S6a. Add \"s6a\"");
    }
    interfaces
}

/// The first address of the gateway's own that the configuration names.
fn first_address(settings: &Settings, driver: &Driver) -> Option<IpAddr> {
    let of_peers = settings.diameter.peers.iter().flat_map(|peer| &peer.local);
    let of_links = settings.m3ua.links.iter().filter_map(|link| match &link.connection {
        Connection::Listen { local, .. } => Some(local),
        Connection::Connect { local, .. } => local.as_ref(),
    });
    let endpoints = settings.diameter.listen.iter().chain(of_peers).chain(of_links);
    let addresses = endpoints.flat_map(|endpoint| endpoint.addresses.iter().copied());
    addresses.chain(driver.addresses()).find(|address| !address.is_unspecified())
}

pub fn map(mut section: Section<'_>, variant: Variant, map: &mut MapSettings) {
    section.set("answer_timeout", &mut map.timeout);
    map.eir_number = section.get("eir_number");
    map.eir_point_code = section.get_with("eir_point_code", point_code(variant));
    if map.eir_point_code.is_some() && map.eir_number.is_none() {
        section.conflict("eir_point_code", "eir_point_code needs an eir_number");
    }
    section.set_within("max_message", &mut map.max_message, MapSettings::MAX_MESSAGE);
    section.set("insert_mode", &mut map.insert_mode);
    section.set("vector_parts", &mut map.vector_parts);
    section.set("version_expiry", &mut map.version_expiry);
    section.set("default_rat", &mut map.default_rat);
}

pub fn sccp(mut section: Section<'_>, settings: &mut Settings) {
    let of_instance = section.get("calling_party") == Some(CallingParty::Instance);
    settings.map.calling_party = of_instance.then_some(settings.global_title);
    let reassembly = &mut settings.map.reassembly;
    section.set("reassembly_timeout", &mut reassembly.timeout);
    section.set_within("max_reassemblies", &mut reassembly.messages, 1..);
    section.set_with("max_reassembly_memory", &mut reassembly.octets, size);
    section.set_with("max_reassembled_message", &mut reassembly.message_octets, size);
}

pub fn limits(mut section: Section<'_>, limits: &mut Limits) {
    section.set_within("max_dialogues", &mut limits.dialogues, 1..=Limits::MAX_DIALOGUES);
    section.set_with("max_dialogue_memory", &mut limits.held_octets, size);
    section.set_within("max_control_jobs", &mut limits.jobs, 1..=MAX_CONTROL_JOBS);
    limits.rate = read_rate(&mut section);
}
