//! One more dialogue after those that a request needs, whose failure does not fail the request.

use super::{Initiator, Transcript};
use crate::counters::Discard;
use crate::dialogue::{Heard, Next, Open, Progress};
use crate::failure::Failure;
use crate::turn::Turn;

/// How far a request's sequel is. The number is that of the components which were heard before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequel {
    None,
    Ahead,
    Begun(u16),
    Failed(u16),
}

type Said<'a> = &'a [(Heard, &'a [u8])];

impl Sequel {
    /// What was heard before the sequel, and what was heard in one that has not failed.
    #[inline]
    pub(super) fn divide(self, heard: Said<'_>) -> (Said<'_>, Option<Said<'_>>) {
        match self {
            Self::None | Self::Ahead => (heard, None),
            Self::Begun(at) | Self::Failed(at) => {
                let (before, after) = heard.split_at_checked(at.into()).unwrap_or((heard, &[]));
                (before, (self == Self::Begun(at)).then_some(after))
            }
        }
    }
}

impl Turn<'_> {
    /// Has the procedure write its sequel, once all else is in the dialogue's papers.
    pub(super) fn begin_sequel(&mut self, open: &mut Open<'_, Initiator>) -> Result<Next, Failure> {
        let (leg, papers) = (&mut *open.leg, &mut *open.papers);
        let heard = self.cx.arena.collect(papers.heard.iter());
        let said =
            Transcript { missed: papers.progress.missed, ..Transcript::new(self.cx, leg, &papers.request, heard) };
        open.role.sequel = Sequel::Begun(heard.len() as u16);
        if let Some(subsystem) = open.role.procedure.get_mut().sequel(&said, &mut papers.script)? {
            leg.ssn = subsystem;
            papers.progress = Progress { missed: papers.progress.missed, in_sequel: true, ..Progress::default() };
            return Ok(Next::Reopen);
        }
        open.role.sequel = Sequel::None;
        self.succeed(open, &[]).map(|()| Next::Done)
    }

    /// Answers without the sequel, if it is that which has failed. Otherwise the request has.
    #[cold]
    pub(super) fn forgo_sequel(&mut self, open: &mut Open<'_, Initiator>, failure: Failure) -> Result<(), Failure> {
        let Sequel::Begun(at) = open.role.sequel else { return Err(failure) };
        open.role.sequel = Sequel::Failed(at);
        self.succeed(open, &[])?;
        self.discard(Discard::OptionalStep, failure);
        Ok(())
    }
}
