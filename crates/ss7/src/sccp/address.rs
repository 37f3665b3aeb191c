//! Called and calling party addresses (Q.713 3.4, T1.112.3 3.4).

use std::fmt;

use wire::{Digits, Inline, Malformed};

use crate::codes::codes;
use crate::{PointCode, Variant};

/// The address indicator's two lowest bits. ANSI gives them the opposite meanings.
const ITU_POINT_CODE: u8 = 0x01;
const ITU_SSN: u8 = 0x02;
const ROUTE_ON_SSN: u8 = 0x40;
/// In an ANSI network, an address without this bit is laid out as ITU's.
const NATIONAL: u8 = 0x80;
/// The indicator of a subsystem number and a title of form 4, which nearly every address has.
const USUAL: u8 = 4 << 2 | ITU_SSN;
/// The most octets before a global title.
const LONGEST_START: usize = 5;
const ODD: u8 = 0x80;
const BCD_ODD: u8 = 1;
const BCD_EVEN: u8 = 2;

codes! {
    /// A subsystem number (Q.713 3.4.2.2, TS 23.003 8).
    pub struct Ssn(u8) {
        UNKNOWN = 0 "not known",
        MANAGEMENT = 1 "SCCP management",
        HLR = 6 "HLR",
        VLR = 7 "VLR",
        MSC = 8 "MSC",
        EIR = 9 "EIR",
        AUC = 10 "AuC",
        RANAP = 142 "RANAP",
        GMLC = 145 "GMLC",
        CAP = 146 "CAP",
        GSM_SCF = 147 "gsmSCF",
        SGSN = 149 "SGSN",
        GGSN = 150 "GGSN",
    }
}

codes! {
    /// Q.713 3.4.2.3.3
    pub struct NumberingPlan(u8) {
        UNKNOWN = 0 "unknown",
        E164 = 1 "E.164",
        GENERIC = 2 "generic",
        X121 = 3 "X.121",
        F69 = 4 "F.69",
        E210 = 5 "E.210",
        E212 = 6 "E.212",
        E214 = 7 "E.214",
        PRIVATE = 14 "private",
    }
}

codes! {
    /// Q.713 3.4.2.3.1
    pub struct NatureOfAddress(u8) {
        UNKNOWN = 0 "unknown",
        SUBSCRIBER = 1 "subscriber number",
        NATIONAL = 3 "national significant number",
        INTERNATIONAL = 4 "international number",
    }
}

/// What the next node routes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    GlobalTitle,
    Ssn,
}

/// What a global title says about its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TitleForm {
    /// ITU's form 1.
    Nature(NatureOfAddress),
    /// Form 2: a translation type. It does not tell an odd count of digits from one that ends in 0.
    Translation(u8),
    /// ITU's form 3, ANSI's form 1.
    Plan(u8, NumberingPlan),
    /// ITU's form 4, which international traffic uses.
    Full(u8, NumberingPlan, NatureOfAddress),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlobalTitle {
    pub form: TitleForm,
    pub digits: Digits,
}

/// An address as it stands in a message. Its parts are read on demand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address<'a> {
    octets: &'a [u8],
    variant: Variant,
}

impl<'a> Address<'a> {
    /// Checks that the point code and subsystem number that the indicator announces are there.
    #[inline]
    pub fn parse(octets: &'a [u8], variant: Variant, field: &'static str) -> Result<Self, Malformed> {
        let address = Self { octets, variant };
        if octets.len() < LONGEST_START && octets.len() < address.title_start() {
            return Err(Malformed::at(octets, field, "is shorter than its indicator says"));
        }
        Ok(address)
    }

    /// For octets that [`Address::parse`] has passed before.
    pub(super) fn known(octets: &'a [u8], variant: Variant) -> Self {
        Self { octets, variant }
    }

