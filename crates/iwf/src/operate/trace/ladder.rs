//! A trace as lines: a ladder with Diameter on the left and MAP on the right, or JSON.

use std::time::Duration;

use runtime::operate::{Traced, TracedMessage};
use serde_json::json;
use ss7::Variant;

use crate::decode::{Layer, dissect};
use crate::operate::table::cell;

/// The width of each leg.
const LEG: usize = 44;

pub struct Ladder {
    json: bool,
    /// The time of the first message.
    start: Option<Duration>,
}

impl Ladder {
    pub fn new(json: bool) -> Self {
        Self { json, start: None }
    }

    pub fn line(&mut self, traced: &Traced) -> String {
        match (traced, self.json) {
            (Traced::Began, false) => format!("{:>11} {:LEG$}IWF{:>LEG$}", "seconds", "Diameter", "MAP"),
            (Traced::Began, true) => json!({ "tracing": true }).to_string(),
            (Traced::Missed(count), false) => missed(*count),
            (Traced::Missed(count), true) => json!({ "missed": count }).to_string(),
            (Traced::Message(message), false) => {
                let since = message.time.saturating_sub(*self.start.get_or_insert(message.time));
                format!("{:11.6} {}", since.as_secs_f64(), rung(message))
            }
            (Traced::Message(message), true) => json!({
                "time": crate::output::timestamp(message.time),
                "side": if message.parties.is_some() { "map" } else { "diameter" },
                "direction": if message.sent { "sent" } else { "received" },
                "node": message.node,
                "message": caption(message),
            })
            .to_string(),
        }
    }
}

pub fn missed(count: u64) -> String {
    format!("{count} messages came too fast, and were missed")
}

fn rung(message: &TracedMessage) -> String {
    let (on_left, sent) = (message.parties.is_none(), message.sent);
    let (caption, width) = (format!(" {} ", caption(message)), LEG - 1);
    let arrow = if on_left == sent { format!("<{caption:-^width$}") } else { format!("{caption:-^width$}>") };
    let (left, right) = if on_left { (arrow.as_str(), "") } else { ("", arrow.as_str()) };
    format!("|{left:LEG$}|{right:LEG$}| {} {}", if sent { "to" } else { "from" }, cell(&json!(message.node)))
}

/// Names a message by its codes.
fn caption(message: &TracedMessage) -> String {
    let layer = if message.parties.is_some() { Layer::Tcap } else { Layer::Diameter };
    let (tree, fault) = dissect(layer, Variant::Itu, &message.octets);
    let tree = serde_json::to_value(tree).unwrap_or_default();
    let (diameter, tcap) = (&tree["diameter"], &tree["tcap"]);
    let avps = &diameter["avps"];
    let names = [
        &diameter["command"],
        &avps["Result-Code"],
        &avps["Experimental-Result"]["Experimental-Result-Code"],
        &tcap["message"],
    ];
    let components = tcap["components"].as_array().into_iter().flatten();
    let components =
        components.filter_map(|it| ["operation", "error", "component"].into_iter().find_map(|key| it.get(key)));
    let names = names.into_iter().chain(components).filter_map(|name| name.as_str()?.split(" (").next());
    names.chain(fault.map(|_| "(malformed)")).collect::<Vec<_>>().join(" ")
}
