//! Where messages go, and under which names and numbers.

use diameter::{Opaque, Text};
use ss7::sccp::{AddressBuf, Ssn};

use crate::harness::*;

#[test]
fn an_hlr_is_called_by_imsi_by_its_number_or_as_the_request_names_it() {
    let mut net = Network::up();
    for (request, called) in [
        (air(), e214("155502123456789")),
        (MME.asks(air_for(parsed("001041234567890"))), e164(Ssn::HLR, OTHER_HLR_NUMBER)),
        (air().to(HLR_HOST), hlr()),
        (air().to("ss7-15550400001.numbered.example"), e214("155502123456789")),
    ] {
        let begin = net.ask(request);
        assert_eq!((begin.called(), begin.calling()), (called, e164(Ssn::SGSN, MME_NUMBER)));
        assert_eq!((begin.signal.label.opc, begin.signal.label.dpc), (GATEWAY_CODE, STP_CODE));
    }
}

#[test]
fn a_dialogue_continues_to_the_node_that_answered_on_one_link_selection() {
    let mut net = Network::up();
    let begin = net.ask(ulr());
    let mut hlr = Far { own: e164(Ssn::HLR, "16660200007"), ..begin.accepted() };
    let acknowledgement = net.exchange(hlr.proceed(&[invoke(1, ISD, &element(0x30, &[BASICS]))]));
    assert_eq!((acknowledgement.called(), acknowledgement.signal.label), (hlr.own, begin.signal.label));
    net.say(hlr.end(&[begin.result(&ugl_res())]));
    assert_eq!(net.take().origin(), HLR_HOST);
}

#[test]
fn a_request_names_its_host_only_when_the_sgsn_called_that_hosts_number() {
    let mut net = Network::up();
    for (called, host) in [(e164(Ssn::HLR, HSS_NUMBER), Some(HSS.host)), (e214("155503123456789"), None)] {
        net.say(Unit { called, ..sai() });
        let envelope = net.take().envelope;
        assert_eq!(
            (envelope.destination_host, envelope.destination_realm),
            (host.map(Into::into), Some(HSS.realm.into()))
        );
    }
}

#[test]
fn an_answer_takes_back_proxy_info_and_a_long_session_id() {
    let mut net = Network::up();
    let info = |host: &[u8]| Opaque(arena().copy(&[raw_avp(280, host), raw_avp(33, b"state")].concat()));
    let proxy_infos = arena().copy(&[info(b"first.example"), info(b"second.example")]);
    for (length, succeeds) in [(86, true), (87, true), (3000, true), (3000, false)] {
        let session_id = Some(Text(arena().filled(length, b's')));
        let begin = net.ask(relayed(MME.host).asks(air_for(hlr_imsi())).with(|air| {
            (air.envelope.session_id, air.envelope.proxy_infos) = (session_id, proxy_infos);
        }));
        if succeeds {
            net.say(begin.answered(&eps_vectors(&[1])))
        } else {
            net.advance(TIMEOUT)
        }
        let Mail { at, envelope, .. } = net.take();
        assert_eq!((at, envelope.session_id, envelope.proxy_infos), (RELAY, session_id, proxy_infos));
        net.is_at_rest();
    }
}

#[test]
fn without_a_number_a_node_can_authenticate_but_not_register() {
    let (mut net, mme) = (Network::up(), relayed("new.visited.example"));
    assert_eq!(net.ask(mme.asks(air_for(hlr_imsi()))).calling(), e164(Ssn::SGSN, GATEWAY_NUMBER));
    net.refuses(mme.asks(ulr_for(hlr_imsi())), Outcome::UNABLE_TO_COMPLY, "no_number");
}

fn with_pool(pool: &str, disk: &Disk) -> Network {
    Network::with(|world| (world.settings.number_pools, world.disk) = (vec![parsed(pool)], disk.clone()))
}

fn attach(host: &'static str) -> Request {
    relayed(host).asks(ulr_for(hlr_imsi()))
}

fn serving(number: &str) -> AddressBuf {
    e164(Ssn::SGSN, number)
}

