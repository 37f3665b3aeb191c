//! HdrHistogram's interval log, version 1.3: a line for each procedure and interval, in nanoseconds.

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use hdrhistogram::serialization::V2DeflateSerializer;
use hdrhistogram::serialization::interval_log::{IntervalLogWriterBuilder, Tag};

use crate::Error;
use crate::nodes::Times;

const LEGEND: &str = "\"StartTimestamp\",\"Interval_Length\",\"Interval_Max\",\"Interval_Compressed_Histogram\"\n";
/// A line's maximum is in milliseconds, as the format's readers assume.
const NANOSECONDS_IN_MAXIMUM: f64 = 1e6;

#[derive(Debug)]
pub struct HistogramLog {
    path: PathBuf,
    /// After an error nothing more is written, and the run goes on.
    file: Result<File, String>,
}

impl HistogramLog {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let file = File::create(path).map_err(|why| Error::writing(path, why))?;
        Ok(Self { path: path.into(), file: Ok(file) })
    }

    /// Each line is written whole, so that the log can be read while it grows.
    fn write(&mut self, lines: impl FnOnce(&mut Vec<u8>) -> Result<(), Box<dyn std::error::Error>>) {
        let (Ok(file), mut text) = (&mut self.file, Vec::new()) else { return };
        if let Err(why) = lines(&mut text).and_then(|()| Ok(file.write_all(&text)?)) {
            self.file = Err(why.to_string());
        }
    }

    pub fn begin(&mut self, at: SystemTime) {
        self.write(|out| {
            let mut header = IntervalLogWriterBuilder::new();
            header.add_comment("[Histogram log format version 1.3]").with_start_time(at).with_base_time(at);
            header.begin_log_with(out, &mut V2DeflateSerializer::new())?;
            Ok(out.write_all(LEGEND.as_bytes())?)
        });
    }

    pub fn add(&mut self, procedure: &str, span: &Range<Duration>, times: &Times) {
        self.write(|out| {
            // The crate's writer borrows its file, so one is made for each line, and its own header left out.
            let (mut line, mut serializer) = (Vec::new(), V2DeflateSerializer::new());
            let mut builder = IntervalLogWriterBuilder::new();
            let mut writer =
                builder.with_max_value_divisor(NANOSECONDS_IN_MAXIMUM).begin_log_with(&mut line, &mut serializer)?;
            writer.write_histogram(times, span.start, span.end - span.start, Tag::new(procedure))?;
            out.extend(line.split_inclusive(|&octet| octet == b'\n').filter(|line| line[0] != b'#').flatten());
            Ok(())
        });
    }

    pub fn finish(self) -> Result<(), Error> {
        self.file.map(drop).map_err(|why| Error::writing(&self.path, why))
    }
}
