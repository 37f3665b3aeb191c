//! One of several instances: numbers that the others assign, and dialogues that have to come back to it.

use engine::routing::Identity;
use ss7::sccp::Ssn;

use crate::harness::*;

const FIRST: &str = "15550100500";
const SECOND: &str = "15550100501";
const NEW: &str = "new.visited.example";

/// Another instance has given the first number of the pool to `NEW`, and this one has not heard of it.
fn behind_the_times(change: impl FnOnce(&mut World)) -> (Network, Disk) {
    let disk = Disk::default();
    let theirs = Identity { host: NEW.into(), realm: relayed(NEW).realm.into(), number: parsed(FIRST) };
    disk.contents().elsewhere.push(theirs);
    let net = Network::with(|world| {
        (world.settings.number_pools, world.disk) = (vec![parsed("15550100500-15550100599")], disk.clone());
        change(world);
    });
    (net, disk)
}

fn cancel_at(number: &str) -> Unit {
    cancel(Far { gateway: e164(Ssn::SGSN, number), ..Far::hlr(ContextName::LOCATION_CANCELLATION, 3) }, HLR_IMSI)
}

#[test]
fn the_loser_of_a_race_takes_the_winners_number_for_the_same_node_and_the_next_for_another() {
    for (host, number) in [(NEW, FIRST), ("other.visited.example", SECOND)] {
        let (mut net, _) = behind_the_times(|_| ());
        assert_eq!(net.ask(relayed(host).asks(ulr_for(hlr_imsi()))).calling(), e164(Ssn::SGSN, number));
    }
}

#[test]
fn a_node_does_not_use_an_assignment_whose_number_the_table_gives_to_another() {
    let (mut net, disk) = behind_the_times(|_| ());
    disk.contents().elsewhere[0].number = parsed(MME_NUMBER);
    net.refuses(relayed(NEW).asks(ulr_for(hlr_imsi())), Outcome::UNABLE_TO_COMPLY, "no_number");
}

#[test]
fn a_begin_for_a_number_just_assigned_elsewhere_waits_for_the_store_once() {
    let (mut net, _) = behind_the_times(|_| ());
    net.paused = true;
    net.say(cancel_at(FIRST));
    net.is_silent();
    net.resume();
    assert_eq!(net.take().envelope.destination_host, Some(NEW.into()));
    net.paused = true;
    net.say(cancel_at(FIRST));
    assert_eq!(net.take().envelope.destination_host, Some(NEW.into()));
}

#[test]
fn a_begin_for_a_number_that_nobody_has_is_refused() {
    let (mut net, _) = behind_the_times(|_| ());
    net.exchange(cancel_at(SECOND));
    assert_eq!(net.count("failure.unknown_destination"), 1);
    net.is_at_rest();
}

#[test]
fn begins_past_the_queue_for_the_store_are_refused_as_busy() {
    let (mut net, _) = behind_the_times(|world| world.settings.limits.jobs = 1);
    net.paused = true;
    net.say(cancel_at(FIRST));
    net.exchange(cancel_at(SECOND));
    assert_eq!(net.count("discard.control_busy"), 1);
}

#[test]
fn a_worker_fetches_the_news_when_the_bell_rings() {
    let (mut net, disk) = behind_the_times(|_| ());
    {
        let contents = &mut *disk.contents();
        contents.news.append(&mut contents.elsewhere);
        contents.bell.ring();
    }
    net.settle();
    assert_eq!(net.gateway().assigned().number_of(NEW.as_bytes()), Some(parsed(FIRST)));
}

#[test]
fn under_its_own_title_an_instance_still_registers_the_nodes_number() {
    let mut net = Network::with(|world| world.settings.map.calling_party = Some(parsed(GATEWAY_NUMBER)));
    let begin = net.ask(ulr());
    assert_eq!(begin.calling(), e164(Ssn::SGSN, GATEWAY_NUMBER));
    assert_eq!(begin.parameter::<map::UpdateGprsLocationArg>().sgsn_number.number().unwrap(), parsed(MME_NUMBER));

    let accepted = net.exchange(Far::sgsn(ContextName::GPRS_LOCATION_UPDATE, 3).begin(&[]));
    assert_eq!(accepted.calling(), e164(Ssn::HLR, GATEWAY_NUMBER));
}
