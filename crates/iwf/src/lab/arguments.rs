//! The command line of `iwf lab`.

use std::path::PathBuf;
use std::time::Duration;

use ::lab::{Checks, Config, Driver, Gateway, Mix, Options, OwnGateway, Pace, Plan, Scenario, Side, Tamper};
use clap::value_parser;
use diameter::peer::Rate;
use engine::Limits;

const LOAD: &str = "Load";
const OWN: &str = "Without a configuration";
const OUTPUT: &str = "Output";
const FIRST_SEARCHED_RATE: u32 = 10_000;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The nodes to play, against any gateway. Without it, the lab has both sides and a gateway of its own
    #[arg(conflicts_with_all = ["scenario", "driver", "workers", "loss", "pcap", "gateway_rate", "gateway_dialogues"])]
    pub config: Option<PathBuf>,
    /// Write configurations for each side and for a gateway between them, for --scenario, --mix and --driver
    #[arg(long, value_name = "DIRECTORY", conflicts_with_all = ["config", "rate", "search", "workers", "report", "hdr", "json"])]
    pub init: Option<PathBuf>,

    /// auth, update (a location update), attach (the two), hub (every procedure, both ways), d, zh or wx [default: attach]
    #[arg(long, help_heading = LOAD)]
    mix: Option<Mix>,
    /// How long to send requests, or each step of a search [default: 5]
    #[arg(long, value_parser = seconds, help_heading = LOAD)]
    seconds: Option<Duration>,
    /// Stop early, after about this many transactions
    #[arg(long, value_parser = value_parser!(u64).range(1..), help_heading = LOAD)]
    count: Option<u64>,
    /// Send this many transactions a second, whatever comes back
    #[arg(long, value_parser = value_parser!(u32).range(1..), help_heading = LOAD)]
    rate: Option<u32>,
    /// Without a rate, keep this many transactions open [default: 256]
    #[arg(long, value_parser = value_parser!(u32).range(1..=4096), conflicts_with = "rate", help_heading = LOAD)]
    window: Option<u32>,
    /// Find the highest rate with no loss and a p99 within --p99, starting from --rate or 10000
    #[arg(long, conflicts_with_all = ["window", "count", "stall"], help_heading = LOAD)]
    search: bool,
    /// The bound of a search, in milliseconds
    #[arg(long, value_name = "MS", default_value = "10", value_parser = bound, requires = "search", help_heading = LOAD)]
    p99: Duration,
    /// Send nothing, and answer until Ctrl-C or for --seconds
    #[arg(long, requires = "config", conflicts_with_all = ["rate", "window", "count", "search"], help_heading = LOAD)]
    answer: bool,
    /// Let the HLR or HSS go silent for this long
    #[arg(long, value_name = "SECONDS", value_parser = stall, help_heading = LOAD)]
    stall: Option<Duration>,
    /// exact, or only what is essential in any gateway
    #[arg(long, help_heading = LOAD)]
    checks: Option<Checks>,
    /// corrupt or drop one answer, to see that the lab notices
    #[arg(long, value_name = "HOW", help_heading = LOAD)]
    tamper: Option<Tamper>,

    /// 1: MME to HLR before Release 8; 2: MME to EIR; 3: MME to HLR; 4: two gateways back to back; 5: SGSN to HSS [default: 3]
    #[arg(long, value_name = "1-5", help_heading = OWN)]
    scenario: Option<Scenario>,
    /// dpdk, capsule or kernel [default: dpdk, if it is built in]
    #[arg(long, help_heading = OWN)]
    pub driver: Option<Driver>,
    /// The worker threads of each gateway
    #[arg(long, default_value = "1", value_parser = value_parser!(u8).range(1..=OwnGateway::MAX_WORKERS as i64), help_heading = OWN)]
    workers: u8,
    /// Drop this share of all frames, up to 20
    #[arg(long, value_name = "PERCENT", value_parser = loss, help_heading = OWN)]
    loss: Option<f64>,
    /// Let the gateway take this many requests a second, and answer the rest as busy
    #[arg(long, value_name = "RATE", value_parser = value_parser!(u32).range(1..), help_heading = OWN)]
    gateway_rate: Option<u32>,
    /// Let each worker have this many dialogues open, and answer the rest as busy
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..=Limits::MAX_DIALOGUES as i64), help_heading = OWN)]
    gateway_dialogues: Option<u32>,
    /// Write the first 20 MB of frames to a capture file
    #[arg(long, value_name = "FILE", help_heading = OWN)]
    pcap: Option<PathBuf>,

    /// Write a page with charts; or to FILE.svg, its chart of percentiles. It may be given twice
    #[arg(long, value_name = "FILE.html", help_heading = OUTPUT)]
    pub report: Vec<PathBuf>,
    /// Write an HdrHistogram interval log, tagged by procedure
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    hdr: Option<PathBuf>,
    /// Print JSON
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,
}

