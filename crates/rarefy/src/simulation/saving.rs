//! Writing a simulation to a checkpoint.

use std::io::{self, Write};
use std::path::Path;

use super::{Simulation, Tally};
use crate::checkpoint::{Header, Real, SavedCourse, SavedTally, Writer};
use crate::plan::{Course, Envelope};
use crate::watch::Warned;
use crate::{Result, State};

impl Simulation {
    /// Writes a checkpoint, from which [`Self::resume`] goes on bit for bit.
    ///
    /// Even a power cut leaves the earlier file at `path` or the new one, whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(rarefy_io::write_durable(path, |file| self.write_checkpoint(file))?)
    }

    /// A step that fails is undone, so the state that is written is always a gas.
    pub(crate) fn write_checkpoint(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer::start(file, &self.header())?;
        self.for_each_cell(|unknowns| writer.cell(unknowns))?;
        writer.finish()
    }

    /// The patterns name every field, so that a new one cannot be left out of the file by mistake.
    fn header(&self) -> Header {
        let Tally {
            clock,
            first,
            latest,
            steps,
            replans,
            retries,
            fallbacks,
            seconds,
            residual,
            has_warned_of_instability,
            warned_of_grid: Warned { edge, cold },
        } = self.tally;
        let Course { envelope: Envelope { state, speed, rates }, throttle, relaxed_at, is_relaxing } =
            self.pilot.course();
        let State { rho, u, temperature } = state;
        Header {
            case: self.case().to_toml(),
            cells: self.problem.space.region().count() as u64,
            unknowns_per_cell: self.problem.velocity.unknowns() as u64,
            finished: self.is_finished(),
            frame_times: self.frame_times.iter().copied().take_while(|&time| time <= self.time()).collect(),
            tally: SavedTally {
                time: clock.time,
                time_carry: clock.carry,
                first: first.into(),
                latest: latest.into(),
                steps,
                rhs_evaluations: self.domain.part.sweep.evaluations,
                replans,
                retries,
                fallbacks,
                solve_seconds: seconds,
                residual: residual.map(Real),
                warned_of_instability: has_warned_of_instability,
                warned_of_edge: edge,
                warned_of_cold: cold,
            },
            course: SavedCourse {
                rho: Real(rho),
                u: u.map(Real),
                temperature: Real(temperature),
                speed: Real(speed),
                rates: rates.map(Real),
                throttle: Real(throttle),
                relaxed_at: Real(relaxed_at),
                is_relaxing,
            },
        }
    }
}
