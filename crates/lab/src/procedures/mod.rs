//! The procedures. A new one is a [`Procedure`] with its four messages, and a row in a mix of [`scripts`].

mod authentication;
mod form;
mod mobility;
mod procedure;
pub mod profile;
mod scripts;
mod servers;
mod sms;
mod subscriber_data;
mod trace;
mod update;
pub mod vlr;

pub use authentication::AUTHENTICATION;
use diameter::VendorId;
use diameter::s6a::{FeatureList1, SupportedFeatures, TerminalInformation};
pub use form::{Body, BodyForm, Case, Checked, Parameter, ParameterForm, same};
use hmac::{Hmac, Mac};
pub use procedure::{Download, Operation, Procedure};
pub use scripts::Scripts;
use sha2::Sha256;
pub use subscriber_data::INSERT;
pub use update::skips_data;
use wire::{Arena, Digits};

use crate::asn1::{self, Bits};

const fn feature_list(list: FeatureList1) -> [SupportedFeatures; 1] {
    [SupportedFeatures { vendor_id: VendorId::TGPP, feature_list_id: 1, feature_list: list.0 }]
}

/// What the serving node supports: barring of all APNs, regional subscription and trace.
const FEATURES: &[SupportedFeatures] =
    &feature_list(FeatureList1(FeatureList1::ODB_ALL_APN.0 | FeatureList1::REG_SUB.0 | FeatureList1::TRACE.0));

fn map_features(trace: bool) -> Bits {
    Bits::new(26, if trace { &[0, 9, 10] } else { &[0, 9] })
}

/// TS 33.220 B.2, for a key that is bound to a `network` and to the SQN ⊕ AK at the start of `autn`.
fn derive_key(key: &[u8], function: u8, network: &[u8], autn: &[u8]) -> [u8; 32] {
    let mut hmac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes any key");
    [&[function], network, &[0, network.len() as u8], &autn[..6], &[0, 6]].iter().for_each(|part| hmac.update(part));
    hmac.finalize().into_bytes().into()
}

fn imsi(case: Case) -> asn1::Imsi {
    asn1::tbcd(*case.subscriber.imsi())
}

fn text(digits: Digits, arena: &Arena) -> &str {
    str::from_utf8(arena.copy(&digits.ascii())).unwrap_or_default()
}

fn terminal(case: Case, arena: &Arena) -> TerminalInformation<'_> {
    let (imei, version) = text(case.subscriber.imeisv(), arena).split_at(14);
    TerminalInformation { imei: Some(imei), meid: None, software_version: Some(version) }
}
