use map::{MapDialoguePdu, MapUserAbortChoice, MapUserAbortInfo};
use ss7::Variant;
use ss7::m3ua::{self, Target};
use ss7::sccp::{self, AddressBuf, NumberingPlan, Oversize, ReturnCause, Ssn};
use ss7::tcap::{self, AbortSource, External, InvokeId, Transaction, UserInformation};
use wire::Number;

use crate::control::{Held, Job, Lane, Room, is_divisible};
use crate::counters::{Discard, Traffic};
use crate::dialogue::{Leg, Phase, Script, Step};
use crate::failure::{Cause, Failure};
use crate::observe::{Direction, Side};
use crate::table::DialogueId;
use crate::turn::Turn;
use crate::{InsertMode, MapSettings};

/// From where to where a TCAP message goes.
#[derive(Clone, Copy, Debug)]
pub struct Dispatch {
    pub local: AddressBuf,
    pub remote: AddressBuf,
    pub way: Target,
    /// It picks the link, and so keeps a dialogue's messages in order.
    pub dialogue: DialogueId,
    pub traffic: m3ua::Traffic,
}

impl Dispatch {
    #[inline]
    pub fn header(&self) -> sccp::Header<'_> {
        sccp::Header::unitdata(self.remote.as_address(), self.local.as_address())
    }
}

/// Whether a parameter is so short that any message has room for it.
#[inline]
fn fits_anywhere(settings: &MapSettings, octets: usize) -> bool {
    /// The most that a message adds to a parameter: two addresses, a dialogue portion, and every header.
    const MOST_OVERHEAD: usize = 150;
    octets + MOST_OVERHEAD <= settings.max_message.min(sccp::MTP3_SIF)
}

/// The gateway's address, from a number or from an E.214 title.
#[inline]
pub(super) fn own_address(variant: Variant, ssn: Ssn, (number, is_title): (Number, bool)) -> AddressBuf {
    AddressBuf::international(variant, ssn, if is_title { NumberingPlan::E214 } else { NumberingPlan::E164 }, *number)
}

impl Leg {
    #[inline]
    pub fn dispatch(&self, settings: &MapSettings) -> Dispatch {
        let traffic = if self.phase == Phase::Idle { m3ua::Traffic::New } else { m3ua::Traffic::Open };
        let number = settings.calling_party.map_or((self.number, self.is_title), |number| (number, false));
        let local = own_address(self.remote.as_address().variant(), self.ssn, number);
        Dispatch { local, remote: self.remote, way: self.way, dialogue: self.id, traffic }
    }

    /// The dialogue portion that the next message has to carry. Version 1 has none.
    #[inline]
    fn portion<'o>(&self, context: &'o [u8]) -> Option<tcap::Dialogue<'o>> {
        match self.phase {
            Phase::Idle if self.context.version > 1 => Some(tcap::Dialogue::request(context)),
            Phase::InitiationReceived(_) if self.context.version > 1 => Some(tcap::Dialogue::accept(context)),
            _ => None,
        }
    }

    /// The most octets of components in the next message, and in later ones.
    fn room(&self, settings: &MapSettings) -> Room {
        let data = self.dispatch(settings).header().capacity(settings.max_message);
        let later = Transaction::Continue { otid: 0.into(), dtid: 0.into() }.capacity(None, data);
        Room { first: self.continuation().capacity(self.portion(&self.context.oid()).as_ref(), data), later }
    }

    /// Whether the next message has room for a component with a parameter of this length.
    #[inline]
    fn has_room(&self, settings: &MapSettings, step: Step, parameter: &[u8]) -> bool {
        fits_anywhere(settings, parameter.len())
            || parameter.len() <= step.component(InvokeId(0)).capacity(self.room(settings).first)
    }
}

