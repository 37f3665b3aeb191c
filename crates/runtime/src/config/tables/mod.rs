//! `[tables]`, and the CSV files that it names.

mod identities;
mod networks;
mod sheet;

use engine::routing::Tables;
use ss7::Variant;

use self::sheet::Sheet;
use super::section::Section;
use super::{Mistake, Mistakes, text};

/// The files, read and not yet understood.
pub struct Sources {
    networks: Option<Sheet>,
    identities: Option<Sheet>,
    pub remarks: Vec<Mistake>,
}

impl Sources {
    pub fn read(mut section: Section<'_>) -> Self {
        let (networks, identities) = (section.require("networks", "\"networks.csv\""), section.get("identities"));
        let mut remarks = Vec::new();
        let mut open = |key, path: Option<String>| {
            let path = section.resolve(&path?);
            let unread = |why| section.mistake(key, format!("cannot read {}: {why}", path.display()));
            let (text, remark) = text::read(&path).map_err(unread).ok()?;
            remarks.extend(remark);
            Some(Sheet { text, path })
        };
        Self { networks: open("networks", networks), identities: open("identities", identities), remarks }
    }

    pub fn parse(self, variant: Variant) -> Result<Tables, Mistakes> {
        let networks = self.networks.map(|sheet| networks::read(&sheet, variant)).transpose()?;
        let identities = self.identities.map(|sheet| identities::read(&sheet)).transpose()?;
        Ok(Tables { networks: networks.unwrap_or_default(), identities: identities.unwrap_or_default() })
    }
}
