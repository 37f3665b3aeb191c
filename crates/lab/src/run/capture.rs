//! The frames of all cables, in one pcap file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use pcap_file::PcapError;
use pcap_file::pcap::{PcapPacket, PcapWriter};

use super::Error;
use crate::Captured;

#[derive(Debug)]
pub struct Capture {
    path: PathBuf,
    /// Once it is, the threads no longer meet at the lock.
    cut: AtomicBool,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    /// None once it is closed.
    writer: Option<Result<PcapWriter<BufWriter<File>>, PcapError>>,
    frames: u64,
    octets: usize,
}

fn failed(path: &Path, cause: PcapError) -> Error {
    if let PcapError::IoError(cause) = cause { Error::writing(path, cause) } else { Error::writing(path, cause) }
}

impl Capture {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let file = File::create(path).map_err(PcapError::IoError);
        let writer =
            file.and_then(|file| PcapWriter::new(BufWriter::new(file))).map_err(|cause| failed(path, cause))?;
        let state = Mutex::new(State { writer: Some(Ok(writer)), frames: 0, octets: 0 });
        Ok(Self { path: path.into(), cut: AtomicBool::new(false), state })
    }

    #[inline(never)]
    pub fn add(&self, frame: &[u8]) {
        if self.cut.load(Ordering::Relaxed) {
            return;
        }
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(Ok(writer)) = &mut state.writer else { return };
        if state.octets + frame.len() > Captured::MAX_OCTETS {
            return self.cut.store(true, Ordering::Relaxed);
        }
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        match writer.write_packet(&PcapPacket::new(time, frame.len() as u32, frame)) {
            Ok(octets) => (state.frames, state.octets) = (state.frames + 1, state.octets + octets),
            Err(cause) => state.writer = Some(Err(cause)),
        }
    }

    pub fn finish(&self) -> Result<Captured, Error> {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(writer) = state.writer.take() {
            let flushed = writer.and_then(|writer| writer.into_writer().flush().map_err(PcapError::IoError));
            flushed.map_err(|cause| failed(&self.path, cause))?;
        }
        Ok(Captured {
            path: self.path.display().to_string(),
            frames: state.frames,
            cut: self.cut.load(Ordering::Relaxed),
        })
    }
}