#[test]
fn a_number_is_stored_before_its_first_use_and_leads_back_to_its_node() {
    let disk = Disk::default();
    let mut net = with_pool("15550100500-15550100599", &disk);
    net.paused = true;
    net.send(attach("new.visited.example"));
    net.send(attach("NEW.visited.example"));
    net.is_silent();
    net.resume();
    assert_eq!([net.hear().calling(), net.hear().calling()], [serving("15550100500"); 2]);
    assert_eq!(disk.contents().identities.len(), 1);

    let mut net = with_pool("15550100500-15550100599", &disk);
    net.say(cancel(
        Far { gateway: serving("15550100500"), ..Far::hlr(ContextName::LOCATION_CANCELLATION, 3) },
        HLR_IMSI,
    ));
    let clr = net.take();
    assert_eq!((clr.at, clr.envelope.destination_host), (RELAY, Some("new.visited.example".into())));
}

#[test]
fn a_number_is_never_given_twice_and_an_empty_pool_says_so() {
    let (pool, disk) = ("15550100000-15550100002", Disk::default());
    assert_eq!(with_pool(pool, &disk).ask(attach("a.visited.example")).calling(), serving("15550100000"));
    let mut net = with_pool(pool, &disk);
    assert_eq!(net.ask(attach("b.visited.example")).calling(), serving("15550100002"));
    assert_eq!(net.ask(attach("a.visited.example")).calling(), serving("15550100000"));
    let refusal = net.refuses(attach("c.visited.example"), Outcome::UNABLE_TO_COMPLY, "pool_empty");
    assert_eq!(refusal.envelope.error_message, Some(Text(b"the pool of SS7 numbers is used up")));
}

#[test]
fn the_pool_passes_over_the_numbers_of_hlrs_and_of_the_eir() {
    let mut net = Network::with(|world| {
        world.hlr_numbers[0] = Some(parsed("15550100500"));
        world.settings.map.eir_number = Some(parsed("15550100501"));
        world.settings.number_pools = vec![parsed("15550100500-15550100599")];
    });
    assert_eq!(net.ask(attach("a.visited.example")).calling(), serving("15550100502"));
}

#[test]
fn the_global_title_cannot_be_a_number_that_was_assigned() {
    let mut net = with_pool("15550100500", &Disk::default());
    net.ask(attach("a.visited.example"));
    let refusal = net.reload(|world| world.settings.global_title = parsed("15550100500")).unwrap_err().to_string();
    assert!(refusal.ends_with("assigned to \"a.visited.example\". Choose another global_title"), "{refusal}");
}

#[test]
fn a_number_that_could_not_be_stored_is_not_used() {
    let disk = Disk::default();
    let mut net = with_pool("15550100500", &disk);
    disk.contents().full = true;
    net.refuses(attach("a.visited.example"), Outcome::UNABLE_TO_COMPLY, "store_failed");
    net.is_at_rest();
    disk.contents().full = false;
    assert_eq!(net.ask(attach("b.visited.example")).calling(), serving("15550100500"));
}

#[test]
fn an_hss_gets_its_number_before_an_sgsn_is_told_it() {
    let mut net = with_pool("15550300500", &Disk::default());
    net.crash(HSS);
    net.say(Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3).begin(&[invoke(1, UGL, &ugl_arg())]));
    let answer = net.take().answer(relayed("new.modern.example"), Outcome::SUCCESS, &Ula::default());
    net.paused = true;
    net.send_octets(RELAY, &answer);
    net.is_silent();
    net.resume();
    let number = net.hear().parameter::<map::UpdateGprsLocationRes>().hlr_number.number();
    assert_eq!(number.unwrap(), parsed("15550300500"));
    net.is_at_rest();
}

#[test]
fn new_nodes_past_the_queue_for_numbers_are_told_that_the_gateway_is_busy() {
    let mut net = Network::with(|world| {
        (world.settings.number_pools, world.settings.limits.jobs) = (vec![parsed("15550100500-15550100599")], 1);
    });
    net.paused = true;
    net.send(attach("a.visited.example"));
    net.refuses(attach("b.visited.example"), Outcome::TOO_BUSY, "control_busy");
    net.ask(ulr()).is("Begin v3 invoke 23");
}
