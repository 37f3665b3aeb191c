//! The certificates and the password for etcd.

use std::path::Path;
use std::sync::Arc;

use rustls::RootCertStore;
use ureq::tls::{Certificate, ClientCert, PemItem, PrivateKey, RootCerts, TlsConfig};

use super::Settings;
use crate::driver::tls::{BadCredentials, Credentials};

/// Why the file that a key of the configuration names cannot be used. It quotes nothing of the file.
#[derive(Debug, thiserror::Error)]
#[error("{why}")]
pub struct BadFile {
    pub key: &'static str,
    pub why: String,
}

impl Settings {
    pub fn check_files(&self) -> Result<(), BadFile> {
        self.tls()?;
        self.login().map(drop)
    }

    pub(super) fn tls(&self) -> Result<TlsConfig, BadFile> {
        let authorities = self.authorities.as_deref().map(|path| read("authorities", path)).transpose()?;
        let mut tls = TlsConfig::builder();
        if let Some(authorities) = &authorities {
            let roots = certificates(authorities);
            if RootCertStore::empty().add_parsable_certificates(roots.iter().map(|root| root.der().into())).0 == 0 {
                return Err(BadFile { key: "authorities", why: "the authorities have no certificate in PEM".into() });
            }
            tls = tls.root_certs(RootCerts::new_with_certs(&roots));
        }
        if let Some(((chain, key), authorities)) = self.certificate.as_ref().zip(authorities) {
            let (chain, key) = (read("certificate", chain)?, read("key", key)?);
            // ureq would panic at a pair that rustls refuses.
            let key = Credentials::from_pem(&chain, &key, &authorities)
                .and_then(|_| PrivateKey::from_pem(&key).map_err(|_| BadCredentials::Key))
                .map_err(|why| BadFile { key: why.part(), why: why.to_string() })?;
            tls = tls.client_cert(Some(ClientCert::new_with_certs(&certificates(&chain), key)));
        }
        #[allow(deprecated, reason = "the provider of Diameter's TLS")]
        Ok(tls.unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider())).build())
    }

    /// The user's name and password.
    pub(super) fn login(&self) -> Result<Option<(&str, String)>, BadFile> {
        let Some((name, path)) = &self.user else { return Ok(None) };
        let password = read("password_file", path)?;
        Ok(Some((name, String::from_utf8_lossy(&password).trim_end_matches(['\r', '\n']).into())))
    }
}

fn read(key: &'static str, path: &Path) -> Result<Vec<u8>, BadFile> {
    crate::config::read_octets(path)
        .map_err(|why| BadFile { key, why: format!("cannot read {}: {why}", path.display()) })
}

fn certificates(pem: &[u8]) -> Vec<Certificate<'static>> {
    let certificate = |item| if let PemItem::Certificate(found) = item { Some(found) } else { None };
    ureq::tls::parse_pem(pem).map_while(Result::ok).filter_map(certificate).collect()
}
