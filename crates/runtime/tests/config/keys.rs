use std::time::Duration;

use runtime::config::{Config, Mistakes};
use ss7::PointCode;

use crate::files::{Files, repository};

const TLS: &str = "[diameter.tls]\ncertificate = 'own.pem'\nkey = 'key.pem'\nauthorities = 'own.pem'";

#[test]
fn the_example_loads_as_it_stands() {
    let Config { gateway, tables, store, .. } = Config::load(&repository("example/iwf.toml")).unwrap();
    assert_eq!((gateway.m3ua.point_code, gateway.m3ua.links[0].routing_context), (PointCode(1), Some(1)));
    assert_eq!((gateway.address, gateway.map.eir_number), ([127, 0, 0, 1].into(), "15550100900".parse().ok()));
    assert_eq!((tables.networks.all().len(), tables.identities.len(), store), (2, 2, None));
}

#[test]
fn sctp_carries_the_longest_diameter_message() {
    let Config { gateway, .. } = Files::example().load().unwrap();
    assert_eq!(sctp::Config::default().max_message, gateway.diameter.limits.message);
}

#[test]
fn an_mme_is_no_route_to_its_realm_unless_it_is_a_relay_or_has_a_weight() {
    let weights = |more: &str| {
        let config = Files::example().replacing("addresses =", &format!("{more}\naddresses =")).load().unwrap();
        config.gateway.diameter.peers.iter().map(|peer| peer.weight).collect::<Vec<_>>()
    };
    assert_eq!([weights(""), weights("relay = true"), weights("weight = 5")], [[0, 1], [1, 1], [5, 1]]);
}

#[test]
fn a_peer_is_in_the_realm_of_its_identity_unless_it_is_a_relay_or_has_realms() {
    let realms = |more: &str| {
        let config = Files::example().replacing("addresses =", &format!("{more}\naddresses =")).load().unwrap();
        config.gateway.diameter.peers[0].realms.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    };
    let expected = ["epc.mnc001.mcc001.3gppnetwork.org", "", "*.org"];
    assert_eq!([realms(""), realms("relay = true"), realms("realms = ['*.org']")], expected);
}

#[test]
fn values_are_read_in_their_units_and_forms() {
    let files = Files::example().replacing("point_code = 1", "point_code = '1-2-3'\ninstances = 4\ninstance = 3");
    let files = files.replacing("\"15550100001\"", "'+1 555 010-0001'").adding(
        "[m3ua]\nvariant = 'ANSI'\nheartbeat_interval = 'off'\nack_timeout = '1m 500ms'\n\
         [limits]\nmax_dialogue_memory = '2 MiB'\nmax_rate = 1_000\n\
         [identities]\npool = ['15550100500-15550100599', 15550100700]\nstore = 'state/numbers.db'",
    );
    let Config { gateway, store, .. } = files.load().unwrap();
    assert_eq!((gateway.m3ua.point_code, Some(gateway.share)), (PointCode(0x01_02_03), engine::Share::new(3, 4)));
    assert_eq!(gateway.global_title.to_string(), "15550100001");
    assert_eq!((gateway.m3ua.timers.heartbeat, gateway.m3ua.timers.ack), (None, Duration::from_millis(60_500)));
    assert_eq!((gateway.limits.held_octets, gateway.limits.rate.map(|rate| rate.burst)), (2 << 20, Some(1000)));
    assert_eq!(gateway.number_pools.iter().map(|pool| pool.count()).collect::<Vec<_>>(), [100, 1]);
    assert_eq!(store, Some(files.path("state/numbers.db")));
}

#[test]
fn a_misspelt_key_gets_a_suggestion_and_is_not_blamed_for_its_consequences() {
    let mistake = |old, new| Files::example().replacing(old, new).mistake();
    assert_eq!(
        mistake("addresses", "adresses"),
        "iwf.toml, line 19: [diameter.peer] has no key adresses. Did you mean addresses?"
    );
    assert_eq!(mistake("[node]", "[nodes]"), "iwf.toml, line 4: there is no table [nodes]. Did you mean node?");
    assert_eq!(
        mistake("\"kernel\"", "'kernal'"),
        "iwf.toml, line 11: driver = 'kernal': it is unknown. Did you mean kernel?"
    );
}

