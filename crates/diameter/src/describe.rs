//! Any message as a named tree, from the dictionary alone.

use std::collections::HashMap;

use wire::{Malformed, Tree};

use crate::{AvpId, Avps, Cause, DecodeError, Format, Header, Message, RawAvp, avp};

/// How deep groups are followed. TS 29.272 nests 7 deep.
pub const MAX_DEPTH: usize = 16;

/// A message as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Described {
    pub tree: Tree,
    /// The first fault.
    pub error: Option<Malformed>,
}

/// Shows a message's header and its AVPs in wire order; those that repeat are a list at the place of the first.
pub fn describe(octets: &[u8]) -> Described {
    let mut error = Message::parse(octets).err();
    let tree = match Message::unchecked(octets) {
        Some(message) => header(message.header).with("avps", members(message.avps(), 0, &mut error)),
        None => Tree::fields(),
    };
    Described { tree, error: error.map(Malformed::from) }
}

fn header(header: Header) -> Tree {
    Tree::fields()
        .with("command", Tree::text(header.command))
        .with("flags", Tree::text(header.flags))
        .with("application", Tree::text(header.application))
        .with("hop_by_hop", header.hop_by_hop.0)
        .with("end_to_end", header.end_to_end.0)
}

fn members<'a>(avps: Avps<'a>, depth: usize, error: &mut Option<DecodeError<'a>>) -> Tree {
    let mut fields: Vec<(AvpId, Vec<Tree>)> = Vec::new();
    let mut positions = HashMap::new();
    for avp in avps {
        match avp {
            Ok(avp) => {
                let position = *positions.entry(avp.id).or_insert_with(|| {
                    fields.push((avp.id, Vec::new()));
                    fields.len() - 1
                });
                fields[position].1.push(value(avp, depth, error));
            }
            Err(fault) => *error = error.or(Some(fault)),
        }
    }
    let one_or_list = |values| <[Tree; 1]>::try_from(values).map_or_else(Tree::List, |[value]| value);
    Tree::Fields(fields.into_iter().map(|(id, values)| (id.to_string().into(), one_or_list(values))).collect())
}

fn value<'a>(avp: RawAvp<'a>, depth: usize, error: &mut Option<DecodeError<'a>>) -> Tree {
    let shown = match avp::definition(avp.id).map(|definition| definition.format) {
        None => Ok(Tree::hex(avp.data)),
        Some(Format::Secret) => Ok(Tree::text("<hidden>")),
        Some(Format::Simple(show)) => show(avp.data),
        Some(Format::Grouped) if depth == MAX_DEPTH => Err(Cause::NestedTooDeep),
        // What Failed-AVP holds is faulty by design, and no fault of the answer.
        Some(Format::Grouped) if avp.id == avp::FAILED_AVP.id => Ok(members(Avps::new(avp.data), depth + 1, &mut None)),
        Some(Format::Grouped) => Ok(members(Avps::new(avp.data), depth + 1, error)),
    };
    shown.unwrap_or_else(|cause| {
        error.get_or_insert(DecodeError::in_avp(cause, avp));
        Tree::text(format_args!("<{} octets>", avp.data.len()))
    })
}
