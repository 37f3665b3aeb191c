//! TS 29.305 8.1. An MME or a VLR asks for one vector. An SGSN asks for three, which take more than one message.

use diameter::s6a::{
    Aia, Air, AuthenticationInfo, EutranVector, GeranVector, RequestedAuthenticationInfo, UtranVector,
};
use diameter::{Command, Secret};
use ss7::sccp::Ssn;

use super::{Body, Case, Checked, Operation, Parameter, Procedure, derive_key, imsi};
use crate::asn1::*;
use crate::world::visited;

pub static AUTHENTICATION: Procedure = Procedure {
    name: "authentication",
    header: Air::REQUEST,
    request: air,
    answer: aia,
    operation: Operation::v3(56, 14, Ssn::HLR),
    argument,
    result: Some(result),
    companion: None,
};

fn vectors_wanted(case: Case) -> u8 {
    if case.on_lte() || case.has_vlr() { 1 } else { 3 }
}

/// The parts of a vector of any generation.
#[derive(Clone, Copy)]
struct Vector {
    item: u32,
    rand: [u8; 16],
    xres: [u8; 8],
    autn: [u8; 16],
    /// KASME, or CK and IK, or Kc.
    keys: [u8; 32],
}

impl Vector {
    fn all(case: Case) -> impl Iterator<Item = Self> {
        (1..=vectors_wanted(case).into()).map(move |item| {
            let (of, purpose) = (case.subscriber, item << 8);
            let mut autn = of.octets(purpose);
            // The AMF's separation bit (TS 33.102 annex H).
            autn[6] = u8::from(case.on_lte()) << 7;
            Self {
                item,
                rand: of.octets(purpose + 1),
                xres: of.octets(purpose + 2),
                autn,
                keys: of.octets(purpose + 3),
            }
        })
    }

    fn key<const N: usize>(&self, at: usize) -> rasn::types::FixedOctetString<N> {
        std::array::from_fn(|octet| self.keys[at + octet]).into()
    }

    /// TS 33.401 A.2.
    fn with_derived_kasme(self) -> Self {
        Self { keys: derive_key(&self.keys, 0x10, &visited::PLMN.0, &self.autn), ..self }
    }
}

fn air(case: Case, body: Body<'_>) -> Checked {
    let wanted = RequestedAuthenticationInfo {
        number_of_requested_vectors: Some(vectors_wanted(case).into()),
        immediate_response_preferred: Some(1),
        resynchronization_info: None,
    };
    body.is(Air {
        user_name: case.subscriber.imsi(),
        requested_eutran_authentication_info: case.on_lte().then_some(wanted),
        requested_utran_geran_authentication_info: (!case.on_lte()).then_some(wanted),
        visited_plmn_id: visited::PLMN,
        ..Air::EMPTY
    })
}

fn aia(case: Case, body: Body<'_>) -> Checked {
    let (arena, derives) = (body.arena, case.pre_release_8() && case.on_lte());
    let vectors = Vector::all(case).map(|vector| if derives { vector.with_derived_kasme() } else { vector });
    let vectors = vectors.map(|vector| &*arena.put(vector));
    let mut info = AuthenticationInfo::EMPTY;
    if case.on_lte() {
        info.eutran_vectors = arena.collect(vectors.map(|vector| EutranVector {
            item_number: Some(vector.item),
            rand: Secret(&vector.rand),
            xres: Secret(&vector.xres),
            autn: Secret(&vector.autn),
            kasme: Secret(&vector.keys),
        }));
    } else if case.triplets_only() {
        info.geran_vectors = arena.collect(vectors.map(|vector| GeranVector {
            item_number: Some(vector.item),
            rand: Secret(&vector.rand),
            sres: Secret(&vector.keys[8..12]),
            kc: Secret(&vector.keys[..8]),
        }));
    } else {
        info.utran_vectors = arena.collect(vectors.map(|vector| UtranVector {
            item_number: Some(vector.item),
            rand: Secret(&vector.rand),
            xres: Secret(&vector.xres),
            autn: Secret(&vector.autn),
            confidentiality_key: Secret(&vector.keys[..16]),
            integrity_key: Secret(&vector.keys[16..]),
        }));
    }
    body.carries(Aia { authentication_info: Some(info), ..Aia::EMPTY }, |aia| {
        let info = aia.authentication_info.unwrap_or_default();
        (
            arena.collect(info.eutran_vectors.iter().map(|&it| EutranVector { item_number: None, ..it })),
            arena.collect(info.utran_vectors.iter().map(|&it| UtranVector { item_number: None, ..it })),
            arena.collect(info.geran_vectors.iter().map(|&it| GeranVector { item_number: None, ..it })),
        )
    })
}

fn argument(case: Case, parameter: Parameter<'_>) -> Checked {
    const VLR: u8 = 0;
    const SGSN: u8 = 1;
    const MME: u8 = 16;
    if case.triplets_only() {
        return parameter.is(imsi(case));
    }
    parameter.is(SendAuthenticationInfoArg {
        imsi: imsi(case),
        number_of_requested_vectors: vectors_wanted(case),
        immediate_response_preferred: flag(true),
        requesting_node_type: match case.on_lte() && !case.pre_release_8() {
            true => MME,
            false if case.has_vlr() => VLR,
            false => SGSN,
        },
        requesting_plmn_id: visited::PLMN.0.into(),
    })
}

fn result(case: Case, parameter: Parameter<'_>) -> Checked {
    let triplet = |v: Vector| AuthenticationTriplet { rand: v.rand.into(), sres: v.key(8), kc: v.key(0) };
    let eps = |v: Vector| EpcAv { rand: v.rand.into(), xres: v.xres.into(), autn: v.autn.into(), kasme: v.keys.into() };
    let quintuplet = |v: Vector| AuthenticationQuintuplet {
        rand: v.rand.into(),
        xres: v.xres.into(),
        ck: v.key(0),
        ik: v.key(16),
        autn: v.autn.into(),
    };
    if case.triplets_only() {
        return parameter.is(Vector::all(case).map(triplet).collect::<Vec<_>>());
    }
    // A gateway may pass on fewer than the HSS gave.
    let parts = |v: Vector| [&v.rand[..], &v.xres, &v.keys[..16], &v.keys[16..], &v.autn].map(<[u8]>::to_vec);
    parameter.holds("the first quintuplet", Vector::all(case).take(1).flat_map(parts))?;
    let for_eps = case.on_lte() && !case.pre_release_8();
    let res = SendAuthenticationInfoRes {
        quintuplet_list: (!for_eps).then(|| Vector::all(case).map(quintuplet).collect()),
        eps_authentication_set_list: for_eps.then(|| Vector::all(case).map(eps).collect()),
    };
    parameter.comes_in_parts(res, |whole, part| {
        whole.quintuplet_list.get_or_insert_default().extend(part.quintuplet_list.unwrap_or_default());
        super::same("a later round's list of EPS vectors", part.eps_authentication_set_list, None)
    })
}