#[test]
fn each_mistake_in_the_example_has_its_line_and_cause() {
    for (old, new, expected) in [
        ("\"15s\"", "15s", "line 15: `answer_timeout = 15s` is not TOML"),
        ("\"15s\"", "15", "line 15: answer_timeout = 15: it should be a time with its unit"),
        ("\"15s\"", "'0s'", "line 15: answer_timeout = '0s': it should be longer than zero."),
        ("\"15s\"", "'900years'", "line 15: answer_timeout = '900years': it should be at most 30 days."),
        ("point_code = 1", "", "line 4: [node] has no point_code. Add a line such as point_code = 1."),
        ("point_code = 1", "point_code = 16384", "line 7: point_code = 16384: it should be a number up to 16383"),
        ("point_code = 2", "point_code = 1", "line 28: 1 is the point code of [node]"),
        ("point_code = 1", "point_code = 1\ninstance = 1", "line 8: instance counts from 0"),
        ("point_code = 1", "point_code = 1\ninstances = 2", "line 8: each of several instances needs a number"),
        ("\"kernel\"", "'kernel'\ncores = [1, -2]", "line 12: cores = -2: it should be from 0"),
        (
            "\"tcp://127.0.0.1:3868\"",
            "\n'tcp://localhost:3868'",
            "line 15: listen = 'tcp://localhost:3868': \"localhost\"",
        ),
        ("\"tcp://127.0.0.1:3868\"", "'tcp://127.0.0.1:1', 'tls://0.0.0.0:1'", "line 14: tcp://127.0.0.1:1 and tls"),
        ("tcp://127.0.0.1:3868", "tls://127.0.0.1:5868", "line 14: tls:// needs a certificate"),
        ("listen = [\"tcp://127.0.0.1:3868\"]", "", "line 19: the peer has nowhere to connect to"),
        ("hss.epc", "MME1.epc", "line 22: MME1.epc.mnc001.mcc001.3gppnetwork.org is named twice"),
        ("addresses = [\"127.0.0.1\"]", "", "line 17: mme1.epc.mnc001.mcc001.3gppnetwork.org could never get in"),
        ("[\"127.0.0.1\"]", "['0.0.0.0']", "line 19: addresses = '0.0.0.0': a peer gets in only from its own"),
        ("[[m3ua.link]]", "[m3ua.link]", "line 25: there may be several of link. Write each as [[m3ua.link]]."),
        ("connect = ", "listen = ", "line 27: nobody could get in"),
        ("tcp://127.0.0.1:2905", "tls://127.0.0.1:2905", "line 27: M3UA runs on sctp:// or tcp://."),
        ("[map]", "[map]\nmax_message = 5000", "line 32: max_message = 5000: it should be at most 4091."),
        ("networks.csv", "nowhere.csv", "line 36: cannot read nowhere.csv: No such file"),
    ] {
        let mistake = Files::example().replacing(old, new).load().map(drop).expect_err(new);
        assert!(mistake.starts_with(&format!("iwf.toml, {expected}")) && !mistake.contains('\n'), "{new}: {mistake}");
    }
}

#[test]
fn each_mistake_in_an_added_table_has_its_line_and_cause() {
    let port = "[[dataplane.port]]\ndevice = 'net_tap0'\naddresses = '192.0.2.1/24'";
    for (tables, expected) in [
        ("[limits]\nmax_dialogues = 7000001", "line 36: max_dialogues = 7000001: it should be at most 7000000."),
        ("[limits]\nmax_burst = 5", "line 36: max_burst needs a max_rate."),
        ("[sctp]\nmtu = 1400\nrto_min = '1s'", "line 37: SCTP: rto_initial must be from rto_min to rto_max."),
        ("[tcp]\ntimeout = '5s'", "line 36: TCP: keep_alive must be shorter than timeout."),
        ("[identities]\npool = '15550100500-15550100599'", "line 36: a pool's numbers must outlive a restart"),
        ("[identities]\nstore = 'a'\npool = '15550100000-15550100099'", "line 37: the pool includes 15550100001"),
        ("[identities.etcd]\nendpoints = 'http://127.0.0.1:1'", "line 35: etcd is for sharing a pool"),
        ("[results.failure]\ntimeot = 3002", "line 36: timeot: it is unknown. Did you mean timeout?"),
        ("[results.failure]\ntimeout = 2001", "line 36: timeout = 2001: an error is from 3000 to 5999."),
        (
            "[results.diameter_error]\n3002 = 34\nDIAMETER_UNABLE_TO_DELIVER = 1",
            "line 37: DIAMETER_UNABLE_TO_DELIVER: it is there twice",
        ),
        (TLS.replace("'key.pem'", "'own.pem'").as_str(), "line 37: the key is not an unencrypted private key in PEM."),
        (&format!("{port}\nmtu = 20"), "line 38: the MTU of 20"),
        (&format!("{port}\n[[dataplane.port.vlan]]\nid = 4095"), "line 39: VLAN 4095 is not between"),
        (
            &format!("{port}\n[[dataplane.route]]\nto = '::/0'\nvia = '192.0.2.9'"),
            "line 40: the route to ::/0 goes via",
        ),
    ] {
        let mistake = Files::example().with_certificate().adding(tables).mistake();
        assert!(
            mistake.starts_with(&format!("iwf.toml, {expected}")) && !mistake.contains('\n'),
            "{tables}: {mistake}"
        );
    }
}

