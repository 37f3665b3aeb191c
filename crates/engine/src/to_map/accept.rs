//! From a Diameter request to an open dialogue: screening, admission and routing.

use diameter::peer::Received;
use diameter::{CommandFlags, DecodeError, Envelope, Identity};
use map::{ApplicationContext, ContextName};
use ss7::PointCode;
use ss7::m3ua::Target;
use ss7::sccp::{AddressBuf, NumberingPlan, Ssn};
use wire::{Imsi, Number};

use super::{Addressee, Call, Initiator, Sequel, ToMap};
use crate::admission::DEFAULT_PRIORITY;
use crate::counters::Traffic;
use crate::dialogue::{Dialogue, Invokes, Leg, Open, Papers, Phase, Role};
use crate::failure::{Cause, Detail, Failure};
use crate::observe::{Direction, Side, Stamp};
use crate::routing::{NetworkId, Route};
use crate::table::DialogueId;
use crate::turn::{Dialogues, Turn};

/// The far end of a dialogue that is about to be opened.
struct FarEnd {
    address: AddressBuf,
    network: Option<NetworkId>,
    point_code: Option<PointCode>,
}

impl<'a> Turn<'a> {
    /// `again` says that the request was let in before, and has waited for its origin to get a number.
    #[inline]
    pub fn receive_request(&mut self, dialogues: &mut Dialogues, request: &Received<'a>, again: bool) {
        if !again {
            self.node.tally.traffic.count(Traffic::DiameterRequest);
            if request.message.header.flags.contains(CommandFlags::RETRANSMITTED) {
                self.node.tally.traffic.count(Traffic::Retransmitted);
            }
        }
        self.node.tracer.note(Direction::Received, || Some(Side::Diameter(request.from.peer)), request.bytes);
        crate::procedures::accept(self, dialogues, request, again);
    }

    /// Takes a request of procedure `P`.
    pub fn accept<P: ToMap>(&mut self, dialogues: &mut Dialogues, request: &Received<'a>, again: bool) {
        let envelope = &mut Envelope::default();
        let decoded = request.message.decode_into::<P::Request<'a>>(envelope, &self.cx.arena);
        let body = match &decoded {
            Ok(body) => body,
            Err(error) => return self.turn_down_faulty(request, error),
        };
        if let Err(error) = envelope.check_request(request.bytes) {
            return self.turn_down_faulty(request, &error);
        }
        let header = request.message.header;
        if header.flags.contains(CommandFlags::RETRANSMITTED)
            && self.join_original(dialogues, request, envelope).is_some()
        {
            return;
        }
        let mut papers = self.node.drawer.lend();
        let (leg, procedure) = match self.plan::<P>(dialogues, request, (envelope, body), &mut papers, again) {
            Ok(Some(planned)) => planned,
            Ok(None) => return self.node.drawer.take_back(papers),
            Err(failure) => {
                self.node.drawer.take_back(papers);
                self.turn_away(request, envelope, failure, None);
                return self.node.tracer.settle(self.now, self.node.tracer.wants(P::subscriber(body)));
            }
        };
        let sequel = if procedure.has_sequel() { Sequel::Ahead } else { Sequel::None };
        let opened = dialogues.insert(|id| Dialogue {
            leg: Leg { id, ..leg },
            role: Role::Initiator(Initiator {
                requester: self.requester(request, envelope),
                procedure: procedure.into(),
                fallbacks: 0,
                answered: false,
                sequel,
            }),
            papers: None,
        });
        let Some((slot, Dialogue { leg, role: Role::Initiator(role), .. })) = opened else {
            self.node.drawer.take_back(papers);
            return self.turn_away(request, envelope, Cause::TableFull.into(), None);
        };
        role.requester.keep(request, envelope, &mut papers);
        self.node.originals.note(header, envelope.origin_host, slot);
        let next = self.set_out(Open { leg, role, papers: &mut papers });
        self.node.tracer.settle(self.now, leg.traced);
        dialogues.schedule(slot, self.now + self.settings.map.timeout);
        self.settle(dialogues, slot, papers, next);
    }

    /// Answers a request that gets no dialogue.
    #[cold]
    pub fn turn_down(&mut self, request: &Received<'a>, failure: Failure, failed_avp: Option<&DecodeError<'_>>) {
        self.turn_away(request, &request.message.envelope(&self.cx.arena), failure, failed_avp);
    }

    /// The same for one whose `envelope` has been read.
    #[cold]
    fn turn_away(
        &mut self,
        request: &Received<'a>,
        envelope: &Envelope<'_>,
        failure: Failure,
        failed_avp: Option<&DecodeError<'_>>,
    ) {
        let (mut requester, mut papers) = (self.requester(request, envelope), self.node.drawer.lend());
        requester.keep(request, envelope, &mut papers);
        let unmappable = match failure.detail {
            Detail::Unmappable(unmappable) => unmappable.failed_avp(&request.message),
            _ => None,
        };
        self.refuse(&requester, &papers, None, &failure, failed_avp.or(unmappable.as_ref()));
        self.node.drawer.take_back(papers);
    }

    #[cold]
    fn turn_down_faulty(&mut self, request: &Received<'a>, error: &DecodeError<'_>) {
        let failure = Failure { cause: Cause::BadRequest, detail: Detail::Faulty((*error).into(), error.outcome()) };
        self.turn_down(request, failure, Some(error));
    }

