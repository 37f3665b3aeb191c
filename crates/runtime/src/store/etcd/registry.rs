//! What is stored under the prefix. `docs/scaling.md` has the format.
//!
//! An assignment is under two keys, its host's and its number's, and one transaction makes both if neither exists.
//! Nothing is ever changed or removed.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use engine::routing::{Identities, Identity};
use serde_json::{Value, json};
use wire::Number;

use super::client::Client;
use super::{Error, Settings};
use crate::store::Record;

const FORMAT_VERSION: &str = "1";
const FORMAT: &str = "format";
const HOSTS: &str = "hosts/";
const NUMBERS: &str = "numbers/";
const PAGE: usize = 1000;
const MAX_ASSIGNMENTS: usize = 1_000_000;

pub struct Registry {
    client: Client,
    prefix: String,
}

/// All assignments as they stood at one revision.
#[derive(Default)]
pub struct Listing {
    pub records: Vec<Record>,
    pub identities: Identities,
    pub revision: u64,
    /// Whether a gateway has ever used this prefix.
    pub is_marked: bool,
}

impl Registry {
    /// The most records of one claim: etcd takes 128 operations in a transaction.
    pub const MAX_CLAIM: usize = 50;

    pub fn new(settings: &Settings) -> Self {
        Self { client: Client::new(settings), prefix: settings.prefix.clone() }
    }

    pub fn list(&mut self) -> Result<Listing, Error> {
        let (mut listing, mut from, mut count) = (Listing::default(), self.prefix.clone().into_bytes(), 0);
        let (format, end) = (self.key(FORMAT), self.end());
        let mark = self.client.call("kv/range", &json!({ "key": format }))?;
        listing.revision = revision(&mark["header"]["revision"]);
        if let Some(version) = items(&mark["kvs"]).first().map(|pair| text(&pair["value"])) {
            if version != FORMAT_VERSION {
                return Err(Error::Contents(format!(
                    "{}{FORMAT} in etcd is {version:?}, and this iwf reads version {FORMAT_VERSION}. Upgrade iwf, or take \
                     another prefix",
                    self.prefix
                )));
            }
            listing.is_marked = true;
        }
        loop {
            let range = json!({ "key": encoded(&from), "range_end": end, "limit": PAGE, "revision": listing.revision });
            let page = self.client.call("kv/range", &range)?;
            let pairs = items(&page["kvs"]);
            for record in self.records(pairs)? {
                let twice = |conflict| {
                    let Identity { host, number, .. } = &record.identity;
                    Error::Contents(format!("etcd gives {number} to {host:?}, but there {conflict}. Delete one"))
                };
                if !listing.identities.has(&record.identity).map_err(twice)? {
                    listing.identities.add(record.identity.clone()).map_err(twice)?;
                    listing.records.push(record);
                }
            }
            count += pairs.len();
            match pairs.last().filter(|_| page["more"] == true) {
                Some(_) if count > 2 * MAX_ASSIGNMENTS => {
                    return Err(Error::Contents(format!("etcd has more than {MAX_ASSIGNMENTS} assignments")));
                }
                Some(last) => from = [decoded(&last["key"]), vec![0]].concat(),
                None => return Ok(listing),
            }
        }
    }

    /// Writes the version of the format, unless there is one.
    pub fn mark(&mut self) -> Result<(), Error> {
        let key = self.key(FORMAT);
        let transaction = json!({ "compare": [absent(&key)], "success": [put(&key, FORMAT_VERSION)] });
        self.client.call("kv/txn", &transaction).map(drop)
    }

    /// Stores all the records or none. Gives those that were in the way, which is none if it has.
    pub fn claim(&mut self, records: &[Record]) -> Result<Vec<Record>, Error> {
        let is_ours = json!({ "key": self.key(FORMAT), "target": "VALUE", "value": encoded(FORMAT_VERSION) });
        let (mut compare, mut success, mut failure) = (vec![is_ours], Vec::new(), Vec::new());
        for Record { identity: identity @ Identity { host, realm, number }, assigned_at } in records {
            let value =
                json!({ "host": host, "realm": realm, "number": number.to_string(), "assigned_at": assigned_at });
            for key in names(identity).map(|name| self.key(&name)) {
                compare.push(absent(&key));
                success.push(put(&key, &value.to_string()));
                failure.push(json!({ "request_range": { "key": key } }));
            }
        }
        let answer =
            self.client.call("kv/txn", &json!({ "compare": compare, "success": success, "failure": failure }))?;
        if answer["succeeded"] == true {
            return Ok(Vec::new());
        }
        let pairs = items(&answer["responses"]).iter().flat_map(|response| items(&response["response_range"]["kvs"]));
        Some(self.records(pairs)?)
            .filter(|holders| !holders.is_empty())
            .ok_or_else(|| Error::Unavailable(format!("{}{FORMAT} has been changed or deleted", self.prefix)))
    }

