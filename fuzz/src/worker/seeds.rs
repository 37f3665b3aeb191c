//! Each procedure in both directions, and a few mishaps.

use diameter::Group;
use diameter::avp::SUBSCRIPTION_DATA;
use diameter::cx::{Mar, Sar, ServerAssignmentType};
use ss7::Variant;
use ss7::sccp::{AddressBuf, Header, Ssn};
use ss7::tcap::Transaction;

use super::scene::{HLR, MME, SGSN};
use super::signalling::{CONTINUE, END, ERROR, INVOKE, PARTIAL_RESULT, PLACEHOLDER, RAW, RESULT, USER_ABORT};
use super::{ANSWER, BEGIN, HANG_UP, HOLD_CONTROL, RAW_DIAMETER, RAW_SS7, REPLY, REQUEST, WAIT};
use crate::samples::{self, mapped, named};
use crate::steps::{self, step};
use crate::{stp, written};

type Story = Vec<Vec<u8>>;

const SERVING: u8 = 0;
const HOME: u8 = 1;
const OFFER_VERSION_2: u8 = 2;
/// The scene with D, Zh and Wx.
const EVERYTHING: u8 = 0x10;
const EMPTY: &[u8] = &[0x30, 0];

fn request(from: u8, command: u16, avps: &[u8]) -> Vec<u8> {
    step(&[REQUEST, from, (command - 316) as u8, 0], avps)
}

fn answer(avps: &[u8]) -> Vec<u8> {
    step(&[ANSWER, 0, 0, 0], avps)
}

fn begin(from: u8, context: u8, version: u8, operation: u8, argument: &[u8]) -> Vec<u8> {
    step(&[BEGIN, from, context, version, 0, INVOKE, 1, operation], argument)
}

/// The first reply in a dialogue accepts it.
fn reply(transaction: u8, first: bool, component: u8, code: u8, parameter: &[u8]) -> Vec<u8> {
    step(&[REPLY, 0, transaction, first.into(), 0, component, 0, code], parameter)
}

/// Stories in which a request succeeds.
fn procedures() -> Vec<Story> {
    let to_map = |from, command, avps: Vec<u8>, operation, result: &[u8]| {
        vec![request(from, command, &avps), reply(END, true, RESULT, operation, result)]
    };
    let to_diameter = |from, context, version, operation, argument, avps: &[u8]| {
        vec![begin(from, context, version, operation, &named(argument)), answer(avps)]
    };
    let acknowledgements = |operation| vec![reply(CONTINUE, false, RESULT, operation, EMPTY); 12];
    let inserted = mapped("insert");
    let profile = diameter::Avps::new(&inserted).flatten().find(|avp| avp.id == SUBSCRIPTION_DATA.id).unwrap();
    let profile = written(|out| SUBSCRIPTION_DATA.write_group(out, |out| out.extend(profile.data)));
    vec![
        to_map(SERVING, 318, named("air mme"), 56, &named("vectors")),
        to_map(SERVING, 321, named("pur"), 67, &named("purged 1")),
        to_map(SERVING, 323, named("nor terminal"), 23, &named("notified")),
        to_map(SERVING, 323, named("nor memory"), 66, EMPTY),
        to_map(SERVING, 324, named("ecr"), 43, &named("checked 0")),
        to_map(HOME, 317, named("clr 2"), 3, EMPTY),
        to_map(HOME, 319, named("idr 1"), 70, &named("info")),
        to_map(HOME, 320, mapped("delete"), 8, EMPTY),
        to_map(HOME, 322, named("rsr"), 37, &[]),
        [vec![request(HOME, 319, &inserted), reply(CONTINUE, true, RESULT, 7, EMPTY)], acknowledgements(7)].concat(),
        vec![
            request(SERVING, 316, &named("ulr")),
            reply(CONTINUE, true, INVOKE, 7, &named("insert")),
            reply(CONTINUE, false, INVOKE, 50, &named("activate")),
            reply(END, false, RESULT, 23, &named("updated 0")),
        ],
        vec![
            request(SERVING, 318, &named("air sgsn")),
            vec![REPLY, 0, USER_ABORT, OFFER_VERSION_2, 0, RAW],
            reply(CONTINUE, true, PARTIAL_RESULT, 56, &named("triplets v2")),
            reply(END, false, RESULT, 56, &named("triplets v2")),
        ],
        [to_diameter(SERVING, 14, 3, 56, "sai mme", &named("aia")), vec![reply(CONTINUE, false, INVOKE, 56, &[]); 4]]
            .concat(),
        to_diameter(SERVING, 14, 2, 56, "sai v2", &named("aia triplets")),
        to_diameter(SERVING, 14, 1, 9, "sai v1", &named("aia triplets")),
        [to_diameter(SERVING, 32, 3, 23, "ugl", &[named("ula 0"), profile].concat()), acknowledgements(7)].concat(),
        to_diameter(SERVING, 32, 3, 23, "notify gateway", &[]),
        to_diameter(SERVING, 27, 3, 67, "purge", &named("pua 1")),
        to_diameter(SERVING, 24, 3, 66, "ready memory", &[]),
        to_diameter(HOME, 2, 3, 3, "cancel 2", &[]),
        to_diameter(HOME, 16, 3, 7, "insert", &mapped("inserted")),
        to_diameter(HOME, 16, 3, 8, "delete", &[]),
        to_diameter(HOME, 17, 3, 50, "activate", &[]),
        to_diameter(HOME, 17, 3, 51, "deactivate", &[]),
        to_diameter(HOME, 28, 3, 70, "psi 1", &named("ida")),
        to_diameter(HOME, 10, 2, 37, "reset", &[]),
    ]
}

