//! The parts of a gateway's configuration, for a file of another kind that has the same keys.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use super::section::{Document, Section};
use super::{Dataplane, Driver, Log, Mistakes, dataplane, diameter, m3ua, values};
use crate::driver::tls;

/// Gives the file's root to `read`. Any key that it does not ask for is a mistake.
pub fn load<T>(path: &Path, read: impl FnOnce(Section<'_>) -> T) -> Result<T, Mistakes> {
    let (text, _) = Document::text_of(path)?;
    let document = Document::parse(path, &text)?;
    let value = read(document.root());
    document.finish().map(|()| value)
}

impl Section<'_> {
    pub fn parsed<T: FromStr<Err: Display>>(&mut self, key: &'static str) -> Option<T> {
        self.get_with(key, |value| values::text(value)?.parse().map_err(|why: T::Err| why.to_string()))
    }

    /// Of the root: `[dataplane]`, `[sctp]` and `[tcp]`.
    pub fn dataplane(&mut self) -> Dataplane {
        dataplane::read(self)
    }

    /// Of the root.
    pub fn log(&mut self) -> Log {
        Log::read(self.section("log"))
    }

    /// Of a node: its `host` and `realm`, and the table `diameter` within it.
    pub fn diameter(&mut self, driver: &Driver) -> (::diameter::peer::Settings, Option<tls::Settings>) {
        diameter::read(&mut self.section("diameter"), self, driver)
    }

    /// Of a node: its `point_code`, and the table `m3ua` within it.
    pub fn m3ua(&mut self, driver: &Driver) -> ss7::m3ua::Settings {
        m3ua::read(self.section("m3ua"), self, driver, &[])
    }
}
