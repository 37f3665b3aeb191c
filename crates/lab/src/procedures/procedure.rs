//! What a procedure is made of.

use diameter::Header;
use ss7::sccp::Ssn;

use super::{BodyForm, Case, ParameterForm};
use crate::plan::Side;

/// A MAP operation, and the dialogue that it opens (TS 29.002 17.3.3, 17.5).
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub code: i32,
    pub context: u8,
    pub version: u8,
    pub called: Ssn,
    /// Whether the serving side is a VLR in it, whatever that is otherwise.
    pub on_d: bool,
    pub download: Option<&'static Download>,
}

/// The profile that an HLR sends within a dialogue, before the result.
#[derive(Debug)]
pub struct Download {
    /// The arguments of InsertSubscriberData.
    pub parts: &'static [ParameterForm],
    /// The result of each.
    pub acknowledgement: ParameterForm,
}

impl Operation {
    pub const fn v3(code: i32, context: u8, called: Ssn) -> Self {
        Self { code, context, version: 3, called, on_d: false, download: None }
    }

    pub const fn on_d(self) -> Self {
        Self { on_d: true, ..self }
    }

    pub const fn downloading(self, download: &'static Download) -> Self {
        Self { download: Some(download), ..self }
    }

    /// The subsystem of the node that opens the dialogue.
    pub fn calling(self, case: Case) -> Ssn {
        match self.called {
            Ssn::SGSN | Ssn::VLR => Ssn::HLR,
            _ if self.on_d || case.has_vlr() => Ssn::VLR,
            _ => Ssn::SGSN,
        }
    }

    /// The contents of the application context's name.
    pub fn context_name(self) -> [u8; 7] {
        [4, 0, 0, 1, 0, self.context, self.version]
    }
}

/// One kind of transaction, as both protocols have it.
#[derive(Debug)]
pub struct Procedure {
    pub name: &'static str,
    pub header: Header,
    pub request: BodyForm,
    pub answer: BodyForm,
    pub operation: Operation,
    pub argument: ParameterForm,
    /// Reset has none.
    pub result: Option<ParameterForm>,
    /// One more request that the gateway makes of the home for it. Only that side's messages count there.
    pub companion: Option<&'static Procedure>,
}

impl Procedure {
    pub fn initiator(&self) -> Side {
        if matches!(self.operation.called, Ssn::SGSN | Ssn::VLR) { Side::Home } else { Side::Serving }
    }

    /// Itself, and then its companion.
    pub fn with_companion(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::once(self).chain(self.companion)
    }

    pub fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