    #[inline]
    pub fn octets(&self) -> &'a [u8] {
        self.octets
    }

    /// The variant of the network that the address came from, or is made for.
    #[inline]
    pub fn variant(&self) -> Variant {
        self.variant
    }

    #[inline]
    fn indicator(&self) -> u8 {
        self.octets.first().copied().unwrap_or_default()
    }

    #[inline]
    fn layout(&self) -> Variant {
        if self.indicator() & NATIONAL == 0 { Variant::Itu } else { self.variant }
    }

    /// The octets that the point code and the subsystem number take.
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        let [first, second] = [ITU_POINT_CODE, ITU_SSN].map(|bit| usize::from(self.indicator() & bit != 0));
        match self.layout() {
            Variant::Itu => (first * Variant::Itu.point_code_len(), second),
            Variant::Ansi => (second * Variant::Ansi.point_code_len(), first),
        }
    }

    #[inline]
    fn title_start(&self) -> usize {
        let (point_code, ssn) = self.lengths();
        1 + point_code + ssn
    }

    #[inline]
    pub fn routing(&self) -> Routing {
        if self.indicator() & ROUTE_ON_SSN == 0 { Routing::GlobalTitle } else { Routing::Ssn }
    }

    #[inline(always)]
    pub fn ssn(&self) -> Option<Ssn> {
        if let [USUAL, ssn, ..] = *self.octets { Some(Ssn(ssn)) } else { self.any_ssn() }
    }

    fn any_ssn(self) -> Option<Ssn> {
        let (point_code, 1) = self.lengths() else { return None };
        self.octets.get(if self.layout() == Variant::Itu { 1 + point_code } else { 1 }).copied().map(Ssn)
    }

    #[inline]
    pub fn point_code(&self) -> Option<PointCode> {
        let (length @ 1.., ssn) = self.lengths() else { return None };
        let start = if self.layout() == Variant::Itu { 1 } else { 1 + ssn };
        Some(PointCode::read(self.octets.get(start..start + length)?, self.layout()))
    }

    /// Whether the indicator announces a global title, which may not be one that can be read.
    #[inline]
    pub fn has_title(&self) -> bool {
        self.indicator() >> 2 & 0xf != 0
    }

    /// The whole global title, whatever its form.
    #[inline]
    pub(super) fn title_octets(&self) -> &'a [u8] {
        self.octets.get(self.title_start()..).unwrap_or_default()
    }

    /// The title's form, its address signals, and whether their count is odd.
    #[inline(always)]
    pub(super) fn split_title(&self) -> Option<(TitleForm, &'a [u8], bool)> {
        let plan = |octet: u8| NumberingPlan(octet >> 4);
        let nature = |octet: u8| NatureOfAddress(octet & !ODD);
        let odd = |octet: u8| octet & 0xf == BCD_ODD;
        let parts = match self.octets {
            [USUAL, _, title @ ..] => (Variant::Itu, 4, title),
            _ => (self.layout(), self.indicator() >> 2 & 0xf, self.title_octets()),
        };
        Some(match parts {
            (Variant::Itu, 4, &[translation, both, kind, ref signals @ ..]) => {
                (TitleForm::Full(translation, plan(both), nature(kind)), signals, odd(both))
            }
            (Variant::Itu, 3, &[translation, both, ref signals @ ..])
            | (Variant::Ansi, 1, &[translation, both, ref signals @ ..]) => {
                (TitleForm::Plan(translation, plan(both)), signals, odd(both))
            }
            (_, 2, &[translation, ref signals @ ..]) => (TitleForm::Translation(translation), signals, false),
            (Variant::Itu, 1, &[kind, ref signals @ ..]) => (TitleForm::Nature(nature(kind)), signals, kind & ODD != 0),
            _ => return None,
        })
    }

    /// The global title, if there is one of a known form with at most 16 decimal digits.
    #[inline(always)]
    pub fn title(&self) -> Option<GlobalTitle> {
        let (form, signals, odd) = self.split_title()?;
        Some(GlobalTitle { form, digits: Digits::from_bcd(signals, odd).ok()? })
    }

    #[inline]
    pub fn digits(&self) -> Option<Digits> {
        self.title().map(|title| title.digits)
    }

    #[inline]
    pub fn numbering_plan(&self) -> Option<NumberingPlan> {
        match self.split_title()?.0 {
            TitleForm::Plan(_, plan) | TitleForm::Full(_, plan, _) => Some(plan),
            TitleForm::Nature(_) | TitleForm::Translation(_) => None,
        }
    }

    /// A copy to keep, unless the address is longer than [`AddressBuf::MAX`].
    #[inline]
    pub fn to_buf(&self) -> Option<AddressBuf> {
        Some(AddressBuf { octets: Inline::new(self.octets)?, variant: self.variant })
    }
}

impl fmt::Debug for Address<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} {:?} {:?}", self.routing(), self.point_code(), self.ssn(), self.title())
    }
}

/// An address by value, in 24 bytes. It goes back on the wire as it came.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct AddressBuf {
    octets: Inline<{ Self::MAX }>,
    variant: Variant,
}

impl AddressBuf {
    /// The most octets: room for every part, and 28 digits.
    pub const MAX: usize = 22;

