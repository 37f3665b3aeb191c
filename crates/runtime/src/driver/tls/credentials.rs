use std::net::IpAddr;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{Resumption, verify_server_cert_signed_by_trust_anchor};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::{NoServerSessionStorage, ParsedCertificate, WebPkiClientVerifier};
use rustls::{
    ClientConfig, ClientConnection, Connection, DigitallySignedStruct, RootCertStore, ServerConfig, ServerConnection,
    SignatureScheme,
};

/// Our certificate and key, and the authorities that vouch for peers. Both ends of a connection show a certificate
/// (RFC 6733 13.1), every time: no session is resumed.
#[derive(Clone)]
pub struct Credentials {
    client: Arc<ClientConfig>,
    server: Arc<ServerConfig>,
    /// The chain and the authorities, as they were given. The chain stands for the key too.
    public: Arc<[Vec<u8>; 2]>,
}

impl PartialEq for Credentials {
    fn eq(&self, other: &Self) -> bool {
        self.public == other.public
    }
}

/// Which part of the credentials cannot be used, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadCredentials {
    #[error("the certificate cannot be used: {0}")]
    Certificate(String),
    /// It quotes nothing of the file, which may be a secret.
    #[error("the key is not an unencrypted private key in PEM")]
    Key,
    #[error("the key and the certificate cannot be used together: {0}")]
    Pair(String),
    #[error("the authorities cannot be used: {0}")]
    Authorities(String),
}

impl BadCredentials {
    /// The part at fault, as the configuration calls it.
    pub fn part(&self) -> &'static str {
        match self {
            Self::Certificate(_) => "certificate",
            Self::Key | Self::Pair(_) => "key",
            Self::Authorities(_) => "authorities",
        }
    }
}

impl Credentials {
    /// From the contents of three PEM files. `chain` has our own certificate first.
    pub fn from_pem(chain: &[u8], key: &[u8], authorities: &[u8]) -> Result<Self, BadCredentials> {
        let public = Arc::new([chain.to_vec(), authorities.to_vec()]);
        let bad_authorities = |why: &dyn ToString| BadCredentials::Authorities(why.to_string());
        let chain = certificates(chain).map_err(BadCredentials::Certificate)?;
        let key = PrivateKeyDer::from_pem_slice(key).map_err(|_| BadCredentials::Key)?;
        let mut roots = RootCertStore::empty();
        for authority in certificates(authorities).map_err(BadCredentials::Authorities)? {
            roots.add(authority).map_err(|why| bad_authorities(&why))?;
        }
        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but it builds with a C compiler alone")]
        let (roots, provider) = (Arc::new(roots), Arc::new(crypto::ring::default_provider()));
        let clients = WebPkiClientVerifier::builder_with_provider(roots.clone(), provider.clone());
        let clients = clients.build().map_err(|why| bad_authorities(&why))?;
        let servers = Arc::new(AnyName { roots, algorithms: provider.signature_verification_algorithms });

        let configure = || {
            let mut server = ServerConfig::builder_with_provider(provider.clone())
                .with_safe_default_protocol_versions()?
                .with_client_cert_verifier(clients)
                .with_single_cert(chain.clone(), key.clone_key())?;
            (server.session_storage, server.send_tls13_tickets) = (Arc::new(NoServerSessionStorage {}), 0);
            let mut client = ClientConfig::builder_with_provider(provider)
                .with_safe_default_protocol_versions()?
                .dangerous()
                .with_custom_certificate_verifier(servers)
                .with_client_auth_cert(chain, key)?;
            client.resumption = Resumption::disabled();
            Ok(Self { public, client: Arc::new(client), server: Arc::new(server) })
        };
        configure().map_err(|why: rustls::Error| BadCredentials::Pair(why.to_string()))
    }

    pub(super) fn client(&self, remote: IpAddr) -> Result<Connection, rustls::Error> {
        ClientConnection::new(self.client.clone(), remote.into()).map(Connection::from)
    }

    pub(super) fn server(&self) -> Result<Connection, rustls::Error> {
        ServerConnection::new(self.server.clone()).map(Connection::from)
    }
}

impl std::fmt::Debug for Credentials {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Credentials").finish_non_exhaustive()
    }
}

fn certificates(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, String> {
    match CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>() {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err("there is no PEM section CERTIFICATE".into()),
        Err(_) => Err("a PEM section is damaged".into()),
    }
}

/// Checks a server's chain, but not its name. An endpoint is an address; the name is the one that the peer gives later,
/// which the application checks with [`transport::Transport::certified`], as it does a client's.
#[derive(Debug)]
struct AnyName {
    roots: Arc<RootCertStore>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for AnyName {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        _name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let own = ParsedCertificate::try_from(own)?;
        verify_server_cert_signed_by_trust_anchor(&own, &self.roots, intermediates, now, self.algorithms.all)?;
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
