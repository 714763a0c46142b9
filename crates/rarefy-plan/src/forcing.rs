//! What the boundary values and the force of a run will do, from samples of their schedule.

use std::sync::Arc;

use rarefy_grid::{Gas, Side, SpaceGrid};
use rarefy_kinetic::{Schedule, distance};

/// The number of times that are sampled. It is as large as this many values in all allow.
const SAMPLES: [usize; 2] = [64, 4096];
const MOST_VALUES: usize = 500_000;
/// A step follows a value that stays within this share of its swing from a parabola. For sin ωt, that is ωΔt ≤ 0.34.
const MOST_DEVIATION: f64 = 3e-4;
/// A planned step keeps within this smaller share, so that few steps have to be shortened. That is ωΔt ≈ 0.25.
const PLANNED_DEVIATION: f64 = 1e-4;
/// A deviation below this share of the value is round-off.
const ROUND_OFF: f64 = 1e-12;
/// A step that does not follow the values is shortened by this factor, until it does.
const SHORTENING: f64 = 0.8;
/// No step follows a jump. The one across it is this share of a whole step.
const SHARE_AT_JUMPS: f64 = 1e-6;
/// The planned step is the median of those at this many times, and at least this share of the run.
const TRIALS: usize = 33;
const LEAST_PLANNED_SHARE: f64 = 1e-12;
/// The fewest times inside a step at which the values are looked at.
const FEWEST_LOOKS: usize = 5;

/// ρ, T and u of a gas, or two zeros and a force.
type Values = [f64; 5];

/// What sends in a gas that changes.
#[derive(Clone, Debug)]
enum Emitter {
    Side(Side),
    /// The pieces of bodies that have these numbers.
    Pieces(Vec<usize>),
}

/// Such an emitter, or else the force.
#[derive(Clone, Debug)]
struct Source {
    emitter: Option<Emitter>,
    faces: usize,
    /// The widest range of each value at any one face.
    swing: Values,
}

/// The schedule of a run, and what is known of it beforehand.
#[derive(Clone, Debug)]
pub struct Forcing {
    schedule: Arc<dyn Schedule>,
    sources: Vec<Source>,
    end: f64,
    samples: usize,
    /// The times after 0 at which some value of a side is least or greatest.
    pub extreme_times: Vec<f64>,
    /// When a value of a side has first gone half as far from its start as it ever does; 0 if none changes.
    pub onset: f64,
    /// The value of each component of the force that is largest in size.
    pub strongest_force: [f64; 3],
    /// The most speed that the force gives in any span of the run, against each axis and along it.
    pub speed_gains: [[f64; 2]; 3],
}

impl Forcing {
    /// Samples a run up to `end`. The error is a time at which some value cannot be used.
    pub fn new(schedule: Arc<dyn Schedule>, space: &SpaceGrid, end: f64) -> Result<Self, f64> {
        let sides = space.sides().map(|side| (Some(Emitter::Side(side)), schedule.changing_gases(side)));
        let is_changing = |&piece: &usize| schedule.changes_body(space.pieces()[piece].body);
        let pieces: Vec<usize> = (0..space.pieces().len()).filter(is_changing).collect();
        let bodies = (Some(Emitter::Pieces(pieces.clone())), pieces.len());
        let force = (None, usize::from(schedule.changing_force().contains(&true)));
        let changing = sides.chain([bodies, force]).filter(|&(_, faces)| faces > 0);
        let sources: Vec<Source> =
            changing.map(|(emitter, faces)| Source { emitter, faces, swing: [0.0; 5] }).collect();
        let faces: usize = sources.iter().map(|source| source.faces).sum();
        let mut forcing = Self {
            schedule,
            sources,
            end,
            samples: (MOST_VALUES / faces.max(1)).clamp(SAMPLES[0], SAMPLES[1]),
            extreme_times: Vec::new(),
            onset: 0.0,
            strongest_force: [0.0; 3],
            speed_gains: [[0.0; 2]; 3],
        };
        for index in 0..forcing.sources.len() {
            forcing.find_extremes(index)?;
        }
        forcing.extreme_times.sort_by(f64::total_cmp);
        forcing.extreme_times.dedup();
        let onsets = forcing.sources.iter().filter_map(|source| forcing.onset_of(source));
        forcing.onset = onsets.reduce(f64::min).unwrap_or(0.0);
        forcing.integrate_force()?;
        Ok(forcing)
    }

    /// The step that follows the values for most of the run, if they limit it at all.
    pub fn usual_step(&self) -> Option<f64> {
        let span = self.end / TRIALS as f64;
        let least = LEAST_PLANNED_SHARE * self.end;
        let mut steps: Vec<f64> = (0..TRIALS)
            .map(|trial| (trial as f64 + scattered(trial)) * span)
            .map(|time| self.shortened(time, 2.0 * span, least, PLANNED_DEVIATION))
            .collect();
        steps.sort_by(f64::total_cmp);
        Some(steps[TRIALS / 2]).filter(|&step| step < 2.0 * span)
    }

    /// The longest step from `time`, up to `step`, that follows the values. Steps thus close in on a jump or a pulse.
    pub fn following_step(&self, time: f64, step: f64) -> f64 {
        let least = (SHARE_AT_JUMPS * step).max(ROUND_OFF * time);
        self.shortened(time, step, least, MOST_DEVIATION)
    }

