//! MAR and MAA, and sendAuthenticationInfo.

use diameter::cx::{AuthenticationMethod as Method, Maa, Mar, SipAuthDataItem};
use diameter::{ApplicationId, Secret, avp};
use map::{
    AuthenticationQuintuplet, AuthenticationSetList, AuthenticationTriplet, RequestingNodeType,
    SendAuthenticationInfoArg, SendAuthenticationInfoRes,
};
use wire::{Imsi, PlmnId};

use crate::authentication::{MAX_VECTORS, keys, resynchronisation_info};
use crate::{Context, Dropped, Unmappable};

/// The longest access network identity (TS 24.302 8.1.1.1).
const MAX_ANID: usize = 253;

/// How the subscriber is to be authenticated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    DigestAka,
    EapSim,
    EapAka,
    EapAkaPrime,
}

impl Scheme {
    /// Its SIP-Authentication-Scheme.
    pub const fn name(self) -> &'static str {
        match self {
            Self::DigestAka => "Digest-AKAv1-MD5",
            Self::EapSim => "EAP-SIM",
            Self::EapAka => "EAP-AKA",
            Self::EapAkaPrime => "EAP-AKA'",
        }
    }

    /// A BSF need not name its scheme, and Wx names it by Authentication-Method.
    fn of(item: &SipAuthDataItem<'_>, application: ApplicationId) -> Result<Self, Unmappable> {
        let is_zh = application == ApplicationId::ZH;
        let known: &[_] = if is_zh { &[Self::DigestAka] } else { &[Self::EapSim, Self::EapAka, Self::EapAkaPrime] };
        let scheme = match (item.sip_authentication_scheme, item.authentication_method) {
            (Some(name), _) => known.iter().copied().find(|scheme| scheme.name().eq_ignore_ascii_case(name)),
            (None, _) if is_zh => Some(Self::DigestAka),
            (None, Some(Method::WLAN_EAP_SIM)) => Some(Self::EapSim),
            (None, Some(Method::WLAN_EAP_AKA)) => Some(Self::EapAka),
            (None, Some(_)) => None,
            (None, None) if application == ApplicationId::WX => {
                return Err(Unmappable::missing(avp::AUTHENTICATION_METHOD));
            }
            (None, None) => return Err(Unmappable::missing(avp::SIP_AUTHENTICATION_SCHEME)),
        };
        scheme.ok_or(Unmappable::SCHEME)
    }
}

/// What a MAR asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wanted {
    pub application: ApplicationId,
    pub scheme: Scheme,
    /// Up to [`MAX_VECTORS`]. An answer on Zh holds one.
    pub vectors: u8,
}

impl Wanted {
    pub fn of(mar: &Mar<'_>, application: ApplicationId) -> Result<Self, Unmappable> {
        let scheme = Scheme::of(&mar.sip_auth_data_item.unwrap_or_default(), application)?;
        match (scheme, mar.anid.map(str::len)) {
            (Scheme::EapAkaPrime, None) => return Err(Unmappable::missing(avp::ANID)),
            (Scheme::EapAkaPrime, Some(len)) if !(1..=MAX_ANID).contains(&len) => {
                return Err(Unmappable::invalid(avp::ANID));
            }
            _ => {}
        }
        let most = if scheme == Scheme::DigestAka { 1 } else { MAX_VECTORS };
        Ok(Self { application, scheme, vectors: mar.sip_number_auth_items.unwrap_or(1).clamp(1, most.into()) as u8 })
    }

    /// Versions 1 and 2 have only triplets.
    pub fn may_fall_back(&self) -> bool {
        self.scheme == Scheme::EapSim
    }

    fn item(&self, number: u32) -> SipAuthDataItem<'static> {
        let is_wx = self.application == ApplicationId::WX;
        let method = match self.scheme {
            Scheme::EapSim if is_wx => Some(Method::WLAN_EAP_SIM),
            Scheme::EapAka if is_wx => Some(Method::WLAN_EAP_AKA),
            _ => None,
        };
        SipAuthDataItem {
            sip_item_number: (self.scheme != Scheme::DigestAka).then_some(number),
            sip_authentication_scheme: method.is_none().then_some(self.scheme.name()),
            authentication_method: method,
            ..Default::default()
        }
    }
}

