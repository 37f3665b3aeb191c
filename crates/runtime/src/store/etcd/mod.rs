//! Assignments in etcd, by way of its JSON gateway.

mod client;
mod files;
mod registry;

use std::path::PathBuf;
use std::time::Duration;

use engine::StoreError;
use ureq::http::Uri;

pub use self::files::BadFile;
pub(super) use self::registry::{Listing, Registry};

#[derive(Clone, Debug)]
pub struct Settings {
    /// As [`endpoint`] gives them.
    pub endpoints: Vec<String>,
    /// It ends with a slash. Default: `/iwf/`.
    pub prefix: String,
    /// The wait for one endpoint. Default: 2 s, which outlasts an election with etcd's own defaults.
    pub timeout: Duration,
    pub authorities: Option<PathBuf>,
    /// The files of the gateway's chain and of its key.
    pub certificate: Option<(PathBuf, PathBuf)>,
    /// A name, and the file of its password.
    pub user: Option<(String, PathBuf)>,
}

impl Settings {
    pub fn new(endpoints: Vec<String>) -> Self {
        let (prefix, timeout) = ("/iwf/".into(), Duration::from_secs(2));
        Self { endpoints, prefix, timeout, authorities: None, certificate: None, user: None }
    }
}

/// A member's URL in its plain form.
pub fn endpoint(url: &str) -> Result<String, String> {
    if url.contains('@') {
        return Err("credentials go in user and password_file".into());
    }
    let plain = url.parse::<Uri>().ok().and_then(|uri| {
        let scheme = uri.scheme_str().filter(|scheme| ["http", "https"].contains(scheme))?;
        let authority = uri.authority().filter(|it| it.port().is_some() && !it.host().is_empty())?;
        let has_more = uri.path() != "/" || uri.query().is_some();
        (!has_more).then(|| format!("{scheme}://{authority}"))
    });
    plain.ok_or_else(|| "it should be http:// or https://, a host and a port, such as \"http://192.0.2.5:2379\"".into())
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Error {
    /// It may pass by itself.
    #[error("cannot use etcd: {0}")]
    Unavailable(String),
    /// What is stored needs the operator.
    #[error("{0}")]
    Contents(String),
}

impl From<Error> for StoreError {
    fn from(error: Error) -> Self {
        Self(error.to_string())
    }
}