    fn shortened(&self, time: f64, mut step: f64, least: f64, tolerance: f64) -> f64 {
        for source in &self.sources {
            for face in 0..source.faces {
                while step > least && self.deviates(source, face, time, step, tolerance) == Some(true) {
                    step *= SHORTENING;
                }
            }
        }
        step
    }

    /// Whether a value strays from the parabola through its start, middle and end.
    ///
    /// It is `None` if a value cannot be used, which the step itself then reports.
    fn deviates(&self, source: &Source, face: usize, time: f64, step: f64, tolerance: f64) -> Option<bool> {
        let at = |share: f64| self.values(source, face, time + share * step);
        let [first, middle, last] = [at(0.0)?, at(0.5)?, at(1.0)?];
        let looks = ((step / self.end * self.samples as f64) as usize).clamp(FEWEST_LOOKS, self.samples);
        for look in 0..looks {
            let s = (look as f64 + scattered(look + 1)) / looks as f64;
            let weights = [(1.0 - s) * (1.0 - 2.0 * s), 4.0 * s * (1.0 - s), s * (2.0 * s - 1.0)];
            for (i, value) in at(s)?.into_iter().enumerate() {
                let parabola = weights[0] * first[i] + weights[1] * middle[i] + weights[2] * last[i];
                let swing = source.swing[i].max((last[i] - first[i]).abs());
                if (value - parabola).abs() > tolerance * swing + ROUND_OFF * value.abs() {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    fn gas(&self, emitter: &Emitter, face: usize, time: f64) -> Option<Gas> {
        match emitter {
            Emitter::Side(side) => self.schedule.gas(*side, face, time),
            Emitter::Pieces(numbers) => self.schedule.body_gas(numbers[face], time),
        }
    }

    fn values(&self, source: &Source, face: usize, time: f64) -> Option<Values> {
        let Some(emitter) = &source.emitter else {
            return self.schedule.force(time).map(|[x, y, z]| [0.0, 0.0, x, y, z]);
        };
        let Gas { rho, u: [x, y, z], temperature } = self.gas(emitter, face, time)?;
        Some([rho, temperature, x, y, z])
    }

    /// The start, one time in each of the equal parts of the run, and the end.
    fn times(&self) -> impl Iterator<Item = f64> + use<> {
        let Self { end, samples, .. } = *self;
        (0..samples).map(move |i| (i as f64 + scattered(i)) / samples as f64 * end).chain([end])
    }

    fn find_extremes(&mut self, index: usize) -> Result<(), f64> {
        let source = self.sources[index].clone();
        // For each face and value, the least and the greatest, each with its time.
        let mut ranges = vec![[[(f64::INFINITY, 0.0), (f64::NEG_INFINITY, 0.0)]; 5]; source.faces];
        for time in self.times() {
            for (face, ranges) in ranges.iter_mut().enumerate() {
                for ([least, greatest], value) in
                    ranges.iter_mut().zip(self.values(&source, face, time).ok_or(time)?)
                {
                    if value < least.0 {
                        *least = (value, time);
                    }
                    if value > greatest.0 {
                        *greatest = (value, time);
                    }
                }
            }
        }
        for i in 0..5 {
            let of_faces = || ranges.iter().map(|ranges| ranges[i]);
            let swings = of_faces().map(|[least, greatest]| greatest.0 - least.0);
            self.sources[index].swing[i] = swings.fold(0.0, f64::max);
            let least = of_faces().map(|[least, _]| least).min_by(|a, b| a.0.total_cmp(&b.0));
            let greatest = of_faces().map(|[_, greatest]| greatest).max_by(|a, b| a.0.total_cmp(&b.0));
            let times = least.into_iter().chain(greatest).map(|(_, time)| time);
            self.extreme_times.extend(times.filter(|&time| source.emitter.is_some() && time > 0.0));
        }
        Ok(())
    }

    fn onset_of(&self, source: &Source) -> Option<f64> {
        let emitter = source.emitter.as_ref()?;
        let departure = |face: usize, time: f64| {
            let [start, now] = [self.gas(emitter, face, 0.0)?, self.gas(emitter, face, time)?];
            Some(distance(&start, &now))
        };
        let farthest =
            |time: f64| (0..source.faces).filter_map(|face| departure(face, time)).fold(0.0, f64::max);
        let most = self.extreme_times.iter().map(|&time| farthest(time)).fold(0.0, f64::max);
        self.times().find(|&time| farthest(time) > 0.5 * most)
    }

    fn integrate_force(&mut self) -> Result<(), f64> {
        // The gain in each direction over the best span that ends at the present time.
        let mut running = [[0.0_f64; 2]; 3];
        let mut previous = 0.0;
        for time in self.times() {
            for (d, force) in self.schedule.force(time).ok_or(time)?.into_iter().enumerate() {
                if force.abs() > self.strongest_force[d].abs() {
                    self.strongest_force[d] = force;
                }
                for (direction, sign) in [-1.0, 1.0].into_iter().enumerate() {
                    let gain = (running[d][direction] + sign * force * (time - previous)).max(0.0);
                    running[d][direction] = gain;
                    self.speed_gains[d][direction] = self.speed_gains[d][direction].max(gain);
                }
            }
            previous = time;
        }
        Ok(())
    }
}

/// The fractional part of n²/φ, for the golden ratio φ. Samples with this jitter alias no periodic signal.
fn scattered(index: usize) -> f64 {
    ((index * index) as f64 * 0.5 * (5f64.sqrt() - 1.0)).fract()
}
