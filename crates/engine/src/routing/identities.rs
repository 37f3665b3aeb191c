use std::str::FromStr;
use std::sync::Arc;

use foldhash::HashMap;
use wire::{Digits, Number};

use super::{by_name, name_key};

/// A node's two names (TR 29.805 4A.2).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    pub host: String,
    pub realm: String,
    pub number: Number,
}

/// The identity that already has the host or the number of a new one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IdentityConflict {
    #[error("host {:?} already has the number {}", .0.host, .0.number)]
    Host(Arc<Identity>),
    #[error("number {} already stands for {:?}", .0.number, .0.host)]
    Number(Arc<Identity>),
}

/// A one-to-one map of Diameter hosts, in any letter case, and SS7 numbers.
#[derive(Clone, Debug, Default)]
pub struct Identities {
    by_host: HashMap<Box<[u8]>, Number>,
    by_number: HashMap<Number, Arc<Identity>>,
}

impl Identities {
    /// Whether [`Identities::add`] would take it.
    pub fn admits(&self, identity: &Identity) -> Result<(), IdentityConflict> {
        if let Some(held) = self.number_of(identity.host.as_bytes()).and_then(|number| self.by_number.get(&number)) {
            return Err(IdentityConflict::Host(held.clone()));
        }
        self.by_number.get(&identity.number).map_or(Ok(()), |held| Err(IdentityConflict::Number(held.clone())))
    }

    /// Whether its host already has its number. It is an error if either stands for something else.
    pub fn has(&self, identity: &Identity) -> Result<bool, IdentityConflict> {
        if self.number_of(identity.host.as_bytes()) == Some(identity.number) {
            return Ok(true);
        }
        self.admits(identity).map(|()| false)
    }

    pub fn add(&mut self, identity: Identity) -> Result<(), IdentityConflict> {
        self.admits(&identity)?;
        self.by_host.insert(name_key(&identity.host), identity.number);
        self.by_number.insert(identity.number, Arc::new(identity));
        Ok(())
    }

    #[inline]
    pub fn number_of(&self, host: &[u8]) -> Option<Number> {
        by_name(&self.by_host, host).copied()
    }

    #[inline]
    pub fn named(&self, number: Number) -> Option<&Identity> {
        self.by_number.get(&number).map(|identity| &**identity)
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Identity> {
        self.by_number.values().map(|identity| &**identity)
    }

    pub fn len(&self) -> usize {
        self.by_number.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_number.is_empty()
    }
}

/// A node's name in Diameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeName<'a> {
    Given {
        host: &'a str,
        realm: &'a str,
    },
    /// `ss7-NUMBER.REALM`, for an SS7 node that has no identity of its own. It needs no state.
    Derived {
        number: Number,
        realm: &'a str,
    },
    /// `vlr-NUMBER.REALM`: the same for a VLR.
    Vlr {
        number: Number,
        realm: &'a str,
    },
}

impl<'a> NodeName<'a> {
    const PREFIX: &'static [u8; 4] = b"ss7-";
    const VLR_PREFIX: &'static [u8; 4] = b"vlr-";

    /// The name of the same node as a VLR. One that is given stays.
    pub fn of_vlr(self) -> Self {
        match self {
            Self::Derived { number, realm } => Self::Vlr { number, realm },
            _ => self,
        }
    }

    /// Whether a host name, given or derived, starts with `vlr` or `msc`.
    pub fn is_of_vlr(host: &[u8]) -> bool {
        host.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"vlr") || start.eq_ignore_ascii_case(b"msc"))
    }

    pub fn realm(&self) -> &'a str {
        let (Self::Given { realm, .. } | Self::Derived { realm, .. } | Self::Vlr { realm, .. }) = *self;
        realm
    }

    #[inline(always)]
    pub fn write_host(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Given { host, .. } => out.extend_from_slice(host.as_bytes()),
            Self::Derived { number, realm } | Self::Vlr { number, realm } => {
                let prefix = if matches!(self, Self::Vlr { .. }) { Self::VLR_PREFIX } else { Self::PREFIX };
                number.ascii().append_after(*prefix, out);
                out.push(b'.');
                out.extend_from_slice(realm.as_bytes());
            }
        }
    }

    /// The number from which a host name was derived.
    pub fn number_in(host: &[u8]) -> Option<Number> {
        Self::number_after(Self::PREFIX, host)
    }

    pub fn vlr_number_in(host: &[u8]) -> Option<Number> {
        Self::number_after(Self::VLR_PREFIX, host)
    }

    #[inline]
    fn number_after(expected: &[u8], host: &[u8]) -> Option<Number> {
        let (prefix, rest) = host.split_at_checked(expected.len())?;
        let digits = rest.split(|&octet| octet == b'.').next().filter(|_| prefix.eq_ignore_ascii_case(expected))?;
        Number::from_ascii(digits).ok()
    }
}

/// Consecutive numbers to assign to Diameter nodes: `15550100500-15550100599`, or one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberPool {
    first: u64,
    last: u64,
    digits: usize,
}

impl NumberPool {
    pub fn numbers(self) -> impl Iterator<Item = Number> {
        (self.first..=self.last).filter_map(move |value| format!("{value:00$}", self.digits).parse().ok())
    }

    pub fn count(self) -> u64 {
        self.last - self.first + 1
    }

    pub fn contains(self, number: Number) -> bool {
        number.len() == self.digits && (self.first..=self.last).contains(&value(*number))
    }
}

fn value(digits: Digits) -> u64 {
    digits.iter().fold(0, |value, digit| value * 10 + u64::from(digit))
}

impl FromStr for NumberPool {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let number = |text: &str| text.trim().trim_start_matches('+').parse::<Number>();
        let (Ok(first), Ok(last)) = (number(first), number(last)) else {
            return Err("it should be two numbers with a hyphen between them, such as 15550100500-15550100599");
        };
        if first.len() != last.len() || value(*first) > value(*last) {
            return Err("its two numbers should have the same length, and the lower should come first");
        }
        Ok(Self { first: value(*first), last: value(*last), digits: first.len() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn identity(host: &str, number: &str) -> Identity {
        Identity { host: host.into(), realm: "example.org".into(), number: number.parse().unwrap() }
    }

    #[test]
    fn the_map_is_one_to_one_in_any_letter_case() {
        let mut identities = Identities::default();
        identities.add(identity("MME1.example.org", "101")).unwrap();
        assert_eq!(identities.number_of(b"mme1.EXAMPLE.org"), "101".parse().ok());
        assert!(matches!(identities.add(identity("mme1.example.org", "102")), Err(IdentityConflict::Host(_))));
        assert!(matches!(identities.add(identity("mme2.example.org", "101")), Err(IdentityConflict::Number(_))));
    }

    #[test]
    fn a_derived_name_leads_back_to_its_number() {
        let (number, mut host) = ("15550200001".parse().unwrap(), Vec::new());
        NodeName::Derived { number, realm: "example.org" }.write_host(&mut host);
        assert_eq!(host, b"ss7-15550200001.example.org");
        assert_eq!(NodeName::number_in(&host.to_ascii_uppercase()), Some(number));
        assert_eq!(NodeName::number_in(b"hss-15550200001.example.org"), None);
    }

    #[test]
    fn a_pool_counts_from_its_first_number_to_its_last() {
        let numbers: Vec<_> = "0199-0201".parse::<NumberPool>().unwrap().numbers().map(|n| n.to_string()).collect();
        assert_eq!(numbers, ["0199", "0200", "0201"]);
        assert!("200-199".parse::<NumberPool>().is_err() && "99-100".parse::<NumberPool>().is_err());
    }
}
