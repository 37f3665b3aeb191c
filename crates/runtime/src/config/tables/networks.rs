//! `networks.csv`: a row for each route. Rows with the same name are one network.

use std::collections::HashMap;

use engine::routing::{Network, NetworkId, Networks, Route, RouteConflict};
use ss7::{PointCode, Variant};
use wire::{Digits, PlmnId};

use super::sheet::{Columns, Row, Sheet};
use crate::config::{Mistake, Mistakes, spelling};

const COLUMNS: Columns = Columns {
    required: &["name", "imsi_prefix", "realm", "number_prefix"],
    optional: &[
        "hlr_number",
        "mnc_digits",
        "point_code",
        "max_rate",
        "derive_eps_vectors",
        "derive_apn_configurations",
    ],
};
const MCC_DIGITS: usize = 3;
const LOST_ZEROS: &str = "A spreadsheet may have dropped its leading zeros: format the column as text";

pub fn read(sheet: &Sheet, variant: Variant) -> Result<Networks, Mistakes> {
    let mut table = Table::default();
    sheet.rows(&COLUMNS, |row| table.add(row, variant))?;
    if table.route_lines.is_empty() {
        return Err(Mistake::new(&sheet.path, None, "it has no network, so nobody would be served. Add a row").into());
    }
    Ok(table.networks)
}

#[derive(Default)]
struct Table {
    networks: Networks,
    /// By name in lower case, each with its first line.
    named: HashMap<String, (NetworkId, usize)>,
    route_lines: Vec<usize>,
    /// The line of each pair of an IMSI prefix and a number prefix.
    pairs: HashMap<(Digits, Digits), usize>,
}

impl Table {
    fn add(&mut self, row: &Row<'_>, variant: Variant) -> Result<(), String> {
        let network = read_network(row, variant)?;
        let said = RealmCodes::of(&network.realm);
        let imsi_prefix = row.require("imsi_prefix", |text| imsi_prefix(text, said))?;
        let plmn = plmn(imsi_prefix, row.get("mnc_digits", mnc_digits)?, said)?;
        let number_prefix = *row.require("number_prefix", spelling::number)?;
        let hlr_number = row.get("hlr_number", spelling::number)?;
        if let Some(line) = self.pairs.insert((imsi_prefix, number_prefix), row.line) {
            return Err(format!("line {line} has the same imsi_prefix and number_prefix. Remove one of the rows"));
        }
        let network = self.identify(network, row.line)?;
        let added = self.networks.add_route(Route { network, imsi_prefix, plmn, number_prefix, hlr_number });
        added.map_err(|RouteConflict(earlier)| {
            let (line, home) = (self.route_lines[earlier], self.networks.routes()[earlier].network);
            if home == network {
                format!("imsi_prefix {imsi_prefix} has another hlr_number on line {line}. Leave it empty here")
            } else {
                let name = &self.networks.get(home).name;
                format!("imsi_prefix {imsi_prefix} belongs to {name:?}, on line {line}. A subscriber has one home")
            }
        })?;
        self.route_lines.push(row.line);
        Ok(())
    }

    fn identify(&mut self, network: Network, line: usize) -> Result<NetworkId, String> {
        let key = network.name.to_lowercase();
        let Some(&(id, line)) = self.named.get(&key) else {
            let id = self.networks.add(network);
            self.named.insert(key, (id, line));
            return Ok(id);
        };
        let earlier = self.networks.get(id);
        let agreements = [
            ("realm", earlier.realm.eq_ignore_ascii_case(&network.realm)),
            ("point_code", earlier.point_code == network.point_code),
            ("max_rate", earlier.max_rate == network.max_rate),
            ("derive_eps_vectors", earlier.derive_eps_vectors == network.derive_eps_vectors),
            ("derive_apn_configurations", earlier.derive_apn_configurations == network.derive_apn_configurations),
        ];
        agreements.iter().find(|(_, agrees)| !agrees).map_or(Ok(id), |(column, _)| {
            Err(format!("{:?} has another {column} on line {line}. Make them agree, or use another name", network.name))
        })
    }
}

