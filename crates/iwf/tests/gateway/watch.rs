//! The metrics, `iwf trace` and `iwf top`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use crate::run::ask;
use crate::site::{REALM, ROAMER, Site, avp, pur, s6a};
use crate::stp::{linked, until};

/// Its HLR is given up on at once.
fn impatient() -> Site {
    let site = Site::new("[metrics]\nlisten = '127.0.0.1:0'");
    site.edit("iwf.toml", "\"15s\"", "'100ms'");
    site
}

/// The status and the body, which are empty if the gateway hangs up.
fn http(site: &Site, request: &str) -> (String, String) {
    let mut server = TcpStream::connect(site.ask("status")["metrics"].as_str().unwrap()).unwrap();
    let mut answer = String::new();
    server.write_all(format!("{request} HTTP/1.1\r\nHost: iwf\r\n\r\n").as_bytes()).unwrap();
    server.read_to_string(&mut answer).ok();
    let (head, body) = answer.split_once("\r\n\r\n").unwrap_or_default();
    (head.split(' ').nth(1).unwrap_or_default().into(), body.into())
}

#[test]
fn the_metrics_count_a_transaction_and_pass_promtool() {
    let site = impatient();
    site.edit("networks.csv", "Partner", r#""Part\ner ""B""""#);
    let gateway = linked(&site);
    ask(&mut gateway.join("mme1"), &pur("mme1", ROAMER));
    let (_, page) = http(&site, "GET /metrics");
    for line in [
        r#"iwf_transactions_total{from="diameter",procedure="PURGE_UE",result="success"} 0"#,
        r#"iwf_transaction_duration_seconds_bucket{from="diameter",procedure="PURGE_UE",le="0.01"} 0"#,
        r#"iwf_transaction_duration_seconds_bucket{from="diameter",procedure="PURGE_UE",le="+Inf"} 1"#,
        r#"iwf_network_transactions_total{network="Part\\ner \"B\"",result="failure"} 1"#,
        &format!(r#"iwf_peer_transactions_total{{peer="mme1.{REALM}",result="failure"}} 1"#),
        r#"iwf_events_total{group="discard",name="malformed_tcap"} 0"#,
        r#"iwf_events_total{group="transport",name="kernel_accepted"} 1"#,
        r#"iwf_link_up{link="stp-a"} 1"#,
    ] {
        assert!(page.lines().any(|found| found == line), "{line}\n{page}");
    }

    fs::write(site.path("page"), page).unwrap();
    match Command::new("promtool").args(["check", "metrics"]).stdin(File::open(site.path("page")).unwrap()).output() {
        Ok(verdict) => assert!(verdict.status.success(), "{verdict:?}"),
        Err(_) => eprintln!("skipped: promtool, of the package prometheus, is not installed"),
    }
}

#[test]
fn the_gateway_is_ready_while_it_has_a_link_and_is_not_draining() {
    let site = impatient();
    let gateway = linked(&site);
    let requests = ["GET /readyz", "HEAD /healthz?verbose", "GET /", "POST /metrics", &"x".repeat(9000)];
    assert_eq!(requests.map(|request| http(&site, request).0), ["200", "200", "404", "405", ""]);
    site.ask("block stp-a");
    until(|| http(&site, "GET /readyz") == ("503".into(), "no M3UA link is active\n".into()));
    let _mme = gateway.join("mme1");
    site.ask("drain");
    // The gateway answers first, and then begins to drain.
    until(|| site.ask("status")["state"] == "draining");
    assert_eq!(http(&site, "GET /readyz"), ("503".into(), "draining\n".into()));
    assert_eq!(http(&site, "GET /healthz").0, "200");
}

#[test]
fn a_trace_shows_both_legs_of_one_subscriber_and_ends_with_its_client() {
    let site = impatient();
    let mut gateway = linked(&site);
    let command = ["trace", "-c", "run.toml", "--imsi", "0010212"];
    let mut client = site.command(&command).stdout(Stdio::piped()).spawn().unwrap();
    let mut ladder = BufReader::new(client.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(ladder.next().unwrap().contains("IWF"));
    assert!(site.iwf(&command).stderr.contains("another trace is on"));

    let mut mme = gateway.join("mme1");
    ask(&mut mme, &pur("mme1", "001029999999999"));
    let resynchronisation = avp(1408, [avp(1410, [0, 0, 0, 1]), avp(1411, [0xab; 30])].concat());
    ask(&mut mme, &s6a(318, "mme1", ROAMER, &[avp(1407, [0x00, 0xf1, 0x10]), resynchronisation]));
    let bare = |rung: String| {
        rung.split_once('|').unwrap().1.replace('-', "").split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        ladder.by_ref().take(3).map(bare).collect::<Vec<_>>(),
        [
            format!("AUTHENTICATION_INFORMATION >| | from mme1.{REALM}"),
            "| Begin sendAuthenticationInfo >| to 15550200001".into(),
            format!("< AUTHENTICATION_INFORMATION UNABLE_TO_DELIVER | | to mme1.{REALM}"),
        ]
    );
    client.kill().unwrap();
    client.wait().unwrap();
    assert_eq!(gateway.logged("a trace ended")["missed"], 0);
}

#[test]
fn top_shows_the_workers_the_procedures_and_their_failures() {
    let site = impatient();
    let gateway = linked(&site);
    let mut mme = gateway.join("mme1");
    ask(&mut mme, &pur("mme1", ROAMER));
    let screen = site.iwf(&["top", "-c", "run.toml", "--count", "1"]).stdout;
    for text in ["serving, 1 of 2 peers okay, 1 of 1 links active", "LOAD", "\nPURGE_UE ", "\nFAILURE "] {
        assert!(screen.contains(text), "{screen}");
    }
}
