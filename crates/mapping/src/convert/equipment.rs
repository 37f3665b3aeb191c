//! The IMEI: eight octets of TBCD in MAP (TS 29.002 17.7.8), and two texts in Diameter (TS 29.272 7.3.4, 7.3.5).

use diameter::avp;
use diameter::s6a::TerminalInformation;
use wire::Digits;

use crate::{Context, Dropped, Unmappable};

/// TAC and SNR, without the check digit.
const IMEI_DIGITS: usize = 14;

/// The check digit is never sent (TS 23.003 6.2.1). A software version that is not two digits is dropped.
pub fn imei<'a>(terminal: &TerminalInformation<'_>, cx: &'a Context) -> Result<map::Imei<'a>, Unmappable> {
    cx.count_if(terminal.meid.is_some(), Dropped::Meid);
    let imei = terminal.imei.ok_or_else(|| Unmappable::missing(avp::IMEI))?;
    let imei = imei.parse::<Digits>().ok().filter(|imei| matches!(imei.len(), 14 | 15));
    let imei = imei.ok_or_else(|| Unmappable::invalid(avp::IMEI))?;
    let two_digits = |version: &str| version.parse::<Digits>().ok().filter(|version| version.len() == 2);
    let version = cx.or_count(terminal.software_version, two_digits, Dropped::SoftwareVersion);
    let mut octets = imei.prefix(IMEI_DIGITS).join(version.unwrap_or_default()).key().to_le_bytes();
    if version.is_none() {
        // The digit 0 and a filler.
        octets[7] = 0xf0;
    }
    Ok(cx.arena.put(octets))
}

/// The terminal that an `add-info` names. One whose IMEI is not digits is dropped.
pub fn added_terminal<'a>(added: Option<map::AddInfo<'_>>, cx: &'a Context) -> Option<TerminalInformation<'a>> {
    cx.or_count(added, |added| terminal_information(added.imeisv, cx), Dropped::Imei)
}

pub fn terminal_information<'a>(imeisv: map::Imei<'_>, cx: &'a Context) -> Option<TerminalInformation<'a>> {
    let digits = Digits::from_tbcd(imeisv).ok().filter(|digits| digits.len() >= IMEI_DIGITS)?;
    let (imei, version) = str::from_utf8(cx.arena.copy(&digits.ascii())).ok()?.split_at_checked(IMEI_DIGITS)?;
    Some(TerminalInformation {
        imei: Some(imei),
        meid: None,
        software_version: (version.len() == 2).then_some(version),
    })
}
