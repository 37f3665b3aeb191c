//! Follows a message down through its layers.

use std::borrow::Cow;

use map::{ApplicationContext, ErrorCode, MapDialoguePdu, Operation, Parameter, Undescribed};
use ss7::sccp::{Management, Reassembler, Ssn};
use ss7::tcap::{Code, Component, Components, Dialogue};
use ss7::{PointCode, Variant, m3ua, sccp, tcap};
use wire::{Arena, Describe, Instant, Malformed, Tree};

use super::{Fault, Layer};

/// Whose operations the components are.
#[derive(Clone, Copy, Debug)]
enum User {
    /// MAP is assumed unless something says otherwise. Only the first message each way tells its version.
    Map(Option<u8>),
    Other,
}

type Layers = Vec<(Cow<'static, str>, Tree)>;

#[derive(Debug)]
pub struct Dissector<'a> {
    variant: Variant,
    user: User,
    /// The segments of earlier messages, and the time of this one.
    segments: Option<(&'a mut Reassembler, Instant)>,
    layers: Layers,
    /// The first. What can be read after it is still shown.
    fault: Option<Malformed>,
}

impl<'a> Dissector<'a> {
    pub fn new(variant: Variant) -> Self {
        Self { variant, user: User::Map(None), segments: None, layers: Vec::new(), fault: None }
    }

    /// The segment that completes an SCCP message is then shown with all of that.
    pub fn joining(self, segments: &'a mut Reassembler, now: Instant) -> Self {
        Self { segments: Some((segments, now)), ..self }
    }

    pub fn dissect(mut self, layer: Layer, octets: &[u8]) -> (Layers, Option<Fault>) {
        match layer {
            Layer::Diameter => {
                let diameter::Described { tree, error } = diameter::describe(octets);
                self.add("diameter", tree);
                self.fault = error;
            }
            Layer::M3ua => self.m3ua(octets),
            Layer::Sccp => self.sccp(PointCode(0), octets),
            Layer::Tcap => self.tcap(octets),
        }
        (self.layers, self.fault.map(|malformed| Fault { offset: malformed.place.offset_in(octets), malformed }))
    }

    fn add(&mut self, layer: &'static str, tree: impl Describe) {
        self.layers.push((layer.into(), tree.describe()));
    }

    /// The value, or else nothing and the fault is noted.
    fn sound<T>(&mut self, read: Result<T, impl Into<Malformed>>) -> Option<T> {
        read.map_err(|fault| self.fault = self.fault.or(Some(fault.into()))).ok()
    }

    fn m3ua(&mut self, octets: &[u8]) {
        let Some(message) = self.sound(m3ua::Message::parse(octets)) else { return };
        self.add("m3ua", message);
        self.sound(message.check());
        if message.kind == m3ua::Kind::DATA {
            match self.sound(m3ua::Data::read(&message)) {
                Some(data) if data.label.service_indicator == m3ua::SI_SCCP => self.sccp(data.label.opc, data.payload),
                Some(data) => self.add("user_data", unread("not SCCP", data.payload)),
                None => {}
            }
        }
    }

    fn sccp(&mut self, opc: PointCode, octets: &[u8]) {
        let Some(message) = self.sound(sccp::Message::parse(octets, self.variant)) else { return };
        self.add("sccp", message.header);
        let segments = self.segments.as_mut().filter(|_| message.header.is_segment());
        match segments.and_then(|(segments, now)| segments.add(*now, opc, &message).ok()?) {
            Some(whole) => self.user_data(whole.message()),
            None => self.user_data(message),
        }
    }

    fn user_data(&mut self, message: sccp::Message<'_>) {
        let sccp::Message { header, data } = message;
        if [header.called.ssn(), header.calling.ssn()].contains(&Some(Ssn::CAP)) {
            self.user = User::Other;
        }
        if header.is_segment() {
            self.add("user_data", unread("one segment of a longer message", data));
        } else if message.is_management() {
            if let Some(management) = self.sound(Management::parse(data, self.variant)) {
                self.add("scmg", management);
            }
        } else if tcap::Message::is_tcap(data) {
            self.tcap(data);
        } else {
            self.add("user_data", unread("not TCAP", data));
        }
    }

    fn tcap(&mut self, octets: &[u8]) {
        let (tree, components) = match tcap::Message::parse(octets) {
            Ok(message) => {
                let dialogue = self.sound(message.dialogue().map_err(|fault| fault.malformed)).flatten();
                let dialogue = dialogue.map(|dialogue| self.dialogue(&dialogue));
                (message.transaction.describe().with_some("dialogue", dialogue), message.components())
            }
            Err(_) if Components::is_component(octets) => (Tree::fields(), Components::new(octets)),
            Err(fault) => {
                self.fault = self.fault.or(Some(fault.malformed));
                (Tree::fields().with_some("otid", fault.otid).with_some("dtid", fault.dtid), Components::new(&[]))
            }
        };
        let components: Vec<_> = components
            .filter_map(|read| self.sound(read.map_err(|fault| fault.malformed)).map(|sound| self.component(&sound)))
            .collect();
        self.add("tcap", tree.with_some("components", (!components.is_empty()).then_some(Tree::List(components))));
    }

    fn dialogue(&mut self, dialogue: &Dialogue<'_>) -> Tree {
        // CAMEL's contexts stand under the same arc as MAP's.
        let of_map = |oid| ApplicationContext::from_oid(oid).filter(|context| context.name.name().is_some());
        let context = dialogue.context().map(of_map);
        if let Some(context) = context {
            self.user = context.map_or(User::Other, |context| User::Map(Some(context.version)));
        }
        let information = dialogue.user_information();
        let shown = match information.find(&map::DIALOGUE_AS) {
            Some(pdu) => {
                let read = ber::decode(pdu, &Arena::new()).map(|pdu: MapDialoguePdu| pdu.describe());
                Some(self.sound(read).unwrap_or_else(|| unread("malformed", pdu)))
            }
            None => (!information.0.is_empty()).then(|| unread("not MAP's", information.0)),
        };
        dialogue.describe().with_some("application_context", context.flatten()).with_some("user_information", shown)
    }

    fn component(&mut self, component: &Component<'_>) -> Tree {
        let (tree, octets) = (component.describe(), component.parameter());
        let (User::Map(version), Some(Code::Local(code))) = (self.user, component.code()) else {
            return tree.with_some("parameter", octets.map(|octets| unread("unknown operation, not of MAP", octets)));
        };
        let (operation, error) = (Operation(code), ErrorCode(code));
        let (parameter, (kind, name), field) = match component {
            Component::Invoke { .. } => (Parameter::Argument(operation), ("operation", operation.name()), "argument"),
            Component::ReturnError { .. } => (Parameter::Error(error), ("error", error.name()), "parameter"),
            _ => (Parameter::Result(operation), ("operation", operation.name()), "result"),
        };
        let shown = octets.map(|octets| match map::describe(parameter, version, octets) {
            Ok(tree) => tree,
            Err(Undescribed::UnknownOperation(_)) => {
                unread("unknown operation: the gateway does not handle it", octets)
            }
            Err(Undescribed::UnknownError(_)) => {
                unread("unknown error parameter: the gateway does not read it", octets)
            }
            Err(Undescribed::Malformed(malformed)) => {
                self.fault = self.fault.or(Some(malformed));
                unread("malformed", octets)
            }
        });
        tree.with(kind, name.unwrap_or("unknown")).with_some(field, shown)
    }
}

/// Octets that are not taken apart, and why.
fn unread(why: &str, octets: &[u8]) -> Tree {
    Tree::fields().with("not_decoded", why).with("hex", Tree::hex(octets))
}