/// A BSF's vector, an AAA server's profile, and a VLR's location update.
fn other_interfaces() -> Vec<Story> {
    const IMSI: &str = "001021234567890";
    let mar = Mar { user_name: IMSI.into(), ..Mar::EMPTY };
    let sar = Sar { user_name: IMSI.into(), server_assignment_type: ServerAssignmentType::REGISTRATION, ..Sar::EMPTY };
    let vlr = SGSN.parse::<wire::Number>().unwrap().into();
    let update =
        map::UpdateLocationArg { imsi: IMSI.parse().unwrap(), msc_number: vlr, vlr_number: vlr, ..Default::default() };
    vec![
        vec![
            step(&[REQUEST, SERVING, 9, 0], &written(|out| mar.write_members(out))),
            reply(END, true, RESULT, 56, &named("vectors")),
        ],
        vec![
            step(&[REQUEST, SERVING, 13, 0], &written(|out| sar.write_members(out))),
            reply(CONTINUE, true, INVOKE, 7, &named("insert")),
            reply(END, false, RESULT, 57, &named("updated 0")),
        ],
        vec![begin(SERVING, 1, 3, 2, &ber::encoded(&update)), answer(&named("ula 0"))],
    ]
}

fn mishaps() -> Vec<Story> {
    let (air, sai) = (request(SERVING, 318, &named("air mme")), begin(SERVING, 14, 3, 56, &named("sai mme")));
    let [called, calling] = [MME, HLR].map(|number| AddressBuf::e164(Variant::Itu, Ssn::SGSN, number.parse().unwrap()));
    let end =
        |out: &mut Vec<u8>| Transaction::End { dtid: u32::from_be_bytes(*PLACEHOLDER).into() }.write(out, None, |_| {});
    let end = written(|out| Header::unitdata(called.as_address(), calling.as_address()).write(out, 272, end).unwrap());
    let from_new_node = step(&[REQUEST, 2, 0, 1], &named("ulr"));
    let mut stories = vec![
        vec![air.clone(), reply(END, true, ERROR, 1, &named("imsiUnknown"))],
        vec![air.clone(), step(&[RAW_SS7, 0, 0], &end)],
        vec![air.clone(), vec![HANG_UP, 3], vec![WAIT, 130], air.clone()],
        vec![sai, vec![HANG_UP, 1], answer(&named("aia"))],
        vec![vec![HOLD_CONTROL], from_new_node, vec![WAIT, 20], vec![HOLD_CONTROL]],
    ];
    stories.extend(stp::management().map(|message| vec![step(&[RAW_SS7, 1, 0], &message), air.clone()]));
    stories.extend(samples::captured("sccp").iter().map(|message| vec![step(&[RAW_SS7, 0, 0], message)]));
    stories.extend(samples::captured("diameter").iter().map(|message| vec![step(&[RAW_DIAMETER, 2, 0], message)]));
    stories
}

pub fn seeds() -> Vec<Vec<u8>> {
    let in_two_scenes = procedures().into_iter().flat_map(|story| [(0, story.clone()), (0xd7, story)]);
    in_two_scenes
        .chain(other_interfaces().into_iter().map(|story| (EVERYTHING, story)))
        .chain(mishaps().into_iter().map(|story| (0, story)))
        .map(|(scene, story)| steps::join(scene, story))
        .collect()
}

#[cfg(test)]
mod tests {
    use engine::Traffic;

    use super::*;

    /// Otherwise the fuzzer would see little but refusals.
    #[test]
    fn each_procedure_runs_to_success() {
        let failing = procedures().into_iter().enumerate().filter_map(|(at, story)| {
            let gateway = super::super::play(&steps::join(0, story));
            let tally = gateway.tally();
            let answered = tally.traffic.get(Traffic::DiameterAnswered) + tally.traffic.get(Traffic::MapAnswered);
            let failures: Vec<_> = tally.failures.iter().filter(|(_, count)| *count > 0).collect();
            (answered != 1 || !failures.is_empty()).then_some((at, failures))
        });
        assert_eq!(failing.collect::<Vec<_>>(), []);
    }

    #[test]
    fn the_other_interfaces_are_served_in_their_scene_alone() {
        for story in other_interfaces() {
            let answered = [0, EVERYTHING].map(|scene| {
                let gateway = super::super::play(&steps::join(scene, story.clone()));
                let traffic = &gateway.tally().traffic;
                traffic.get(Traffic::DiameterAnswered) + traffic.get(Traffic::MapAnswered)
            });
            assert_eq!(answered, [0, 1]);
        }
    }
}
