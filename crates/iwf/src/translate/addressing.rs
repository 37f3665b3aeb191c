//! The SCCP addresses of a request that comes without them, or with others than those wanted.

use std::error::Error;

use engine::routing::{Route, Tables};
use runtime::config::Config;
use ss7::Variant;
use ss7::sccp::{self, AddressBuf, Header, Ssn};
use wire::{Digits, Imsi, Number, Tree};

/// What a visited network asks of an HLR or an EIR. All else goes from an HLR to an SGSN.
const FROM_SGSN: [&str; 7] = [
    "sendAuthenticationInfo",
    "sendParameters",
    "updateGprsLocation",
    "updateLocation",
    "purgeMS",
    "readyForSM",
    "checkIMEI",
];
/// The digits of a number that is made up from a range.
const MADE_UP_DIGITS: usize = 11;

pub struct Addressing {
    pub subscriber: Option<Imsi>,
    to_hlr: bool,
    /// The number that the sender gives itself in the argument.
    claimed: Option<Number>,
    from: Option<Number>,
    to: Option<Number>,
}

impl Addressing {
    pub fn new(request: &Tree, from: Option<Number>, to: Option<Number>) -> Self {
        let first = |names: &[&str]| names.iter().find_map(|name| find(request, name));
        let to_hlr = first(&["operation"]).is_some_and(|operation| FROM_SGSN.contains(&operation));
        let claimed = first(if to_hlr { &["sgsn-Number", "vlr-Number"] } else { &["hlr-Number"] });
        Self {
            // In version 2, the argument of sendAuthenticationInfo is the IMSI itself.
            subscriber: first(&["User-Name", "imsi", "argument"]).and_then(|imsi| imsi.parse().ok()),
            to_hlr,
            claimed: claimed.and_then(|number| number.trim_start_matches('+').parse().ok()),
            from,
            to,
        }
    }

    /// An SCCP message around a TCAP message.
    pub fn wrap(&self, config: &Config, tcap: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
        let (variant, networks) = (config.gateway.m3ua.variant, &config.tables.networks);
        let home = self.subscriber.and_then(|imsi| networks.home_of(*imsi));
        let (calling_ssn, called_ssn) = if self.to_hlr { (Ssn::SGSN, Ssn::HLR) } else { (Ssn::HLR, Ssn::SGSN) };
        let called = match (self.to, self.subscriber.zip(home)) {
            (Some(number), _) => AddressBuf::e164(variant, called_ssn, *number),
            (None, Some((imsi, home))) if self.to_hlr => {
                AddressBuf::e214(variant, called_ssn, home.mobile_global_title(imsi))
            }
            (None, _) => {
                let node = serving_node(&config.tables).filter(|_| !self.to_hlr);
                AddressBuf::e164(variant, called_ssn, *node.unwrap_or(config.gateway.global_title))
            }
        };
        let foreign = networks.routes().iter().find(|route| Some(route.network) != home.map(|home| home.network));
        let sender = if self.to_hlr { foreign.or(home).map(made_up_number) } else { home.or(foreign).map(hlr_number) };
        let calling = self.from.or(self.claimed).map(|number| *number).or(sender).unwrap_or_default();
        let calling = AddressBuf::e164(variant, calling_ssn, calling);
        write(Header::unitdata(called.as_address(), calling.as_address()), tcap)
    }

    /// An SCCP message, with the numbers of the options in place of its own.
    pub fn readdress(&self, variant: Variant, octets: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
        let message = sccp::Message::parse(octets, variant).ok().filter(|_| self.from.or(self.to).is_some());
        let Some(sccp::Message { header, data }) = message else { return Ok(octets.to_vec()) };
        let replacements = [(self.to, header.called), (self.from, header.calling)]
            .map(|(number, own)| Some(AddressBuf::e164(variant, own.ssn().unwrap_or(Ssn::UNKNOWN), *number?)));
        let [called, calling] = replacements.each_ref().map(|address| address.as_ref().map(AddressBuf::as_address));
        write(
            Header { called: called.unwrap_or(header.called), calling: calling.unwrap_or(header.calling), ..header },
            data,
        )
    }
}

pub fn write(header: Header<'_>, data: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let written = header.unsegmented(data);
    written.ok_or_else(|| format!("a TCAP message of {} octets is too long for SCCP", data.len()).into())
}

/// The first text under this name, at any depth.
fn find<'t>(tree: &'t Tree, wanted: &str) -> Option<&'t str> {
    match tree {
        Tree::List(items) => items.iter().find_map(|item| find(item, wanted)),
        Tree::Fields(fields) => fields.iter().find_map(|(name, value)| match value {
            Tree::Text(text) if name == wanted => Some(text.as_str()),
            _ => find(value, wanted),
        }),
        _ => None,
    }
}

/// The lowest number of an MME or SGSN, or else of any node.
fn serving_node(tables: &Tables) -> Option<Number> {
    let rank = |host: &str| !runtime::config::is_serving_node(host);
    tables.identities.iter().min_by_key(|it| (rank(&it.host), it.number.to_string())).map(|identity| identity.number)
}

fn hlr_number(route: &Route) -> Digits {
    route.hlr_number.map_or_else(|| made_up_number(route), |number| *number)
}

fn made_up_number(route: &Route) -> Digits {
    format!("{:9<MADE_UP_DIGITS$}", route.number_prefix.to_string()).parse().unwrap_or(route.number_prefix)
}