#[test]
fn several_mistakes_are_told_at_once_up_to_a_limit() {
    let peers = "[[diameter.peer]]\nhost = 'no spaces allowed'\n".repeat(1000);
    assert_eq!(Files::example().adding(&peers).mistake().lines().count(), Mistakes::MAX);
}

#[test]
fn the_dpdk_driver_needs_its_library_a_port_and_addresses_that_fit_it() {
    let on_dpdk = || Files::example().replacing("\"kernel\"", "'dpdk'");
    if !cfg!(feature = "dpdk") {
        return assert!(on_dpdk().mistake().starts_with("iwf.toml, line 11: this build has no DPDK"));
    }
    assert!(on_dpdk().mistake().starts_with("iwf.toml, line 11: the dpdk driver needs a port"));
    let files = on_dpdk().adding("[[dataplane.port]]\ndevice = 'net_tap0'\naddresses = '192.0.2.1/24'");
    assert!(files.mistake().ends_with("no [[dataplane.port]] has the address 127.0.0.1. Use one of [192.0.2.1]."));
    let files = files.replacing("127.0.0.1:3868", "0.0.0.0:3868");
    assert_eq!(files.mistake(), "iwf.toml, line 27: 127.0.0.1 is on no port's network. Add a [[dataplane.route]].");
    let config = files.replacing("127.0.0.1:2905", "192.0.2.2:2905").load().unwrap();
    assert_eq!(config.gateway.address.to_string(), "192.0.2.1");
}

#[test]
fn tls_handshakes_are_taken_only_from_the_peers_addresses() {
    let peer = "[[diameter.peer]]\nhost = 'dra.example.org'\nconnect = 'tls://192.0.2.7:5868'";
    let tls = Files::example().with_certificate().adding(TLS).adding(peer).load().unwrap().tls.unwrap();
    assert_eq!(format!("{:?}", tls.accept_from.unwrap()), "[127.0.0.1/32, 127.0.0.1/32, 192.0.2.7/32]");
}

#[test]
fn settings_for_etcd_that_cannot_work_are_refused() {
    const SECURE: &str = "endpoints = 'https://etcd.example.org:2379'\nauthorities = 'own.pem'";
    let files = |keys: &str| {
        let table = format!("[identities]\npool = '15550100500'\nstore = 'a'\n[identities.etcd]\n{keys}");
        Files::example().with_certificate().adding(&table)
    };
    let etcd = files("endpoints = 'http://[::1]:2379/'\nprefix = '/hub'").load().unwrap().etcd.unwrap();
    assert_eq!((etcd.endpoints, etcd.prefix), (vec!["http://[::1]:2379".into()], "/hub/".into()));
    for (keys, expected) in [
        ("".into(), "line 38: [identities.etcd] needs from 1 to 16 endpoints"),
        ("endpoints = '192.0.2.5:2379'".into(), "it should be http:// or https://, a host and a port"),
        ("endpoints = 'http://192.0.2.5'".into(), "it should be http:// or https://, a host and a port"),
        (
            "endpoints = 'http://me:secret@192.0.2.5:2379'".into(),
            "endpoints = …@192.0.2.5:2379': credentials go in user",
        ),
        ("endpoints = 'https://192.0.2.5:2379'".into(), "line 39: either every endpoint is https://"),
        (SECURE.replace("https", "http"), "line 39: either every endpoint is https://"),
        (SECURE.replace("own", "key"), "line 40: the authorities have no certificate"),
        (format!("{SECURE}\ncertificate = 'own.pem'"), "line 41: certificate needs key"),
        (format!("{SECURE}\ncertificate = 'own.pem'\nkey = 'own.pem'"), "line 42: the key is not an unencrypted"),
        (format!("{SECURE}\nuser = 'iwf'\npassword_file = 'none'"), "line 42: cannot read none"),
    ] {
        let mistake = files(&keys).mistake();
        assert!(mistake.contains(expected), "{mistake}");
    }
}

#[test]
fn a_space_or_a_quote_from_a_word_processor_is_named() {
    for (old, new, named) in
        [("driver = ", "driver =\u{a0}", r"Retype '\u{a0}'"), ("\"kernel\"", "“kernel”", "Retype '“'")]
    {
        let mistake = Files::example().replacing(old, new).mistake();
        assert!(mistake.starts_with("iwf.toml, line 11: ") && mistake.contains(named), "{mistake}");
    }
}
