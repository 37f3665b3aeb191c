//! `[identities]`: the pool, and where its numbers are recorded.

use std::path::PathBuf;

use engine::Settings;
use toml::de::DeValue;

use super::section::Section;
use super::values::{Value, text};
use crate::store::etcd::{self, BadFile};

const MAX_ENDPOINTS: usize = 16;

pub fn read(mut section: Section<'_>, settings: &mut Settings) -> (Option<PathBuf>, Option<etcd::Settings>) {
    settings.number_pools = section.list("pool");
    let (store, shared, own) = (path(&mut section, "store"), section.section("etcd"), settings.global_title);
    if settings.number_pools.iter().any(|pool| pool.contains(own)) {
        section.conflict("pool", format!("the pool includes {own}, the global_title of [node]. Leave that number out"));
    } else if store.is_none() && !settings.number_pools.is_empty() {
        section
            .conflict("pool", "a pool's numbers must outlive a restart. Add a line such as store = \"identities.db\"");
    } else if shared.is_present() && settings.number_pools.is_empty() {
        section.conflict("etcd", "etcd is for sharing a pool. Add pool and store to [identities]");
    }
    (store, shared.is_present().then(|| read_etcd(shared)))
}

fn path(section: &mut Section<'_>, key: &'static str) -> Option<PathBuf> {
    section.get::<String>(key).map(|path| section.resolve(&path))
}

fn read_etcd(mut section: Section<'_>) -> etcd::Settings {
    let mut settings = etcd::Settings::new(section.list_with("endpoints", |value| etcd::endpoint(text(value)?)));
    if !(1..=MAX_ENDPOINTS).contains(&settings.endpoints.len()) {
        let example = "such as endpoints = [\"http://192.0.2.5:2379\"]";
        section
            .conflict("endpoints", format!("[identities.etcd] needs from 1 to {MAX_ENDPOINTS} endpoints, {example}"));
    }
    section.set_with("prefix", &mut settings.prefix, prefix);
    section.set("timeout", &mut settings.timeout);
    let [authorities, certificate, key, password_file] =
        ["authorities", "certificate", "key", "password_file"].map(|key| path(&mut section, key));
    (settings.authorities, settings.certificate) = (authorities, certificate.zip(key));
    settings.user = section.get("user").zip(password_file);

    let needs = [("certificate", "key"), ("key", "certificate"), ("certificate", "authorities")];
    for (one, other) in needs.into_iter().chain([("user", "password_file"), ("password_file", "user")]) {
        if section.has(one) && !section.has(other) {
            section.conflict(one, format!("{one} needs {other}"));
        }
    }
    // A slip must not send in the clear what was meant for TLS.
    if settings.endpoints.iter().any(|url| url.starts_with("https:") != settings.authorities.is_some()) {
        section.conflict("endpoints", "either every endpoint is https:// and there are authorities, or neither");
    }
    if let Err(BadFile { key, why }) = settings.check_files() {
        section.conflict(key, why);
    }
    settings
}

/// With a last slash, so that it is not the start of a neighbour's.
fn prefix(value: &DeValue<'_>) -> Result<String, String> {
    Ok(format!("{}/", String::read(value)?.trim_end_matches('/')))
}