fn number_within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("it should be a number from {least} to {most}"))
}

const WEEK: f64 = 7.0 * 86_400.0;

fn seconds(text: &str) -> Result<Duration, String> {
    number_within(text, 0.01, WEEK).map(Duration::from_secs_f64)
}

fn stall(text: &str) -> Result<Duration, String> {
    number_within(text, 0.0, WEEK).map(Duration::from_secs_f64)
}

fn loss(text: &str) -> Result<f64, String> {
    number_within(text.trim_end_matches('%'), 0.0, 20.0).map(|percent| percent / 100.0)
}

fn bound(text: &str) -> Result<Duration, String> {
    number_within(text.trim_end_matches("ms"), 0.001, 60_000.0).map(|millis| Duration::from_secs_f64(millis / 1e3))
}

impl Arguments {
    pub fn options(&self, config: Option<Config>) -> Result<Options, String> {
        let usual = config.as_ref().map_or_else(|| self.own_plan(), |config| config.plan.clone());
        let rate = self.rate.or(self.search.then_some(FIRST_SEARCHED_RATE));
        let mut plan = Plan {
            mix: self.mix.unwrap_or(usual.mix),
            checks: self.checks.unwrap_or(usual.checks),
            pace: rate.map(Pace::Rate).or(self.window.map(Pace::Window)).unwrap_or(usual.pace),
            duration: self.seconds.unwrap_or(usual.duration),
            count: self.count.unwrap_or(usual.count),
            stall: self.stall.unwrap_or(usual.stall),
            ..usual
        };
        let plays = |side| config.as_ref().is_none_or(|config| config.plays(side));
        if self.answer || !Side::BOTH.into_iter().any(|side| plays(side) && plan.has_requests_from(side)) {
            if rate.or(self.window).is_some() || self.count.is_some() {
                return Err(format!("the home side starts nothing in the mix {}. Load the serving side", plan.mix));
            }
            (plan.pace, plan.duration) = (Pace::IDLE, self.seconds.unwrap_or(Duration::MAX));
        }
        if self.stall.is_some() && !plays(Side::Home) {
            return Err("--stall silences the home side, which this configuration does not play".into());
        }
        let own = OwnGateway {
            driver: self.driver.unwrap_or_default(),
            workers: self.workers.into(),
            loss: self.loss.unwrap_or(0.0),
            capture: self.pcap.clone(),
        };
        Ok(Options {
            plan,
            gateway: config.map_or(Gateway::Own(own), |config| Gateway::Other(config.into())),
            search: self.search.then_some(self.p99),
            histogram_log: self.hdr.clone(),
            tamper: self.tamper,
            ..Options::default()
        })
    }

    fn own_plan(&self) -> Plan {
        let usual = Plan::default();
        let limits = Limits {
            dialogues: self.gateway_dialogues.map_or(usual.limits.dialogues, |count| count as usize),
            rate: self.gateway_rate.map(|per_second| Rate { per_second, burst: per_second.div_ceil(20) }),
            ..usual.limits
        };
        // SCTP can take seconds to repair heavy loss. Only a run that waits for the timeout has a short one.
        let waits = self.stall.is_some() || self.tamper.is_some();
        let timeout = if waits { usual.timeout } else { engine::MapSettings::default().timeout };
        Plan { scenario: self.scenario.unwrap_or_default(), timeout, limits, ..usual }
    }
}