    /// The assignment of a number, if there is one. The read is linearizable: it sees all that any gateway has stored.
    pub fn find(&mut self, number: Number) -> Result<Vec<Record>, Error> {
        let answer = self.client.call("kv/range", &json!({ "key": self.key(&format!("{NUMBERS}{number}")) }))?;
        self.records(items(&answer["kvs"]))
    }

    /// Passes on what is assigned after revision `seen`, and moves that along, until the watch breaks off or has been
    /// silent for some seconds. Says whether another can take up from there; if not, all has to be listed again.
    pub fn watch(
        &mut self,
        seen: &mut u64,
        mut take: impl FnMut(Vec<Record>) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let watch = json!({ "key": self.key(""), "range_end": self.end(), "start_revision": *seen + 1 });
        for message in self.client.stream("watch", &json!({ "create_request": watch }))? {
            let (result, events) = (&message["result"], items(&message["result"]["events"]));
            let is_deletion = |event: &Value| event["type"] == "DELETE";
            // Compaction cancels a watch, and a cluster that has been restored may be behind.
            if result["canceled"] == true || revision(&result["header"]["revision"]) < *seen {
                tracing::debug!(%message, "the watch on etcd cannot go on");
                return Ok(false);
            }
            if events.iter().any(|event| is_deletion(event) || event["kv"]["key"] == self.key(FORMAT)) {
                return Ok(false);
            }
            take(self.records(events.iter().map(|event| &event["kv"]))?)?;
            *seen = events.iter().map(|event| revision(&event["kv"]["mod_revision"])).fold(*seen, u64::max);
        }
        Ok(true)
    }

    /// The assignments among some keys and values, once for each key.
    fn records<'v>(&self, pairs: impl IntoIterator<Item = &'v Value>) -> Result<Vec<Record>, Error> {
        let record = |pair: &Value| {
            let key = text(&pair["key"]);
            let name = key.strip_prefix(&self.prefix).filter(|it| it.starts_with(HOSTS) || it.starts_with(NUMBERS))?;
            let value: Value = serde_json::from_slice(&decoded(&pair["value"])).unwrap_or_default();
            let field = |name| value[name].as_str().unwrap_or_default();
            let record = Record::checked(field("host"), field("realm"), field("number"), field("assigned_at"));
            let record = record.filter(|record| names(&record.identity).iter().any(|own| own == name));
            Some(record.ok_or_else(|| Error::Contents(format!("{key:?} in etcd is damaged. Mend it, or delete it"))))
        };
        pairs.into_iter().filter_map(record).collect()
    }

    fn key(&self, name: &str) -> String {
        encoded(format!("{}{name}", self.prefix))
    }

    /// The first key past the prefix, whose last character is `/`.
    fn end(&self) -> String {
        encoded(format!("{}0", self.prefix.strip_suffix('/').unwrap_or(&self.prefix)))
    }
}

fn names(Identity { host, number, .. }: &Identity) -> [String; 2] {
    [format!("{HOSTS}{}", host.to_ascii_lowercase()), format!("{NUMBERS}{number}")]
}

fn absent(key: &str) -> Value {
    json!({ "key": key, "target": "CREATE", "create_revision": 0 })
}

fn put(key: &str, value: &str) -> Value {
    json!({ "request_put": { "key": key, "value": encoded(value) } })
}

fn encoded(octets: impl AsRef<[u8]>) -> String {
    BASE64_STANDARD.encode(octets)
}

fn decoded(field: &Value) -> Vec<u8> {
    field.as_str().and_then(|text| BASE64_STANDARD.decode(text).ok()).unwrap_or_default()
}

fn text(field: &Value) -> String {
    String::from_utf8_lossy(&decoded(field)).into()
}

fn items(field: &Value) -> &[Value] {
    field.as_array().map_or(&[], Vec::as_slice)
}

fn revision(field: &Value) -> u64 {
    field.as_str().and_then(|digits| digits.parse::<i64>().ok()?.try_into().ok()).unwrap_or(0)
}
