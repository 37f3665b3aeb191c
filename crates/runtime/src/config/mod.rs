//! The operator's configuration: a TOML file and the tables that it names. `docs/configuration.md` has every key.

mod dataplane;
mod diameter;
mod gateway;
mod identities;
mod log;
mod m3ua;
mod mistake;
mod operations;
pub mod parts;
mod results;
mod section;
mod spelling;
mod tables;
mod text;
mod transports;
mod values;
mod variables;

use std::path::{Path, PathBuf};

use engine::routing::Tables;

pub use self::dataplane::{Dataplane, Driver};
pub use self::diameter::is_serving_node;
pub use self::log::{Log, LogFormat};
pub use self::mistake::{Mistake, Mistakes};
pub use self::operations::Operations;
use self::section::Document;
pub use self::section::Section;
pub use self::spelling::number as parse_number;
use self::tables::Sources;
pub use self::text::decode as decode_text;
pub(crate) use self::text::octets as read_octets;
use crate::driver::tls;
use crate::store::etcd;

/// A configuration in which no mistake was found.
#[derive(Clone, Debug)]
pub struct Config {
    pub gateway: engine::Settings,
    pub tables: Tables,
    pub dataplane: Dataplane,
    pub tls: Option<tls::Settings>,
    /// Where numbers from the pool are recorded.
    pub store: Option<PathBuf>,
    /// Where they are shared. `store` is then a copy.
    pub etcd: Option<etcd::Settings>,
    pub log: Log,
    pub operations: Operations,
    /// Where it was read from.
    pub file: PathBuf,
    /// What may have been misread, and is no reason to refuse it.
    pub remarks: Vec<Mistake>,
}

impl Config {
    /// Reads the file, its tables and its certificates. It opens no port and no store.
    pub fn load(path: &Path) -> Result<Self, Mistakes> {
        let (text, remark) = Document::text_of(path)?;
        let document = Document::parse(path, &text)?;
        let (config, sources) = Self::read(path, document.root());
        document.finish()?;
        let remarks = remark.into_iter().chain(sources.remarks.iter().cloned()).collect();
        let mut config = Self { tables: sources.parse(config.gateway.m3ua.variant)?, remarks, ..config };
        diameter::take_realms(&mut config.gateway.diameter.peers, &config.tables.identities);
        Ok(config)
    }

    pub fn log_remarks(&self) {
        self.remarks.iter().for_each(|remark| tracing::warn!("{remark}"));
    }

    fn read(path: &Path, mut root: Section<'_>) -> (Self, Sources) {
        let mut node = root.section("node");
        let dataplane = dataplane::read(&mut root);
        let mut diameter = root.section("diameter");
        let (peers, tls) = diameter::read(&mut diameter, &mut node, &dataplane.driver);
        let links = m3ua::read(root.section("m3ua"), &mut node, &dataplane.driver, &peers.listen);
        let global_title = node.require("global_title", "\"15550100001\"").unwrap_or_default();

        let mut gateway = engine::Settings::new(peers, links, global_title);
        diameter.set("answer_timeout", &mut gateway.diameter_timeout);
        gateway::node(node, &dataplane.driver, &mut gateway);
        gateway::map(root.section("map"), gateway.m3ua.variant, &mut gateway.map);
        gateway::sccp(root.section("sccp"), &mut gateway);
        gateway::limits(root.section("limits"), &mut gateway.limits);
        let (store, etcd) = identities::read(root.section("identities"), &mut gateway);
        gateway.overrides = results::read(root.section("results"));
        let (log, sources) = (Log::read(root.section("log")), Sources::read(root.section("tables")));
        let (operations, file, remarks) = (Operations::read(&mut root), path.to_owned(), Vec::new());
        (
            Self { gateway, tables: Tables::default(), dataplane, tls, store, etcd, log, operations, file, remarks },
            sources,
        )
    }
}