impl Turn<'_> {
    /// Sends the next message of a dialogue that stays open.
    #[inline]
    pub fn send_on(&mut self, leg: &mut Leg, components: impl FnOnce(&mut Vec<u8>)) -> Result<(), Failure> {
        if leg.is_title {
            (leg.number, leg.is_title) = (self.settings.global_title, false);
        }
        let (transaction, context) = (leg.continuation(), leg.context.oid());
        let portion = leg.portion(&context);
        self.send_tcap(&leg.dispatch(&self.settings.map), |out| transaction.write(out, portion.as_ref(), components))?;
        leg.phase = leg.remote_id().map_or(Phase::InitiationSent, Phase::Active);
        Ok(())
    }

    /// Ends a dialogue, unless the far end has done so or has yet to answer.
    #[inline]
    pub fn send_end(&mut self, leg: &mut Leg, components: impl FnOnce(&mut Vec<u8>)) -> Result<(), Failure> {
        if let Some(dtid) = leg.remote_id() {
            let context = leg.context.oid();
            let portion = leg.portion(&context);
            self.send_tcap(&leg.dispatch(&self.settings.map), |out| {
                Transaction::End { dtid }.write(out, portion.as_ref(), components)
            })?;
        }
        leg.phase = Phase::Idle;
        Ok(())
    }

    /// Sends the dialogue portion alone if a component would not fit beside it, and says whether it did.
    #[inline(always)]
    pub fn make_room(&mut self, leg: &mut Leg, step: Step, parameter: &[u8]) -> Result<bool, Failure> {
        let alone = leg.portion(&[]).is_some() && !leg.has_room(&self.settings.map, step, parameter);
        if alone {
            self.send_on(leg, |_| ())?;
            self.node.tally.traffic.count(Traffic::OpenedEmpty);
        }
        Ok(alone)
    }

    /// Sends the invokes at the front of a script that belong to this dialogue, as far as they may go yet.
    #[inline]
    pub fn send_invokes(&mut self, leg: &mut Leg, script: &mut Script) -> Result<(), Failure> {
        while let Some((step @ Step::Invoke(context, operation), argument)) = script.front() {
            let acknowledged = self.settings.map.insert_mode == InsertMode::Acknowledged;
            if context != leg.context || leg.phase == Phase::InitiationSent || acknowledged && leg.invokes.are_waiting()
            {
                break;
            }
            if self.make_room(leg, step, argument)? {
                continue;
            }
            let Some(id) = leg.invokes.add(operation) else { break };
            self.send_on(leg, |out| step.write(id, argument, out))?;
            script.pop();
        }
        Ok(())
    }

    /// Passes a script to a control thread if it has a parameter to cut into parts, and says whether it did.
    #[inline(always)]
    pub fn split_if_needed(&mut self, leg: &Leg, script: &mut Script) -> Result<bool, Failure> {
        if fits_anywhere(&self.settings.map, script.octets()) { Ok(false) } else { self.split_long(leg, script) }
    }

    fn split_long(&mut self, leg: &Leg, script: &mut Script) -> Result<bool, Failure> {
        let settings = &self.settings.map;
        if script.iter().all(|(step, parameter)| !is_divisible(step) || leg.has_room(settings, step, parameter)) {
            return Ok(false);
        }
        let (script, room) = (std::mem::take(script), leg.room(settings));
        self.node.shaper.submit(Job::Split { dialogue: leg.id, script, room })?;
        self.node.tally.traffic.count(Traffic::Split);
        Ok(true)
    }

    /// Aborts a dialogue as its MAP user.
    pub fn abort(&mut self, leg: &mut Leg) {
        if leg.remote_id().is_none() || leg.context.version == 1 {
            return self.abort_with(leg, None);
        }
        let map_user_abort_choice = MapUserAbortChoice::UserSpecificReason(());
        let pdu = MapDialoguePdu::MapUserAbort(MapUserAbortInfo { map_user_abort_choice, extension_container: None });
        let mut information = Vec::new();
        External::write(&mut information, &map::DIALOGUE_AS, |out| ber::encode(&pdu, out));
        self.abort_with(leg, Some(&tcap::Dialogue::abort(AbortSource::USER).with(UserInformation(&information))));
    }

    /// Aborts a dialogue. One that the far end has not answered yet ends here alone (Q.774 3.3.3).
    pub fn abort_with(&mut self, leg: &mut Leg, portion: Option<&tcap::Dialogue<'_>>) {
        if let Some(dtid) = leg.remote_id() {
            self.send_alone(&leg.dispatch(&self.settings.map), Transaction::Abort { dtid, cause: None }, portion);
        }
        leg.phase = Phase::Idle;
    }

    /// Sends a message without components, on which nothing hangs.
    pub fn send_alone(&mut self, to: &Dispatch, transaction: Transaction, portion: Option<&tcap::Dialogue<'_>>) {
        if let Err(failure) = self.send_tcap(to, |out| transaction.write(out, portion, |_| ())) {
            self.discard(Discard::Unsent, failure);
        }
    }

    /// Sends what `tcap` appends in a UDT, or has a control thread cut it into segments.
    #[inline]
    fn send_tcap(&mut self, to: &Dispatch, tcap: impl FnOnce(&mut Vec<u8>)) -> Result<(), Failure> {
        let node = &mut *self.node;
        let route = node.links.select(self.io, to.way, to.dialogue.0, to.traffic)?;
        let lane = || Lane::of_dialogue(to.dialogue.0);
        let mut data = 0..0;
        node.out.clear();
        let written = node.links.write(&route, &mut node.out, |out| {
            sccp::Header::write_unitdata([&to.remote, &to.local], out, self.settings.map.max_message, |out| {
                data.start = out.len();
                tcap(out);
                data.end = out.len();
            })
        });
        node.tracer.note(
            Direction::Sent,
            || Some(Side::Tcap { local: to.local, remote: to.remote }),
            &node.out[data.clone()],
        );
        if let Err(Oversize { data }) = written {
            if data.len() > to.header().segmented_capacity(self.settings.map.max_message) {
                return Err(Cause::TooLong.into());
            }
            node.shaper.submit(Job::Segment { dispatch: *to, data: node.out[data].to_vec() })?;
            node.lanes.block(lane(), node.shaper.submitted());
            node.tally.traffic.count(Traffic::Segmented);
        } else if let Some(lane) = node.lanes.blocked(lane) {
            node.lanes.hold(lane, Held::Out(*to, node.out[data].to_vec()))?;
        } else {
            node.send_to_link(self.io, &route)?;
        }
        Ok(())
    }

    /// Sends a TCAP message that has waited its turn.
    pub fn send_held(&mut self, to: &Dispatch, data: &[u8]) -> Result<(), Failure> {
        let mut message = Vec::new();
        let written = to.header().write(&mut message, self.settings.map.max_message, |out| out.extend_from_slice(data));
        written.map_err(|_| Cause::TooLong)?;
        self.send_sccp(to.way, to.dialogue.0, &[message])
    }

    /// Sends whole SCCP messages, in order, on one route.
    pub fn send_sccp(&mut self, way: Target, key: u32, messages: &[impl AsRef<[u8]>]) -> Result<(), Failure> {
        let node = &mut *self.node;
        let route = node.links.select(self.io, way, key, m3ua::Traffic::Open)?;
        for message in messages {
            node.out.clear();
            node.links.write(&route, &mut node.out, |out| out.extend_from_slice(message.as_ref()));
            node.send_to_link(self.io, &route)?;
        }
        Ok(())
    }
}

/// A message to be put aside. It is written as an LUDT, which also holds one that has been reassembled.
pub struct Whole<'m>(sccp::Header<'m>, &'m [u8]);

impl<'m> Whole<'m> {
    /// Unless it is too long even for that.
    #[inline]
    pub fn of(message: &sccp::Message<'m>) -> Option<Self> {
        let header = sccp::Header { format: sccp::Format::Ludt, hop_counter: sccp::MAX_HOPS, ..message.header };
        (message.data.len() <= header.capacity(usize::MAX)).then_some(Self(header, message.data))
    }

    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out, usize::MAX, |out| out.extend_from_slice(self.1)).ok();
    }
}

/// Appends the service message that returns an undelivered one, and says whether its sender asked for that.
pub fn write_returned(message: &sccp::Message<'_>, cause: ReturnCause, out: &mut Vec<u8>) -> bool {
    let write = |header: sccp::Header<'_>| header.write(out, usize::MAX, |out| out.extend_from_slice(message.data));
    message.header.returned(cause).map(write).is_some_and(|written| written.is_ok())
}
