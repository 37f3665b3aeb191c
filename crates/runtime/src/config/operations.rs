//! `[control]` and `[metrics]`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use super::mistake::Mistake;
use super::section::{Document, Section};

/// How an operator reaches the running gateway.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operations {
    /// Without one, the control socket is named after the configuration file.
    pub socket: Option<PathBuf>,
    pub metrics: Option<SocketAddr>,
}

impl Operations {
    pub(super) fn read(root: &mut Section<'_>) -> Self {
        Self { socket: socket(root), metrics: root.section("metrics").get("listen") }
    }

    /// The socket that a file names, whatever mistakes its other keys have.
    pub fn socket_in(path: &Path) -> Result<Option<PathBuf>, Mistake> {
        let (text, _) = Document::text_of(path)?;
        let document = Document::parse(path, &text)?;
        Ok(socket(&mut document.root()))
    }
}

fn socket(root: &mut Section<'_>) -> Option<PathBuf> {
    let mut section = root.section("control");
    section.get::<String>("socket").map(|socket| section.resolve(&socket))
}
