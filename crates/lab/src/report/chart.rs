//! Line charts in SVG. Places are percentages, so a chart fits any width while its text keeps its size.

use std::fmt;

/// Text that stays text in HTML and SVG.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ if c.is_control() => f.write_str("\u{fffd}"),
            _ => c.fmt(f),
        })
    }
}

/// They can be told apart on white and on black.
pub const BLUE: &str = "#2f7ed8";
pub const ORANGE: &str = "#e8820c";
pub const GREEN: &str = "#1f9e6e";
pub const RED: &str = "#dc3f4f";
pub const GREY: &str = "#8a929c";
pub const COLOURS: [&str; 7] = [BLUE, ORANGE, GREEN, RED, "#9467d8", "#19b0c4", "#b0892b"];

pub struct Axis {
    title: &'static str,
    logarithmic: bool,
    /// The first and the last are its ends.
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From zero, in up to five round steps.
    pub fn linear(title: &'static str, most: f64, label: impl Fn(f64) -> String) -> Self {
        let most = most.max(1e-3);
        let decade = 10f64.powf((most / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * decade * 5.0 >= most).unwrap_or(10.0) * decade;
        // An overshoot too small to see does not earn another step.
        let ticks = (0..=(most / step - 0.03).ceil().max(1.0) as u32).map(|at| f64::from(at) * step);
        Self { title, logarithmic: false, ticks: ticks.map(|tick| (tick, label(tick))).collect() }
    }

    /// From zero to `last`, one at a time.
    pub fn steps(title: &'static str, last: u32, label: impl Fn(u32) -> String) -> Self {
        Self { title, logarithmic: false, ticks: (0..=last).map(|tick| (tick.into(), label(tick))).collect() }
    }

    /// Around values above zero. Over few decades it has ticks at 2 and 5 too.
    pub fn logarithmic(title: &'static str, values: impl Iterator<Item = f64>, label: impl Fn(f64) -> String) -> Self {
        let range = values.filter(|&value| value > 0.0).map(|value| (value, value));
        let (least, most) = range.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))).unwrap_or((1.0, 1.0));
        let steps: &[f64] = if most / least < 40.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let all: Vec<_> = (-3..13).flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade))).collect();
        let first = all.iter().rposition(|&tick| tick <= least).unwrap_or(0).min(all.len() - 2);
        let last = all.iter().position(|&tick| tick >= most).unwrap_or(all.len() - 1).max(first + 1);
        Self { title, logarithmic: true, ticks: all[first..=last].iter().map(|&tick| (tick, label(tick))).collect() }
    }

    /// Where a value lies, from 0 to 100.
    fn place(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        let (least, most) = (scale(self.ticks[0].0), scale(self.ticks[self.ticks.len() - 1].0));
        ((scale(value) - least) / (most - least) * 100.0).clamp(0.0, 100.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    Dashed,
    Dots,
}

pub struct Line {
    pub name: String,
    pub colour: &'static str,
    pub stroke: Stroke,
    /// One whose height is not a number leaves a gap.
    pub points: Vec<(f64, f64)>,
}

impl Line {
    fn pen(&self) -> String {
        let manner = match self.stroke {
            Stroke::Solid => r#"stroke-width="2""#,
            Stroke::Dashed => r#"stroke-width="2" stroke-dasharray="3 5""#,
            Stroke::Dots => r#"stroke-width="9""#,
        };
        format!(r#"fill="none" stroke="{}" stroke-linecap="round" stroke-linejoin="round" {manner}"#, self.colour)
    }

    /// A sample of it, 20 wide and 12 high.
    fn key(&self) -> String {
        let path = if self.stroke == Stroke::Dots { "M10 6h0" } else { "M1 6h19" };
        format!(r#"<path d="{path}" {}/>"#, self.pen())
    }
}

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

impl Chart {
    fn path(&self, line: &Line) -> String {
        let mut joined = false;
        let step = |&(x, y): &(f64, f64)| {
            let (x, height) = (self.x.place(x), 100.0 - self.y.place(y));
            match (std::mem::replace(&mut joined, !y.is_nan() && line.stroke != Stroke::Dots), y.is_nan()) {
                (_, true) => String::new(),
                (true, _) => format!("L{x:.2} {height:.2}"),
                (false, _) => format!("M{x:.2} {height:.2}h0"),
            }
        };
        line.points.iter().map(step).collect()
    }

    /// What lies in the frame of the axes, which is the whole of the element around it. Labels stand outside.
    fn plot(&self) -> String {
        const GRID: &str = r#"stroke="currentColor" stroke-opacity=".16""#;
        let across = self.y.ticks.iter().map(|(tick, label)| {
            let y = 100.0 - self.y.place(*tick);
            format!(
                r#"<line x2="100%" y1="{y:.2}%" y2="{y:.2}%" {GRID}/><text x="-8" y="{y:.2}%" dy="4" text-anchor="end">{label}</text>"#
            )
        });
        // A narrow page leaves out the crowded ones.
        let crowded = |at: usize| if self.x.ticks.len() > 5 && at % 2 == 1 { r#" class="crowded""# } else { "" };
        let down = self.x.ticks.iter().enumerate().map(|(at, (tick, label))| {
            let (x, class) = (self.x.place(*tick), crowded(at));
            format!(
                r#"<line y2="100%" x1="{x:.2}%" x2="{x:.2}%" {GRID}/><text{class} x="{x:.2}%" y="100%" dy="18" text-anchor="middle">{label}</text>"#
            )
        });
        let lines = self.lines.iter().map(|line| {
            let (path, pen, name) = (self.path(line), line.pen(), Escaped(&line.name));
            format!(r#"<path d="{path}" {pen} vector-effect="non-scaling-stroke"><title>{name}</title></path>"#)
        });
        format!(
            r#"<g fill="currentColor" font-size="12">{}
<text x="50%" y="100%" dy="36" text-anchor="middle">{}</text><text x="-52" y="-14">{}</text></g>
<svg viewBox="0 0 100 100" preserveAspectRatio="none" overflow="visible">{}</svg>"#,
            across.chain(down).collect::<String>(),
            self.x.title,
            self.y.title,
            lines.collect::<Vec<_>>().join("\n"),
        )
    }

    /// For a page that has the style sheet.
    pub fn figure(&self) -> String {
        let keys = self.lines.iter().map(|line| {
            format!(
                r#"<li><svg width="22" height="12" aria-hidden="true">{}</svg>{}</li>"#,
                line.key(),
                Escaped(&line.name)
            )
        });
        format!(
            r#"<figure><div class="plot"><svg role="img" aria-label="{}">{}</svg></div><ul class="legend">{}</ul></figure>"#,
            Escaped(&self.title),
            self.plot(),
            keys.collect::<String>()
        )
    }

    /// As a file of its own, on a white card.
    pub fn file(&self, caption: &str) -> String {
        let keys = self.lines.iter().zip(0..).map(|(line, row)| {
            let (y, key, name) = (88 + 19 * row, line.key(), Escaped(&line.name));
            format!(r#"<g transform="translate(640 {y})">{key}<text x="28" y="10">{name}</text></g>"#)
        });
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="820" height="400" viewBox="0 0 820 400" role="img" font-family="system-ui, sans-serif" font-size="12" color="#57606a" fill="#1f2328">
<title>{title}</title>
<rect x=".5" y=".5" width="819" height="399" rx="8" fill="#fff" stroke="#d8dee4"/>
<text x="20" y="30" font-size="16" font-weight="600">{title}</text><text x="20" y="50" fill="currentColor">{}</text>
<svg x="72" y="92" width="540" height="256" overflow="visible">{}</svg>
{}
</svg>
"##,
            Escaped(caption),
            self.plot(),
            keys.collect::<Vec<_>>().join("\n"),
            title = Escaped(&self.title),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(axis: &Axis) -> String {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn an_axis_has_round_ticks_around_its_values() {
        let label = |tick: f64| tick.to_string();
        assert_eq!(ticks(&Axis::linear("", 730.0, label)), "0 200 400 600 800");
        assert_eq!(ticks(&Axis::logarithmic("", [30.0, 0.0, 170.0].into_iter(), label)), "20 50 100 200");
        assert_eq!(ticks(&Axis::logarithmic("", [30.0, 17_000.0].into_iter(), label)), "10 100 1000 10000 100000");
        assert_eq!(ticks(&Axis::logarithmic("", std::iter::empty(), label)), "1 2");
    }

    #[test]
    fn a_line_goes_through_its_points_and_stops_at_a_gap() {
        let points = vec![(0.0, 1.0), (1.0, 10.0), (2.0, f64::NAN), (4.0, 100.0)];
        let line = Line { name: String::new(), colour: BLUE, stroke: Stroke::Solid, points };
        let x = Axis::linear("", 4.0, |_| String::new());
        let y = Axis::logarithmic("", [1.0, 100.0].into_iter(), |_| String::new());
        let chart = Chart { title: String::new(), x, y, lines: Vec::new() };
        assert_eq!(chart.path(&line), "M0.00 100.00h0L25.00 50.00M100.00 0.00h0");
    }
}
