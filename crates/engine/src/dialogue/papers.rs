use diameter::Header;
use diameter::peer::Hop;
use map::Operation;
use mapping::profile::Insertion;
use ss7::tcap::InvokeId;

use super::{Records, Script};

/// The most octets of parameters that the far end may send in one dialogue.
pub const MAX_HEARD_OCTETS: usize = 128 * 1024;
/// Papers that have grown past this are freed, not kept for the next dialogue.
const KEPT_FOOTPRINT: usize = 16 * 1024;
const KEPT_PAPERS: usize = 1 << 16;

/// What a dialogue holds beyond its slot. A waiting authentication has none.
#[derive(Debug, Default)]
pub struct Papers {
    /// A Session-Id that is too long for the slot.
    pub session_id: Vec<u8>,
    /// The other AVPs that the answer has to repeat, such as Proxy-Info.
    pub repeated: Vec<u8>,
    /// The Diameter request: received, if its procedure needs it again; or sent, in case it has to fail over.
    pub request: Vec<u8>,
    /// The successful answer to an enquiry that went before that request.
    pub enquired: Vec<u8>,
    /// The copies of the request that wait for the same answer, each with the AVPs that it wants repeated.
    pub copies: Records<(Hop, Header)>,
    pub script: Script,
    pub heard: Records<Heard>,
    pub progress: Progress,
    /// What [`Drawer::held`] counts for them.
    charged: usize,
}

/// How far the far end is with a profile that it sends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub insertion: Insertion,
    /// Whether a component could not be read, before the request's sequel and in it. It may have had the barring.
    pub missed: [bool; 2],
    pub in_sequel: bool,
}

impl Progress {
    pub fn miss(&mut self) {
        self.missed[usize::from(self.in_sequel)] = true;
    }
}

/// A component from the far end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heard {
    Invoke(InvokeId, Operation),
    Result(Operation),
}

impl Papers {
    #[inline]
    fn is_blank(&self) -> bool {
        self.session_id.len() + self.repeated.len() + self.request.len() == 0
            && self.script.is_empty()
            && self.heard.is_empty()
            && self.copies.is_empty()
            && self.progress.missed == [false; 2]
    }

    #[inline]
    fn footprint(&self) -> usize {
        let buffers =
            self.session_id.capacity() + self.repeated.capacity() + self.request.capacity() + self.enquired.capacity();
        size_of::<Self>() + buffers + self.script.footprint() + self.heard.footprint() + self.copies.footprint()
    }
}

/// Lends [`Papers`] out and takes them back, so that steady traffic allocates none, and knows how much is out.
#[derive(Debug, Default)]
pub struct Drawer {
    #[expect(clippy::vec_box, reason = "a dialogue holds the box")]
    blank: Vec<Box<Papers>>,
    held: usize,
}

impl Drawer {
    #[inline]
    pub fn lend(&mut self) -> Box<Papers> {
        self.blank.pop().unwrap_or_default()
    }

    #[inline]
    pub fn take_back(&mut self, mut papers: Box<Papers>) {
        self.held -= std::mem::take(&mut papers.charged);
        if papers.footprint() <= KEPT_FOOTPRINT && self.blank.len() < KEPT_PAPERS {
            papers.session_id.clear();
            papers.repeated.clear();
            papers.request.clear();
            papers.enquired.clear();
            papers.script.clear();
            papers.heard.clear();
            papers.copies.clear();
            papers.progress = Progress::default();
            self.blank.push(papers);
        }
    }

    /// What a waiting dialogue keeps of its papers: nothing, if they are blank.
    #[inline]
    pub fn keep(&mut self, mut papers: Box<Papers>) -> Option<Box<Papers>> {
        if papers.is_blank() {
            self.take_back(papers);
            return None;
        }
        self.held = self.held - papers.charged + papers.footprint();
        papers.charged = papers.footprint();
        Some(papers)
    }

    /// The octets that waiting dialogues hold.
    #[inline]
    pub fn held(&self) -> usize {
        self.held
    }
}
