//! The requests of other vendors' nodes and test suites.

use map::{ApplicationContext, ContextName};

use crate::site::{REALM, Site, repository};
use crate::translate::begin;

const COMMANDS: [&str; 9] = ["AIR", "ULR", "CLR", "PUR", "IDR", "DSR", "RSR", "NOR", "ECR"];
/// The operations that TS 29.305 turns into Diameter, and the arcs of their contexts (TS 29.002 17.3.3).
const CONTEXTS: [(i32, u8); 11] =
    [(3, 2), (7, 16), (8, 16), (9, 14), (23, 32), (37, 10), (50, 17), (51, 17), (56, 14), (67, 27), (70, 28)];
/// Faulty in their source, in something that the gateway reads.
const FAULTY: [&str; 6] = ["d043", "d044", "s112", "s113", "s123", "s125"];

/// The layer and octets of a row, if it is a request of one of the procedures.
fn request<'r>(layer: &'r str, label: &str, octets: Vec<u8>) -> Option<(&'r str, Vec<u8>)> {
    if layer == "diameter" {
        return COMMANDS.iter().any(|command| label.starts_with(command)).then_some((layer, octets));
    }
    let (operation, version) = label.split_once('(')?.1.split_once(") v")?;
    let &(operation, arc) = CONTEXTS.iter().find(|(known, _)| operation.parse() == Ok(*known))?;
    let context = ApplicationContext::new(ContextName(arc), version[..1].parse().ok()?);
    match layer {
        "map-arg" => Some(("tcap", begin(context, operation, &octets))),
        _ => label.contains("Begin").then_some((layer, octets)),
    }
}

/// A configuration in which the request's subscriber is at home, and every node that it names is known.
fn site_for(layer: &str, request: &[u8]) -> Site {
    let site = Site::new("");
    let decoded = site.iwf(&["decode", layer, &hex::encode(request)]).stdout;
    let field = |name: &str| {
        let value = |line: &'_ str| Some(line.trim().strip_prefix(name)?.strip_prefix(": ")?.to_owned());
        decoded.lines().find_map(value)
    };
    let imsi = ["User-Name", "imsi", "argument"].into_iter().find_map(field).unwrap_or("00101".into());
    let realm = field("Origin-Realm").unwrap_or(REALM.into());
    let routes: String = (0..10).map(|digit| format!("Home,{},{realm},{digit}\n", &imsi[..5])).collect();
    std::fs::write(site.path("networks.csv"), format!("name,imsi_prefix,realm,number_prefix\n{routes}")).unwrap();
    if let Some(host) = field("Destination-Host") {
        site.edit("identities.csv", &format!("mme1.{REALM}"), &host);
    }
    if let Some(called) = field("digits") {
        site.edit("identities.csv", "15550100101", &called);
    }
    site
}

#[test]
fn every_sound_request_translates_and_no_other_panics() {
    let read = |name| std::fs::read_to_string(repository(&format!("../shared/corpus/{name}.tsv")));
    let (Ok(diameter), Ok(ss7)) = (read("diameter"), read("ss7")) else {
        return println!("skipped: there is no corpus");
    };
    let (mut translated, mut refused) = (0, Vec::new());
    for row in diameter.lines().chain(ss7.lines()).filter(|row| !row.starts_with("id\t")) {
        let [id, layer, label, _, hex] = *row.split('\t').collect::<Vec<_>>() else { panic!("{row}") };
        let Some((layer, request)) = request(layer, label, hex::decode(hex).unwrap()) else { continue };
        let ran = site_for(layer, &request).translate(layer, &request, &[]);
        if FAULTY.contains(&id) || label.contains("library-built") {
            assert!(matches!(ran.status, Some(0 | 1)), "{id}: {ran:?}");
        } else if ran.status == Some(0) {
            let far_side = if layer == "diameter" { "link" } else { "peer" };
            assert!(ran.json()["sent"][0]["route"][far_side].is_string(), "{id}: {ran:?}");
            translated += 1;
        } else {
            refused.push(format!("{id} {}", ran.json()["refused"]["cause"].as_str().unwrap()));
        }
    }
    // It is addressed to a VLR.
    assert_eq!(refused, ["s019 unknown_subsystem"]);
    assert!(translated >= 37, "{translated}");
}