fn read_network(row: &Row<'_>, variant: Variant) -> Result<Network, String> {
    let point_code = |text: &str| {
        let whole = |_| PointCode::parse(spelling::without_fraction(text), variant);
        PointCode::parse(text, variant).or_else(whole).map_err(|why| format!("is no point code: {why}"))
    };
    Ok(Network {
        name: row.require("name", |text| Ok(text.split_whitespace().collect::<Vec<_>>().join(" ")))?,
        realm: row.require("realm", spelling::domain_name)?,
        derive_eps_vectors: row.get("derive_eps_vectors", spelling::yes_or_no)?.unwrap_or(false),
        derive_apn_configurations: row.get("derive_apn_configurations", spelling::yes_or_no)?.unwrap_or(false),
        max_rate: row.get("max_rate", rate)?,
        point_code: row.get("point_code", point_code)?,
    })
}

fn rate(text: &str) -> Result<u32, String> {
    let rate = if text.contains(['-', '(']) { None } else { spelling::digits(text)?.to_string().parse().ok() };
    let rate = rate.filter(|&rate| rate > 0);
    rate.ok_or_else(|| "should be a whole number above 0, or empty for no limit".into())
}

fn mnc_digits(text: &str) -> Result<usize, String> {
    let count = spelling::digits(text).ok().and_then(|digits| digits.to_string().parse().ok());
    count.filter(|count| (2..=3).contains(count)).ok_or_else(|| "should be 2 or 3".into())
}

/// What a realm such as `epc.mnc001.mcc001.3gppnetwork.org` says. It pads an MNC of two digits (TS 23.003 19.2).
#[derive(Clone, Copy)]
struct RealmCodes {
    mcc: Digits,
    mnc: Digits,
}

impl RealmCodes {
    fn of(realm: &str) -> Option<Self> {
        let code = |kind: &str| {
            let label = realm.split('.').find(|label| label.len() == 6 && label[..3].eq_ignore_ascii_case(kind))?;
            label[3..].parse().ok()
        };
        Some(Self { mcc: code("mcc")?, mnc: code("mnc")? })
    }

    fn mnc_digits(self, imsi_prefix: Digits) -> Option<usize> {
        let is_padded = self.mnc.iter().next() == Some(0) && imsi_prefix.starts_with(self.mcc.join(self.mnc.skip(1)));
        let is_whole = imsi_prefix.starts_with(self.mcc.join(self.mnc));
        // Only 000 can be read both ways.
        (is_whole && (!is_padded || imsi_prefix.len() == 6)).then_some(3)
    }

    fn lost_zeros(self, imsi_prefix: Digits) -> bool {
        let zeros = self.mcc.iter().take_while(|&digit| digit == 0).count();
        let restored = self.mcc.prefix(zeros).join(imsi_prefix.prefix(6));
        let fits = |mnc| restored.starts_with(self.mcc.join(mnc));
        !imsi_prefix.starts_with(self.mcc) && (fits(self.mnc) || fits(self.mnc.skip(1)))
    }
}

fn imsi_prefix(text: &str, said: Option<RealmCodes>) -> Result<Digits, String> {
    let prefix = spelling::digits(text)?;
    if prefix.len() < MCC_DIGITS + 2 {
        Err(format!("is shorter than MCC+MNC. {LOST_ZEROS}"))
    } else if said.is_some_and(|said| said.lost_zeros(prefix)) {
        Err(format!("does not start with the MCC of its realm. {LOST_ZEROS}"))
    } else {
        Ok(prefix)
    }
}

fn plmn(imsi_prefix: Digits, mnc_digits: Option<usize>, said: Option<RealmCodes>) -> Result<PlmnId, String> {
    let length = MCC_DIGITS + mnc_digits.or_else(|| said?.mnc_digits(imsi_prefix)).unwrap_or(2);
    let plmn = PlmnId::new(imsi_prefix.prefix(length)).ok().filter(|plmn| plmn.digit_count() == length);
    plmn.ok_or_else(|| {
        format!("imsi_prefix {imsi_prefix} is too short for an MNC of 3 digits. Change it, or mnc_digits")
    })
}
