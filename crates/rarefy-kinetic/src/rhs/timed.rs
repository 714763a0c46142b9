//! Brings the boundaries and the force of a block to the time of an evaluation.

use std::array::from_fn;
use std::sync::Arc;

use rarefy_grid::SpaceGrid;
use rarefy_transport::{Acceleration, Block};

use super::bodies::Bodies;
use crate::schedule::Schedule;
use crate::semidiscretization::Semidiscretization;

/// The values of a block that change with time.
pub(super) struct TimedValues {
    schedule: Arc<dyn Schedule>,
    space: SpaceGrid,
    /// If the force changes, each axis that it acts along and the term of a unit force along that.
    unit_forces: Vec<(usize, Acceleration)>,
    /// The time that the values are those of, if all of them could be set.
    time: Option<f64>,
}

impl TimedValues {
    /// `None` if nothing changes. A force that does replaces `acceleration` by one that it can be written into.
    pub(super) fn new(
        equation: &Semidiscretization,
        acceleration: &mut Option<Acceleration>,
    ) -> Option<Self> {
        let schedule = equation.schedule.clone()?;
        let mut unit_forces = Vec::new();
        if equation.has_changing_force() {
            let acts: [bool; 3] = from_fn(|d| schedule.changing_force()[d] || equation.force[d] != 0.0);
            let unit = |axis: usize| Acceleration::new(&equation.velocity, from_fn(|d| f64::from(d == axis)));
            unit_forces.extend((0..3).filter(|&axis| acts[axis]).map(|axis| (axis, unit(axis))));
            *acceleration = Some(Acceleration::new(&equation.velocity, acts.map(f64::from)));
        }
        Some(Self { schedule, space: equation.space.clone(), unit_forces, time: None })
    }

    /// Sets the values of `time`. Returns `false` if one cannot be used, which then stays as it was.
    pub(super) fn set(
        &mut self,
        time: f64,
        block: &mut Block,
        bodies: Option<&mut Bodies>,
        acceleration: Option<&mut Acceleration>,
    ) -> bool {
        if self.time != Some(time) {
            let has_gas = self.set_gas(time, block);
            let has_force = self.set_force(time, block, acceleration);
            let has_walls = bodies.is_none_or(|bodies| bodies.set_time(&*self.schedule, time));
            self.time = (has_gas && has_force && has_walls).then_some(time);
        }
        self.time.is_some()
    }

    fn set_gas(&self, time: f64, block: &mut Block) -> bool {
        let mut is_usable = true;
        for side in self.space.sides() {
            let faces = side.layer(self.space.region());
            let mut at = |face: usize| {
                let gas = self.schedule.gas(side, face, time);
                is_usable &= gas.is_some();
                gas
            };
            match self.schedule.changing_gases(side) {
                0 => {}
                1 => {
                    let gas = at(0);
                    block.set_gas(side, |_| gas);
                }
                _ => block.set_gas(side, |cell| at(faces.index(cell))),
            }
        }
        is_usable
    }

    fn set_force(&self, time: f64, block: &mut Block, acceleration: Option<&mut Acceleration>) -> bool {
        let Some(acceleration) = acceleration.filter(|_| !self.unit_forces.is_empty()) else { return true };
        let Some(force) = self.schedule.force(time) else { return false };
        acceleration.set_to_sum(self.unit_forces.iter().map(|(axis, unit)| (force[*axis], unit)));
        block.set_force(&self.space, force);
        true
    }
}
