//! A message is stated once. The node that sends it writes that value, and the node that receives it compares.

use std::fmt::Debug;

use diameter::{Group, Message, Writer};
use rasn::types::Any;
use rasn::{Decode, Encode};
use wire::Arena;

use crate::plan::{Checks, Mix, Scenario};
use crate::world::Subscriber;

/// An error says what differs.
pub type Checked = Result<(), String>;

pub fn same<T: PartialEq + Debug>(what: &str, found: T, expected: T) -> Checked {
    if found == expected { Ok(()) } else { Err(format!("{what} is {found:?}, and should be {expected:?}")) }
}

/// All that a message's content depends on.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub subscriber: Subscriber,
    pub scenario: Scenario,
    pub mix: Mix,
    pub checks: Checks,
}

impl Case {
    /// `check` is for what a gateway is free to choose.
    pub fn if_exact(self, check: impl FnOnce() -> Checked) -> Checked {
        if self.checks == Checks::Exact { check() } else { Ok(()) }
    }

    pub fn pre_release_8(self) -> bool {
        self.scenario == Scenario::PreRelease8Hlr
    }

    /// Whether the HLR gives only triplets, in version 2.
    pub fn triplets_only(self) -> bool {
        self.pre_release_8() && self.subscriber.home().oldest
    }

    /// Whether the subscriber is on E-UTRAN. If not it is on UTRAN, and a Diameter serving node acts as an S4-SGSN.
    pub fn on_lte(self) -> bool {
        self.scenario != Scenario::SgsnToHss && !self.triplets_only()
    }

    /// Whether the serving node is a VLR.
    pub fn has_vlr(self) -> bool {
        self.mix == Mix::D && self.scenario == Scenario::SgsnToHss
    }

    /// Splits the subscribers in two, so that a field is seen both ways.
    pub fn either(self) -> bool {
        self.subscriber.draw(1) & 1 == 1
    }
}

/// The body of a Diameter message.
#[derive(Debug)]
pub struct Body<'a> {
    pub arena: &'a Arena,
    way: BodyWay<'a>,
}

#[derive(Debug)]
enum BodyWay<'a> {
    Write(Writer<'a>),
    Check(&'a Message<'a>, Checks),
}

impl<'a> Body<'a> {
    /// The body ends the message.
    pub fn to_write(message: Writer<'a>, arena: &'a Arena) -> Self {
        Self { arena, way: BodyWay::Write(message) }
    }

    pub fn to_check(case: Case, message: &'a Message<'a>, arena: &'a Arena) -> Self {
        Self { arena, way: BodyWay::Check(message, case.checks) }
    }

    #[inline]
    pub fn is<B: Group<'a> + PartialEq + Debug>(self, value: B) -> Checked {
        self.carries(value, |_| ())
    }

    /// For a value with an `essence`, which any gateway has to bring across.
    #[inline]
    pub fn carries<B: Group<'a> + PartialEq + Debug, E: PartialEq + Debug>(
        self,
        value: B,
        essence: impl Fn(&B) -> E,
    ) -> Checked {
        let (message, checks) = match self.way {
            BodyWay::Write(mut message) => {
                message.body(&value).finish();
                return Ok(());
            }
            BodyWay::Check(message, checks) => (message, checks),
        };
        let found = message.body(self.arena).map_err(|error| error.to_string())?;
        match checks {
            Checks::Exact => same("the body", &found, &value),
            Checks::Essential => same("what the body carries", essence(&found), essence(&value)),
        }
    }
}

/// The parameter of a MAP component.
#[derive(Debug)]
pub enum Parameter<'a> {
    /// It replaces what the buffer holds.
    Write(&'a mut Vec<u8>),
    /// One that came in parts is those parts end to end.
    Check(&'a [u8]),
    /// The same from any gateway. It may have fields that the lab's types lack, so it is not decoded.
    Skim(&'a [u8]),
}

impl<'a> Parameter<'a> {
    pub fn to_check(case: Case, octets: &'a [u8]) -> Self {
        if case.checks == Checks::Exact { Self::Check(octets) } else { Self::Skim(octets) }
    }

    /// The strings that any gateway has to bring across, in their order. An exact check finds them anyway.
    pub fn holds(&self, what: &str, strings: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Checked {
        let &Self::Skim(mut rest) = self else { return Ok(()) };
        for string in strings {
            let string = string.as_ref();
            let is_it = |octets: &[u8]| usize::from(octets[0]) == string.len() && &octets[1..] == string;
            let at = rest.windows(1 + string.len()).position(is_it);
            rest = &rest[at.ok_or_else(|| format!("the parameter lacks {what}"))? + 1 + string.len()..];
        }
        Ok(())
    }

    pub fn is<T: Encode + Decode + PartialEq + Debug>(self, value: T) -> Checked {
        self.comes_in_parts(value, |_, _| Err("the parameter came twice".into()))
    }

    /// For a value that the gateway may send in several parts, which `join` puts together.
    pub fn comes_in_parts<T: Encode + Decode + PartialEq + Debug>(
        self,
        value: T,
        join: fn(&mut T, T) -> Checked,
    ) -> Checked {
        let octets = match self {
            Self::Write(out) => return rasn::ber::encode_buf(&value, out).map_err(|error| error.to_string()),
            Self::Check(octets) => octets,
            // Whether a result with nothing of the essence has a parameter is for the gateway to choose.
            Self::Skim(octets) => return is_ber(octets),
        };
        let (mut whole, mut rest) = decode(octets)?;
        while !rest.is_empty() {
            let part;
            (part, rest) = decode(rest)?;
            join(&mut whole, part)?;
        }
        same("the parameter", &whole, &value)
    }

    /// One with nothing to tell: absent, or an empty SEQUENCE.
    pub fn has_nothing(self) -> Checked {
        match self {
            Self::Write(out) => out.clear(),
            Self::Check([] | [0x30, 0]) => {}
            Self::Skim(octets) => is_ber(octets)?,
            Self::Check(octets) => return Err(format!("the result is {octets:02x?}, and should be empty")),
        }
        Ok(())
    }
}

fn decode<T: Decode>(octets: &[u8]) -> Result<(T, &[u8]), String> {
    rasn::ber::decode_with_remainder(octets).map_err(|error| format!("{octets:02x?} is unreadable: {error}"))
}

fn is_ber(mut octets: &[u8]) -> Checked {
    while !octets.is_empty() {
        octets = decode::<Any>(octets)?.1;
    }
    Ok(())
}

pub type BodyForm = for<'a> fn(Case, Body<'a>) -> Checked;
pub type ParameterForm = fn(Case, Parameter<'_>) -> Checked;
