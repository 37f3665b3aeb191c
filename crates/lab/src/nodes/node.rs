//! A node of either protocol.

use diameter::DisconnectCause;
use transport::{Event, OpenError, Owner, Transport};
use wire::Instant;

use super::Turn;
use super::call::Call;
use super::diameter_node::DiameterNode;
use super::map_node::MapNode;
use crate::plan::Side;
use crate::topology::NodeSettings;

#[derive(Debug)]
pub enum Node {
    Diameter(Box<DiameterNode>),
    Map(Box<MapNode>),
}

/// Does the same with a node of either kind.
macro_rules! either {
    ($self:ident, $node:ident => $action:expr) => {
        match $self {
            Self::Diameter($node) => $action,
            Self::Map($node) => $action,
        }
    };
}

impl Node {
    pub fn new(side: Side, owner: Owner, settings: NodeSettings) -> Result<Self, engine::StartError> {
        Ok(match settings {
            NodeSettings::Diameter(settings) => Self::Diameter(DiameterNode::new(side, owner, settings)?.into()),
            NodeSettings::Map(settings) => Self::Map(MapNode::new(side, owner, settings)?.into()),
        })
    }

    pub fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        match self {
            Self::Diameter(node) => node.peers.start(io, now),
            Self::Map(node) => node.links.start(io, now),
        }
    }

    pub fn is_connected(&self) -> bool {
        either!(self, node => node.is_connected())
    }

    pub fn connections(&self) -> Vec<String> {
        either!(self, node => node.connections())
    }

    /// Sends a request, and says whether there was room for it.
    pub fn ask(&mut self, io: &mut dyn Transport, call: Call) -> bool {
        either!(self, node => node.ask(io, call))
    }

    pub fn handle(&mut self, turn: &mut Turn<'_>, event: Event<'_>) {
        either!(self, node => node.handle(turn, event))
    }

    pub fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Instant {
        either!(self, node => node.poll(io, now))
    }

    pub fn leave(&mut self, io: &mut dyn Transport, now: Instant) {
        match self {
            // With any other cause a gateway should not call again (RFC 6733 5.4.3), and the next run would wait.
            Self::Diameter(node) => node.peers.disconnect_all(io, now, DisconnectCause::REBOOTING),
            Self::Map(node) => node.links.stop(io, now),
        }
    }

    pub fn has_left(&self) -> bool {
        match self {
            Self::Diameter(node) => node.peers.all_closed(),
            Self::Map(node) => node.links.is_stopped(),
        }
    }
}