/// MAR to SendAuthenticationInfoArg (v3).
pub fn send_authentication_info_arg<'a>(
    imsi: Imsi,
    mar: &Mar<'a>,
    wanted: &Wanted,
    requesting_plmn: Option<PlmnId>,
) -> Result<SendAuthenticationInfoArg<'a>, Unmappable> {
    let resynchronisation = mar.sip_auth_data_item.and_then(|item| item.sip_authorization);
    let split = |info| resynchronisation_info(info).ok_or_else(|| Unmappable::invalid(avp::SIP_AUTHORIZATION));
    Ok(SendAuthenticationInfoArg {
        imsi,
        number_of_requested_vectors: wanted.vectors,
        resynchronisation_info: resynchronisation.map(split).transpose()?,
        requesting_node_type: Some(match wanted.scheme {
            Scheme::DigestAka => RequestingNodeType::BSF,
            _ => RequestingNodeType::WLAN_AAA_SERVER,
        }),
        requesting_plmn_id: requesting_plmn,
        ..Default::default()
    })
}

/// SendAuthenticationInfoRes to MAA, or `None` if it has no vector that can be used. `anid` is the request's.
pub fn maa<'a>(
    res: &SendAuthenticationInfoRes<'a>,
    wanted: &Wanted,
    anid: &str,
    cx: &'a Context,
) -> Result<Option<Maa<'a>>, Unmappable> {
    let mut items = cx.arena.list(wanted.vectors.into());
    let mut add = |fill: &dyn Fn(SipAuthDataItem<'a>) -> SipAuthDataItem<'a>| match items.len() {
        count if count < wanted.vectors.into() => items.push(fill(wanted.item(count as u32 + 1))),
        _ => cx.count(Dropped::SurplusVectors),
    };
    match (res.authentication_set_list, wanted.scheme) {
        (None, _) => {}
        (Some(AuthenticationSetList::TripletList(list)), Scheme::EapSim) => {
            list.iter().for_each(|triplet| add(&|item| with_triplet(item, triplet, cx)));
        }
        (Some(AuthenticationSetList::TripletList(_)), _) => return Err(Unmappable::SCHEME),
        (Some(AuthenticationSetList::QuintupletList(list)), scheme) => {
            for quintuplet in list {
                match scheme {
                    Scheme::EapSim => add(&|item| with_triplet(item, &keys::triplet(quintuplet, cx), cx)),
                    Scheme::DigestAka | Scheme::EapAka => add(&|item| with_quintuplet(item, quintuplet, cx)),
                    Scheme::EapAkaPrime if keys::has_separation_bit(quintuplet.autn.0) => {
                        add(&|item| with_quintuplet(item, &bound_to(anid, quintuplet, cx), cx));
                    }
                    // The UE would refuse it (RFC 5448 3.3).
                    Scheme::EapAkaPrime => cx.count(Dropped::QuintupletWithoutSeparationBit),
                }
            }
        }
    }
    Ok(ber::non_empty(items.into_bump_slice()).map(|items| Maa {
        sip_number_auth_items: (wanted.scheme != Scheme::DigestAka).then_some(items.len() as u32),
        sip_auth_data_items: items,
    }))
}

fn bound_to<'a>(
    anid: &str,
    quintuplet: &AuthenticationQuintuplet<'a>,
    cx: &'a Context,
) -> AuthenticationQuintuplet<'a> {
    let [ck, ik] = &*cx.arena.put(keys::ck_ik_prime(quintuplet.ck.0, quintuplet.ik.0, quintuplet.autn.0, anid));
    AuthenticationQuintuplet { ck: ber::Secret(ck), ik: ber::Secret(ik), ..*quintuplet }
}

fn with_quintuplet<'a>(
    item: SipAuthDataItem<'a>,
    quintuplet: &AuthenticationQuintuplet<'a>,
    cx: &'a Context,
) -> SipAuthDataItem<'a> {
    SipAuthDataItem {
        sip_authenticate: Some(joined(quintuplet.rand.0, quintuplet.autn.0, cx)),
        sip_authorization: Some(Secret(quintuplet.xres.0.octets())),
        confidentiality_key: Some(Secret(quintuplet.ck.0)),
        integrity_key: Some(Secret(quintuplet.ik.0)),
        ..item
    }
}

fn with_triplet<'a>(
    item: SipAuthDataItem<'a>,
    triplet: &AuthenticationTriplet<'a>,
    cx: &'a Context,
) -> SipAuthDataItem<'a> {
    SipAuthDataItem {
        authentication_information_sim: Some(joined(triplet.rand.0, triplet.kc.0, cx)),
        authorization_information_sim: Some(Secret(triplet.sres.0)),
        ..item
    }
}

fn joined<'a>(first: &[u8], second: &[u8], cx: &'a Context) -> Secret<'a> {
    Secret(cx.arena.collect(first.iter().chain(second).copied()))
}
