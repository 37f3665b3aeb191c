//! `docs/configuration.md` has every key, and the defaults that it gives are the real ones.

use std::collections::BTreeSet;

use crate::files::{Files, repository};

/// Every table, with only what it requires.
const BARE: &str = r#"
[node]
host = "iwf.example.org"
realm = "example.org"
point_code = 1
global_title = "15550100001"
[dataplane]
[[dataplane.port]]
device = "net_tap0"
addresses = "192.0.2.1/24"
[[dataplane.port.vlan]]
id = 7
addresses = "198.51.100.1/24"
[[dataplane.route]]
to = "0.0.0.0/0"
via = "192.0.2.254"
[dataplane.neighbours]
[dataplane.kernel]
[sctp]
[tcp]
[diameter]
[[diameter.peer]]
host = "hss.example.org"
connect = "tcp://192.0.2.2:3868"
[diameter.tls]
certificate = "own.pem"
key = "key.pem"
authorities = "own.pem"
[m3ua]
[[m3ua.link]]
name = "stp"
connect = "sctp://192.0.2.2:2905"
point_code = 2
[sccp]
[map]
[identities]
pool = "15550100500"
store = "identities.db"
[identities.etcd]
endpoints = "http://127.0.0.1:2379"
[limits]
[results]
[log]
[control]
[metrics]
[tables]
networks = "networks.csv"
"#;

fn page() -> String {
    std::fs::read_to_string(repository("docs/configuration.md")).unwrap()
}

/// The keys and defaults under the heading that ends so.
fn rows<'p>(page: &'p str, heading: &str) -> Vec<(&'p str, &'p str)> {
    let below = page.split_once(&format!("{heading}\n")).unwrap().1.lines().take_while(|line| !line.starts_with('#'));
    let cells = below.filter_map(|line| line.strip_prefix("| `")?.split_once("` | "));
    cells.map(|(key, rest)| (key, rest.split(" | ").next().unwrap())).collect()
}

fn tables() -> impl Iterator<Item = &'static str> {
    BARE.lines().filter(|line| line.starts_with('['))
}

fn with_line(toml: &str, table: &str, line: &str) -> String {
    toml.replacen(&format!("\n{table}\n"), &format!("\n{table}\n{line}\n"), 1)
}

#[test]
fn the_page_has_the_keys_that_are_read_and_no_other() {
    let (page, mut files) = (page(), Files::example().with_certificate());
    let mut known = BTreeSet::new();
    // The message for a key that is like no other lists the keys of its table.
    for table in tables().chain([""]) {
        files = files.with("iwf.toml", with_line(&format!("\n{BARE}"), table, "nothing_of_the_kind = 1"));
        let (mistake, name) = (files.mistake(), table.trim_matches(['[', ']']));
        let keys = mistake.split_once("Choose from ").unwrap().1.trim_end_matches('.').split(", ");
        known.extend(keys.map(|key| format!("{name}.{key}").trim_start_matches('.').to_owned()));
    }
    let mut documented = BTreeSet::new();
    for table in tables() {
        let name = table.trim_matches(['[', ']']);
        documented.insert(name.to_owned());
        documented.extend(rows(&page, &format!("# `{table}`")).iter().map(|(key, _)| format!("{name}.{key}")));
    }
    assert_eq!(known.symmetric_difference(&documented).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn writing_out_a_documented_default_changes_nothing() {
    let on_dpdk = with_line(BARE, "[dataplane]", "driver = \"dpdk\"");
    let backing_off = with_line(&on_dpdk, "[dataplane]", "back_off = true");
    let bases = if cfg!(feature = "dpdk") { vec![BARE, &on_dpdk, &backing_off] } else { vec![BARE] };
    let (page, files) = (page(), Files::example().with_certificate());
    let settings = |toml: &str| {
        std::fs::write(files.path("iwf.toml"), toml).unwrap();
        let config = files.load().unwrap();
        format!("{:?}", (config.gateway, config.dataplane, config.tls, config.store, config.etcd, config.log))
    };
    for (base, table) in bases.iter().flat_map(|base| tables().map(move |table| (base, table))) {
        let defaults = rows(&page, &format!("# `{table}`")).into_iter().filter(|(_, default)| default.starts_with('`'));
        for (key, default) in
            defaults.filter(|(key, _)| table != "[dataplane]" || !base.contains(&format!("\n{key} =")))
        {
            let line = format!("{key} = {}", default.trim_matches('`'));
            assert!(settings(&with_line(base, table, &line)) == settings(base), "{table} {line}");
        }
    }
}

#[test]
fn every_documented_column_is_read() {
    let page = page();
    for (file, heading) in
        [("networks.csv", "# The table of networks"), ("identities.csv", "# The table of identities")]
    {
        let columns = rows(&page, heading);
        let header = columns.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(",");
        for (name, _) in &columns {
            let mistake = Files::example().with(file, format!("{header},{name}")).mistake();
            assert_eq!(mistake, format!("{file}, line 1: two columns are {name}. Rename one."));
        }
    }
}

#[test]
fn the_example_of_results_loads() {
    let page = page();
    let example = page.split_once("```toml").unwrap().1.split_once("```").unwrap().0;
    let overrides = Files::example().adding(example).load().unwrap().gateway.overrides;
    assert_eq!(overrides.causes, [(engine::Cause::UnknownHome, diameter::Outcome::ROAMING_NOT_ALLOWED)]);
    assert_eq!(overrides.map_errors, [(map::ErrorCode(34), diameter::Outcome::UNABLE_TO_DELIVER)]);
    assert_eq!(overrides.outcomes, [(diameter::Outcome::UNKNOWN_EPS_SUBSCRIPTION, map::ErrorCode(1))]);
}
