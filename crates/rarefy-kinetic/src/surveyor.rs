//! From the states of a block to its part of a survey.

use rarefy_grid::{Gas, Region, VelocityGrid};

use crate::diagnostics::CellState;
use crate::semidiscretization::Semidiscretization;
use crate::survey::{Extreme, PartialSurvey};
use crate::velocity_limits::VelocityLimits;
use crate::wave_speed::WaveSpeed;
use crate::weights::cell_weights_in;

/// Where a cell is, as far as a survey cares.
struct Place {
    /// Its number on the whole grid.
    cell: usize,
    weight: f64,
    /// a·x, from the first cell of the whole grid.
    fall: f64,
}

/// Surveys one block.
pub(crate) struct Surveyor {
    places: Vec<Place>,
    grid: VelocityGrid,
    wave_speed: WaveSpeed,
    is_spectral: bool,
}

impl Surveyor {
    pub(crate) fn new(equation: &Semidiscretization, block: Region) -> Self {
        let space = &equation.space;
        let origin = space.centre([0; 3]);
        let place = |(cell, weight)| {
            let centre = space.centre(cell);
            let fall = (0..3).map(|d| equation.force[d] * (centre[d] - origin[d])).sum();
            Place { cell: space.region().index(cell), weight, fall }
        };
        Self {
            places: block.cells().zip(cell_weights_in(space, block)).map(place).collect(),
            grid: equation.velocity.clone(),
            wave_speed: WaveSpeed::new(equation),
            is_spectral: equation.collision.properties().is_spectral,
        }
    }

    /// The places in the block of the cells that hold gas.
    pub(crate) fn in_gas(&self) -> impl Iterator<Item = usize> {
        (0..self.places.len()).filter(|&index| self.places[index].weight > 0.0)
    }

    pub(crate) fn survey(&self, states: &[CellState]) -> PartialSurvey {
        let mut survey = PartialSurvey::default();
        for (state, &Place { cell, weight, fall }) in states.iter().zip(&self.places) {
            if weight == 0.0 {
                continue;
            }
            let CellState { conserved, gas, .. } = *state;
            let mass = weight * conserved.mass;
            survey.volume.add(weight);
            survey.mass.add(mass);
            (0..self.grid.axes().len()).for_each(|d| survey.momentum[d].add(weight * conserved.momentum[d]));
            survey.energy.add(weight * conserved.energy);
            survey.entropy.add(weight * state.entropy);
            survey.pressure.add(mass * gas.temperature);
            survey.work.add(mass * fall);

            let extremes = &mut survey.extremes;
            let here = |value: f64| Extreme { value, cell, gas };
            extremes.is_physical &= gas.is_physical();
            extremes.is_gas &= state.is_gas();
            extremes.span([&gas; 2], state.rates);
            let speed = self.wave_speed.of(&gas);
            extremes.fastest.consider(here(speed));
            extremes.slowest = extremes.slowest.min(speed);
            if extremes.crowded.consider(here(state.crowding.0)) {
                extremes.crowded_edge = state.crowding.1;
            }
            extremes.unresolved.consider(here(self.least_resolved(&gas) / gas.temperature));
            if self.is_spectral {
                for (most, strain) in
                    extremes.strained.iter_mut().zip(VelocityLimits::strains(&self.grid, &gas))
                {
                    most.consider(here(strain));
                }
            }
        }
        survey
    }

    /// The least T that every axis resolves around a gas.
    fn least_resolved(&self, gas: &Gas) -> f64 {
        (0..self.grid.axes().len())
            .map(|axis| VelocityLimits::coldest(&self.grid, axis, gas))
            .fold(0.0, f64::max)
    }
}
