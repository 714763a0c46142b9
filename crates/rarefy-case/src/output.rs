//! The `[output]` table.

use crate::names::{AXES, named};
use crate::read::{Field, Result, Table};
use crate::space::Space;
use crate::tree::Value;

pub(crate) const CSV: &str = "csv";
pub(crate) const MOST_CHECKPOINT_STEPS: usize = u32::MAX as usize;
const MOST_FRAMES: usize = 100_000;
/// A frame this close to the end, relatively, is at the end.
const ROUND_OFF: f64 = 1e-12;

/// What to write, and when.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    /// Frame times, ascending and distinct; some may lie past the end. Empty if `every` is set.
    pub times: Vec<f64>,
    /// The interval between frames.
    pub every: Option<f64>,
    /// The number of steps between checkpoints.
    pub checkpoint_every: Option<u64>,
    /// What to write besides CSV.
    pub formats: Vec<Format>,
    /// Whether the NumPy archive holds f.
    pub distribution: bool,
    /// Points at which f is written; 0 along axes the case lacks.
    pub probes: Vec<[f64; 3]>,
}

named! {
    /// An optional file format.
    pub enum Format {
        /// For ParaView.
        Vtk = "vtk",
        /// For NumPy.
        Npz = "npz",
    }
}

impl Output {
    /// The ascending frame times of a run that stops at `end`; at most 100,000 of them.
    pub fn frame_times(&self, end: f64) -> Vec<f64> {
        let snap = |time: f64| if (time - end).abs() <= ROUND_OFF * end { end } else { time };
        let due = |time: &f64| *time <= end;
        let mut times: Vec<f64> = match self.every {
            Some(every) => (0..MOST_FRAMES).map(|i| snap(i as f64 * every)).take_while(due).collect(),
            None => self.times.iter().copied().map(snap).filter(due).take(MOST_FRAMES).collect(),
        };
        times.dedup();
        times
    }

    pub(crate) fn read(table: &Table<'_>, space: &Space, end: f64) -> Result<Self> {
        table.at_most_one("times", "every")?;
        let mut times: Vec<f64> = table
            .optional("times", |field| field.items().iter().map(Field::non_negative).collect())?
            .unwrap_or_default();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let every = table.optional("every", Field::positive)?;
        let too_frequent = every.is_some_and(|every| end / every * (1.0 + ROUND_OFF) >= MOST_FRAMES as f64);
        if too_frequent || times.len() > MOST_FRAMES {
            let key = if too_frequent { "every" } else { "times" };
            let message = format!("asks for more than {MOST_FRAMES} frames");
            return Err(table.error(key, message, "write frames less often"));
        }
        let formats = table.optional("formats", formats)?.unwrap_or(vec![Format::Vtk, Format::Npz]);
        let distribution = table.optional("distribution", Field::flag)?.unwrap_or(false);
        if distribution && !formats.contains(&Format::Npz) {
            let help = "add \"npz\" to output.formats";
            return Err(table.error("distribution", "f is written only to NumPy archives", help));
        }
        Ok(Self {
            times,
            every,
            checkpoint_every: table
                .optional("checkpoint_every", |field| field.count(1..=MOST_CHECKPOINT_STEPS))?
                .map(|steps| steps as u64),
            formats,
            distribution,
            probes: table.optional("probes", |field| probes(field, space))?.unwrap_or_default(),
        })
    }
}

fn formats(field: &Field<'_>) -> Result<Vec<Format>> {
    let mut formats = Vec::new();
    for item in field.items() {
        // CSV is always written, so asking for it changes nothing.
        if item.node.text().is_some_and(|word| word.eq_ignore_ascii_case(CSV)) {
            continue;
        }
        let format = item.word()?;
        if !formats.contains(&format) {
            formats.push(format);
        }
    }
    Ok(formats)
}

/// A flat list is a list of points in 1D, and a single point otherwise.
fn probes(field: &Field<'_>, space: &Space) -> Result<Vec<[f64; 3]>> {
    let items = field.items();
    let flat = !items.is_empty() && items.iter().all(|item| !matches!(item.node.value, Value::List(_)));
    if flat && space.axes.len() > 1 {
        return Ok(vec![point(field, space)?]);
    }
    items.iter().map(|item| point(item, space)).collect()
}

fn point(field: &Field<'_>, space: &Space) -> Result<[f64; 3]> {
    let (coordinates, dimensions) = (field.items(), space.axes.len());
    if coordinates.len() != dimensions {
        let message = format!("a point needs {dimensions} coordinate(s), but has {}", coordinates.len());
        return Err(field.error(message, format!("write each point as [{}]", AXES[..dimensions].join(", "))));
    }
    let mut point = [0.0; 3];
    for (i, (coordinate, axis)) in coordinates.iter().zip(&space.axes).enumerate() {
        point[i] = coordinate.number()?;
        if !(axis.from..=axis.to).contains(&point[i]) {
            let message = format!("{} = {:?} lies outside the domain", AXES[i], point[i]);
            return Err(coordinate.error(message, format!("choose it from {:?} to {:?}", axis.from, axis.to)));
        }
    }
    Ok(point)
}
