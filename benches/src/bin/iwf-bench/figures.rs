//! What has been measured, by its name in the JSON.

use std::fmt;

#[derive(Debug, Default)]
pub struct Figures {
    samples: Vec<(String, Vec<f64>)>,
    pub notes: Vec<String>,
}

impl Figures {
    pub fn add(&mut self, name: &str, sample: f64) {
        match self.samples.iter_mut().find(|(known, _)| known == name) {
            Some((_, samples)) => samples.push(sample),
            None => self.samples.push((name.into(), vec![sample])),
        }
    }

    /// Each is kept once.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (&str, Spread)> {
        self.samples.iter().map(|(name, samples)| (name.as_str(), Spread::of(samples.clone())))
    }

    pub fn get(&self, name: &str) -> Option<Spread> {
        self.all().find_map(|(known, spread)| (known == name).then_some(spread))
    }
}

/// The results of repeating one measurement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Spread {
    /// There is at least one sample.
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let last = samples.len() - 1;
        let median = samples[last / 2].midpoint(samples[last.div_ceil(2)]);
        Self { least: rounded(samples[0]), median: rounded(median), most: rounded(samples[last]) }
    }
}

/// To three figures, but never short of a whole number.
pub fn rounded(figure: f64) -> f64 {
    let scale = match figure.abs() {
        ..10.0 => 100.0,
        ..100.0 => 10.0,
        _ => 1.0,
    };
    (figure * scale).round() / scale
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { least, median, most } = self;
        f.pad(&if least == most { median.to_string() } else { format!("{median} ({least}-{most})") })
    }
}

#[test]
fn a_spread_is_the_median_and_the_ends() {
    assert_eq!(Spread::of(vec![1234.5, 1.234, 12.34]).to_string(), "12.3 (1.23-1235)");
    assert_eq!(Spread::of(vec![9.0, 1.0, 2.0, 4.0]).median, 3.0);
}
