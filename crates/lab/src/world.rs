//! Who is in the lab: a visited network, a thousand home networks and their subscribers.

use std::fmt;
use std::net::Ipv4Addr;
use std::sync::LazyLock;

use wire::{Digits, Imsi, Number, PlmnId};

/// The home networks, which are all those of MCC 999.
pub const NETWORKS: u32 = 1000;
/// All that there are. A run takes the first [`Plan::subscribers`](crate::Plan::subscribers).
pub const SUBSCRIBERS: u32 = 4_000_000;

/// The network in which all subscribers roam.
pub mod visited {
    use super::*;

    pub const IMSI_PREFIX: &str = "00101";
    pub const PLMN: PlmnId = PlmnId([0x00, 0xf1, 0x10]);
    pub const REALM: &str = "epc.mnc001.mcc001.3gppnetwork.org";
    pub const NUMBER_PREFIX: &str = "447700900";
    pub const MME_HOST: &str = "mme.epc.mnc001.mcc001.3gppnetwork.org";
    pub const BSF_HOST: &str = "bsf.epc.mnc001.mcc001.3gppnetwork.org";
    pub const AAA_HOST: &str = "aaa.epc.mnc001.mcc001.3gppnetwork.org";
    /// The node that has [`serving_number`].
    pub const SERVING_NODE: u32 = 1;
    /// What an HSS calls the serving node, which it sees across SS7.
    pub const DERIVED_HOST: &str = "ss7-447700900001.epc.mnc001.mcc001.3gppnetwork.org";
    pub const DERIVED_VLR_HOST: &str = "vlr-447700900001.epc.mnc001.mcc001.3gppnetwork.org";
    /// That of the SGSN, or of the gateway that stands for the MME.
    pub const SGSN_ADDRESS: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 1);

    /// That of the SGSN, or the one that stands for the MME.
    pub fn serving_number() -> Number {
        WORLD.serving_number
    }

    /// That of the gateway whose Diameter side is the serving node (0) or the homes (1).
    pub fn gateway_number(diameter_side: u32) -> Number {
        node_number(100 + diameter_side)
    }

    pub fn eir_number() -> Number {
        node_number(9)
    }

    pub fn node_number(node: u32) -> Number {
        number(digits(NUMBER_PREFIX).join(three_digits(node)))
    }
}

/// A home network.
#[derive(Debug)]
pub struct Home {
    pub imsi_prefix: Digits,
    pub number_prefix: Digits,
    pub realm: String,
    pub hss_host: String,
    /// What an MME calls the HLR or the HSS, which it sees across SS7.
    pub derived_host: String,
    /// That of its HLR, or the one that stands for its HSS.
    pub hlr_number: Number,
    /// Whether the table has that number. If not, the HLR is addressed by an E.214 title.
    pub addressed_by_number: bool,
    /// Whether its HLR, where that is from before Release 8, gives vectors only in version 2.
    pub oldest: bool,
}

impl Home {
    fn new(index: u32) -> Self {
        let realm = format!("epc.mnc{index:03}.mcc999.3gppnetwork.org");
        let hlr_number = number(digits(&format!("1555{index:03}0001")));
        Self {
            imsi_prefix: digits(&format!("999{index:03}")),
            number_prefix: hlr_number.prefix(7),
            hss_host: format!("hss.{realm}"),
            derived_host: format!("ss7-{hlr_number}.{realm}"),
            realm,
            hlr_number,
            addressed_by_number: index.is_multiple_of(2),
            oldest: index % 25 == 7,
        }
    }

    pub fn all() -> &'static [Self] {
        &WORLD.homes
    }
}

struct World {
    homes: Vec<Home>,
    /// 000 to 999.
    three_digits: Vec<Digits>,
    serving_number: Number,
}

static WORLD: LazyLock<World> = LazyLock::new(|| World {
    homes: (0..NETWORKS).map(Home::new).collect(),
    three_digits: (0..1000).map(|value| digits(&format!("{value:03}"))).collect(),
    serving_number: number(digits(visited::NUMBER_PREFIX).join(digits("001"))),
});

pub(crate) fn digits(text: &str) -> Digits {
    text.parse().expect("the lab's own digits")
}

fn number(digits: Digits) -> Number {
    Number::new(digits).expect("the lab's own number")
}

fn three_digits(value: u32) -> Digits {
    WORLD.three_digits[value as usize % 1000]
}

/// One of the [`SUBSCRIBERS`]. Everything about it follows from its number, and neighbours have different homes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subscriber(u32);

impl Subscriber {
    pub const FIRST: Self = Self(0);

    pub fn new(index: u32) -> Option<Self> {
        (index < SUBSCRIBERS).then_some(Self(index))
    }

    /// The one with this IMSI or IMEI. Both have the home and the serial number in the same place.
    pub fn with(identity: Digits) -> Option<Self> {
        let value = |digits: Digits| digits.iter().fold(0, |value, digit| value * 10 + u32::from(digit));
        let found = Self::new(value(identity.skip(6).prefix(4)) * NETWORKS + value(identity.skip(3).prefix(3)))?;
        (identity == *found.imsi() || identity.starts_with(found.imei())).then_some(found)
    }

    pub fn index(self) -> u32 {
        self.0
    }

    /// After the last of so many comes the first.
    pub fn next_of(self, subscribers: u32) -> Self {
        Self((self.0 + 1) % subscribers.min(SUBSCRIBERS))
    }

    pub fn home(self) -> &'static Home {
        &WORLD.homes[(self.0 % NETWORKS) as usize]
    }

    pub fn imsi(self) -> Imsi {
        let rest = self.draw(0) as u32;
        let msin = self.serial().join(three_digits(rest)).join(three_digits(rest >> 16).skip(1));
        Imsi::new(self.home().imsi_prefix.join(msin)).expect("15 digits")
    }

    /// TAC and SNR.
    pub fn imei(self) -> Digits {
        three_digits(350).join(self.imsi().skip(3)).prefix(14)
    }

    pub fn imeisv(self) -> Digits {
        self.imei().join(self.serial().skip(2))
    }

    pub fn msisdn(self) -> Number {
        number(self.home().number_prefix.join(three_digits(7).skip(2)).join(self.serial()))
    }

    /// Its number within its home, in four digits.
    fn serial(self) -> Digits {
        let serial = self.0 / NETWORKS;
        three_digits(serial / 1000).skip(2).join(three_digits(serial))
    }

    /// The subscriber's own bits for one `purpose`, by SplitMix64's finaliser.
    #[inline]
    pub fn draw(self, purpose: u32) -> u64 {
        let bits = (u64::from(purpose) << 32 | u64::from(self.0)).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    }

    /// Up to 32 such octets.
    #[inline]
    pub fn octets<const N: usize>(self, purpose: u32) -> [u8; N] {
        let mut octets = [0; N];
        for (chunk, part) in octets.chunks_mut(8).zip(1..) {
            chunk.copy_from_slice(&self.draw(part << 16 | purpose).to_le_bytes()[..chunk.len()]);
        }
        octets
    }
}

impl fmt::Display for Subscriber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "IMSI {}", self.imsi())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subscriber_is_found_by_its_own_imsi_and_imei_alone() {
        for subscriber in (0..SUBSCRIBERS).step_by(997).filter_map(Subscriber::new) {
            let found = [*subscriber.imsi(), subscriber.imei(), subscriber.imeisv()].map(Subscriber::with);
            assert_eq!(found, [Some(subscriber); 3]);
            assert_eq!(Subscriber::with(subscriber.imsi().prefix(14)), None);
        }
    }
}