    /// Decides where a request goes and writes its script, or has it wait for a number.
    #[inline]
    fn plan<P: ToMap>(
        &mut self,
        dialogues: &Dialogues,
        request: &Received<'a>,
        (envelope, body): (&Envelope<'a>, &P::Request<'a>),
        papers: &mut Papers,
        again: bool,
    ) -> Result<Option<(Leg, P)>, Failure> {
        let (host, realm) = (envelope.origin_host.unwrap_or_default(), envelope.origin_realm.unwrap_or_default());
        let (networks, subscriber) = (&self.tables.networks, P::subscriber(body));
        let home = subscriber.and_then(|imsi| networks.home_of(*imsi));
        if !again {
            self.node.peers.admit(self.now, request.from.peer, host, realm)?;
            if envelope.route_records.contains(&self.settings.diameter.host.as_str().into()) {
                return Err(Cause::Loop.into());
            }
            let priority = envelope.drmp.unwrap_or(DEFAULT_PRIORITY);
            self.node.admission.admit(self.now, priority, dialogues.len(), self.node.drawer.held())?;
            home.map(|home| self.node.admission.admit_for(self.now, home.network)).transpose()?;
        }

        let named = envelope.destination_host.and_then(|host| self.names().destination(host));
        let mut to_vlr = false;
        let (far_end, ssn) = match P::ADDRESSEE {
            Addressee::Hlr => {
                let (imsi, home) = (subscriber.ok_or(Cause::NoImsi)?, home.ok_or(Cause::UnknownHome)?);
                (self.hlr(imsi, home, named), P::SUBSYSTEM)
            }
            Addressee::ServingNode => {
                self.check_home(request, realm, subscriber, home)?;
                let vlr = envelope.destination_host.and_then(|host| self.names().vlr(host));
                let node = vlr.map(|vlr| (vlr, Ssn::VLR)).or(named.map(|sgsn| (sgsn, Ssn::SGSN)));
                to_vlr = vlr.is_some();
                (self.serving_node(node.ok_or(Cause::UnknownDestination)?)?, Ssn::HLR)
            }
            Addressee::Eir => (self.eir()?, P::SUBSYSTEM),
        };
        let number = match self.names().number_of(host) {
            Some(number) if self.is_impostor(request, number, realm) => return Err(Cause::ForeignOrigin.into()),
            Some(number) => number,
            None => match self.ask_for_number(request, envelope) {
                Ok(()) => return Ok(None),
                Err(Cause::NoNumber) if !P::REGISTERS => self.settings.global_title,
                Err(cause) => return Err(cause.into()),
            },
        };

        let home = home.map(|home| networks.get(home.network));
        let (cx, settings, application) = (self.cx, self.settings, request.message.header.application);
        let call = Call { cx, settings, networks, home, application, origin_realm: realm, to_vlr, number };
        let procedure = P::start(&call, body, &mut papers.script)?;
        if P::KEEPS_REQUEST || procedure.has_sequel() {
            papers.request.extend_from_slice(request.bytes);
        }
        // The table gives it its identifier, and the script its context.
        let leg = Leg {
            id: DialogueId(0),
            phase: Phase::Idle,
            context: ApplicationContext::new(ContextName(0), 3),
            number,
            is_title: false,
            ssn,
            remote: far_end.address,
            way: far_end.point_code.map_or(Target::Any, Target::PointCode),
            network: far_end.network,
            invokes: Invokes::NONE,
            components: 0,
            started: Stamp::at(self.now),
            traced: self.node.tracer.wants(subscriber),
        };
        Ok(Some((leg, procedure)))
    }

    /// A relay vouches only for a realm, so the host that has `number` must be in that one.
    #[inline(always)]
    pub fn is_impostor(&self, request: &Received<'_>, number: Number, realm: Identity<'_>) -> bool {
        self.peer(request.from).relay
            && self.names().identity_of(number).is_some_and(|known| realm != known.realm.as_str().into())
    }

    /// The HLR that Destination-Host names, if that is one of the subscriber's home; else the one of the route.
    #[inline(always)]
    fn hlr(&self, imsi: Imsi, home: &Route, named: Option<Number>) -> FarEnd {
        let (networks, variant) = (&self.tables.networks, self.node.links.variant());
        let (plan, digits) = match named.filter(|&number| networks.owns(home.network, *number)).or(home.hlr_number) {
            Some(number) => (NumberingPlan::E164, *number),
            None => (NumberingPlan::E214, home.mobile_global_title(imsi)),
        };
        let address = AddressBuf::international(variant, Ssn::HLR, plan, digits);
        FarEnd { address, network: Some(home.network), point_code: networks.get(home.network).point_code }
    }

    fn serving_node(&self, (number, ssn): (Number, Ssn)) -> Result<FarEnd, Cause> {
        let network = self.tables.networks.range_of(*number).ok_or(Cause::UnknownDestination)?.network;
        let address = AddressBuf::e164(self.node.links.variant(), ssn, *number);
        Ok(FarEnd { address, network: Some(network), point_code: self.tables.networks.get(network).point_code })
    }

    fn eir(&self) -> Result<FarEnd, Cause> {
        let number = self.settings.map.eir_number.ok_or(Cause::NoEir)?;
        Ok(FarEnd {
            address: AddressBuf::e164(self.node.links.variant(), Ssn::EIR, *number),
            network: self.tables.networks.range_of(*number).map(|route| route.network),
            point_code: self.settings.map.eir_point_code,
        })
    }

    /// The origin must be in the subscriber's home or, where no one subscriber is named, in a known network.
    fn check_home(
        &self,
        request: &Received<'_>,
        origin_realm: Identity<'_>,
        subscriber: Option<Imsi>,
        home: Option<&Route>,
    ) -> Result<(), Cause> {
        let networks = &self.tables.networks;
        let allowed = match subscriber {
            Some(_) => home.is_some_and(|home| origin_realm == networks.get(home.network).realm.as_str().into()),
            None => networks.in_realm(origin_realm.0).is_some(),
        };
        if allowed && self.node.peers.is_vouched_for(request.from.peer) { Ok(()) } else { Err(Cause::NotFromHome) }
    }
}