    /// Any address. ANSI has no nature of address: a title with one is laid out as ITU's, and marked international,
    /// unless it is a [`TitleForm::Full`], which loses it.
    pub fn new(
        variant: Variant,
        routing: Routing,
        point_code: Option<PointCode>,
        ssn: Option<Ssn>,
        title: Option<GlobalTitle>,
    ) -> Self {
        let layout =
            if let Some(GlobalTitle { form: TitleForm::Nature(_), .. }) = title { Variant::Itu } else { variant };
        let (has_point_code, has_ssn) = (u8::from(point_code.is_some()), u8::from(ssn.is_some()));
        let point_code = point_code.into_iter().flat_map(|point_code| point_code.octets(layout));
        let ssn = ssn.map(|ssn| ssn.0);
        let mut octets = smallvec::SmallVec::<[u8; Self::MAX]>::new();
        match layout {
            Variant::Itu => octets.extend([has_ssn << 1 | has_point_code].into_iter().chain(point_code).chain(ssn)),
            Variant::Ansi => {
                octets.extend([NATIONAL | has_point_code << 1 | has_ssn].into_iter().chain(ssn).chain(point_code));
            }
        }
        if routing == Routing::Ssn {
            octets[0] |= ROUTE_ON_SSN;
        }
        if let Some(GlobalTitle { form, digits }) = title {
            let (form, header): (u8, &[u8]) = match (layout, form) {
                (_, TitleForm::Nature(nature)) => (1, &[nature.0 | (digits.len() as u8 & 1) << 7]),
                (_, TitleForm::Translation(translation)) => (2, &[translation]),
                (Variant::Ansi, TitleForm::Plan(translation, plan) | TitleForm::Full(translation, plan, _)) => {
                    (1, &[translation, plan_and_scheme(plan, digits)])
                }
                (_, TitleForm::Plan(translation, plan)) => (3, &[translation, plan_and_scheme(plan, digits)]),
                (_, TitleForm::Full(translation, plan, nature)) => {
                    (4, &[translation, plan_and_scheme(plan, digits), nature.0])
                }
            };
            octets[0] |= form << 2;
            octets.extend_from_slice(header);
            octets.extend_from_slice(&digits.bcd());
        }
        Self { octets: Inline::new(&octets).unwrap_or_default(), variant }
    }

    /// A node by its international number.
    #[inline]
    pub fn e164(variant: Variant, ssn: Ssn, number: Digits) -> Self {
        Self::international(variant, ssn, NumberingPlan::E164, number)
    }

    /// A subscriber's HLR by the mobile global title: the home network's CC and NDC, and then the MSIN.
    #[inline]
    pub fn e214(variant: Variant, ssn: Ssn, title: Digits) -> Self {
        Self::international(variant, ssn, NumberingPlan::E214, title)
    }

    /// An address routed on an international title with translation type 0 (TS 29.002 6.1.3). It is what
    /// [`AddressBuf::new`] makes of that, put together in a register since every dialogue needs one or two.
    #[inline]
    pub fn international(variant: Variant, ssn: Ssn, plan: NumberingPlan, digits: Digits) -> Self {
        let both = plan_and_scheme(plan, digits);
        let (header, start) = match variant {
            Variant::Itu => ([USUAL, ssn.0, 0, both, NatureOfAddress::INTERNATIONAL.0, 0, 0, 0], 5),
            Variant::Ansi => ([NATIONAL | 1 << 2 | 1, ssn.0, 0, both, 0, 0, 0, 0], 4),
        };
        let signals = u128::from(digits.key()) & ((1 << (4 * digits.len())) - 1);
        let mut octets = [0; Self::MAX];
        octets[..16].copy_from_slice(&(u128::from(u64::from_le_bytes(header)) | signals << (8 * start)).to_le_bytes());
        Self { octets: Inline::prefix(octets, start + digits.len().div_ceil(2)), variant }
    }

    /// A subsystem, routed on its number.
    pub fn subsystem(variant: Variant, point_code: Option<PointCode>, ssn: Ssn) -> Self {
        Self::new(variant, Routing::Ssn, point_code, Some(ssn), None)
    }

    /// Becomes a copy of `address`, unless that is longer than [`AddressBuf::MAX`].
    #[inline]
    pub fn set(&mut self, address: Address<'_>) {
        if self.octets.set(address.octets) {
            self.variant = address.variant;
        }
    }

    /// Appends the address after a `head`.
    #[inline(always)]
    pub(super) fn append_after<const N: usize>(&self, head: [u8; N], out: &mut Vec<u8>) {
        self.octets.append_after(head, out);
    }

    #[inline]
    pub fn as_address(&self) -> Address<'_> {
        Address { octets: &self.octets, variant: self.variant }
    }
}

impl fmt::Debug for AddressBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_address().fmt(f)
    }
}

#[inline]
fn plan_and_scheme(plan: NumberingPlan, digits: Digits) -> u8 {
    plan.0 << 4 | if digits.len() % 2 == 1 { BCD_ODD } else { BCD_EVEN }
}
