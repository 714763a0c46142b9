//! The [relative entropy](crate::entropy) that the sides and the bodies bring in.

use pulp::Arch;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Conserved, Gas, Side, VelocityGrid};
use rarefy_transport::Workshop;
use serde::{Deserialize, Serialize};

use crate::entropy::{Entropy, linear_part};
use crate::exact_sum::ExactSum;
use crate::rhs::RightHandSide;
use crate::semidiscretization::Semidiscretization;

/// What enters in a unit of time.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct EntropyInflow {
    net: ExactSum,
    gross: ExactSum,
}

impl EntropyInflow {
    /// The sum over all faces.
    pub fn net(&self) -> f64 {
        self.net.value()
    }

    /// The sum of their magnitudes.
    pub fn gross(&self) -> f64 {
        self.gross.value()
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.net.merge(&other.net);
        self.gross.merge(&other.gross);
    }
}

/// Where a patch of the boundary has its values.
#[derive(Clone, Copy)]
enum Place {
    Face(Side, [usize; 3]),
    Piece(usize),
}

struct Patch {
    place: Place,
    /// The unit normal into the gas.
    normal: [f64; 3],
    area: f64,
}

/// The patches of the boundary that one block has, and what sums over them.
pub(crate) struct EntropyMeter {
    patches: Vec<Patch>,
    grid: VelocityGrid,
    entropy: Entropy,
    arch: Arch,
    /// The normal that `speeds` is for.
    normal: [f64; 3],
    speeds: Buffer,
    /// The values on a face, and their fluxes.
    cells: [Buffer; 2],
    workshop: Workshop,
}

impl EntropyMeter {
    pub(crate) fn new(equation: &Semidiscretization, rhs: &RightHandSide, arch: Arch) -> Self {
        let block = rhs.block().region();
        let space = &equation.space;
        let is_own =
            |side: &Side| side.layer(block).lower[side.axis] == side.layer(space.region()).lower[side.axis];
        let sides = space.sides().filter(|side| !equation.is_periodic(side.axis)).filter(is_own);
        let face = |side: Side, cell| Patch {
            place: Place::Face(side, cell),
            normal: std::array::from_fn(|d| if d == side.axis { -side.outward() } else { 0.0 }),
            area: space.side_area(side, cell),
        };
        let faces = sides.flat_map(|side| side.layer(block).cells().map(move |cell| face(side, cell)));
        let pieces = space.pieces().iter().enumerate().filter(|(_, piece)| block.contains(piece.cell));
        let pieces = pieces.map(|(number, piece)| Patch {
            place: Place::Piece(number),
            normal: [piece.normal[0], piece.normal[1], 0.0],
            area: piece.area,
        });
        let cell = || Buffer::zeros(equation.velocity.cell_len());
        Self {
            patches: faces.chain(pieces).filter(|patch| patch.area > 0.0).collect(),
            grid: equation.velocity.clone(),
            entropy: Entropy::new(&equation.velocity),
            arch,
            normal: [0.0; 3],
            speeds: cell(),
            cells: [cell(), cell()],
            workshop: rhs.workshop(),
        }
    }

    /// ∮vₙ(f ln(f/M) − f + M) for the Maxwellian M of the `uniform` gas. The ghosts must be those of `f`.
    pub(crate) fn measure(&mut self, rhs: &RightHandSide, f: &[f64], uniform: &Gas) -> EntropyInflow {
        let mut inflow = EntropyInflow::default();
        for index in 0..self.patches.len() {
            let Patch { place, normal, area } = self.patches[index];
            self.face(normal);
            let [values, waste] = &mut self.cells;
            match place {
                Place::Face(side, cell) => {
                    rhs.write_face_values(f, side, cell, values, waste, &mut self.workshop)
                }
                Place::Piece(number) => values.copy_from_slice(rhs.surface_values(number)),
            }
            let arch = self.arch;
            let flux = area * arch.dispatch(Flux(self, uniform));
            inflow.net.add(flux);
            inflow.gross.add(flux.abs());
        }
        inflow
    }

    fn face(&mut self, normal: [f64; 3]) {
        if std::mem::replace(&mut self.normal, normal) != normal {
            for (slot, speed) in self.speeds.iter_mut().enumerate() {
                let velocity = self.grid.velocity(slot);
                *speed = (0..3).map(|d| normal[d] * velocity[d]).sum();
            }
        }
    }
}

/// The flux of the values that a meter holds, about a uniform gas.
struct Flux<'a>(&'a mut EntropyMeter, &'a Gas);

impl pulp::WithSimd for Flux<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Self(EntropyMeter { grid, entropy, normal, speeds, cells: [values, fluxes], .. }, uniform) = self;
        for ((flux, value), speed) in fluxes.iter_mut().zip(&**values).zip(&**speeds) {
            *flux = value * speed;
        }
        let conserved = Conserved::of(simd, grid, fluxes);
        let of_uniform: f64 = (0..3).map(|d| uniform.rho * uniform.u[d] * normal[d]).sum();
        entropy.flux(simd, values, uniform.rho, speeds)
            - linear_part(uniform, grid.degrees_of_freedom(), &conserved)
            + of_uniform
    }
}

#[cfg(test)]
mod tests {
    use rarefy_collision::{Collision, Frequency, Model};
    use rarefy_grid::{SpaceAxis, SpaceGrid, VelocityAxis};
    use rarefy_transport::{Boundary, Scheme};

    use super::*;

    #[test]
    fn a_uniform_stream_carries_the_relative_entropy_of_its_maxwellian() {
        let equation = Semidiscretization {
            space: SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 6)]),
            velocity: VelocityGrid::new(&[VelocityAxis::midpoint(-12.0, 12.0, 48)], 2),
            scheme: Scheme::Weno5,
            boundaries: vec![[Boundary::Outflow, Boundary::Outflow]],
            bodies: Vec::new(),
            force: [0.0; 3],
            schedule: None,
            collision: Collision::new(Model::Bgk, 1.0, Frequency::constant(1.0)),
            density: 1.0,
        };
        let [rho, u, temperature] = [2.0, 0.7, 1.5];
        let region = equation.space.region();
        let mut f = Buffer::zeros(region.count() * equation.velocity.cell_len());
        equation.write_equilibria(std::iter::repeat_n(Gas { rho, u: [u, 0.0, 0.0], temperature }, 6), &mut f);
        let mut rhs = RightHandSide::new(&equation, region, Arch::new(), 1);
        rhs.fill_ghosts(&f);
        let drift = 0.2;
        let uniform = Gas { u: [drift, 0.0, 0.0], ..Gas::UNIT };
        let inflow = EntropyMeter::new(&equation, &rhs, Arch::new()).measure(&rhs, &f, &uniform);

        let per_mass =
            rho.ln() - 1.0 + 1.5 * (temperature - 1.0 - temperature.ln()) + 0.5 * (u - drift).powi(2);
        let exact = rho * u * per_mass + rho * temperature * (u - drift) + drift;
        assert!(inflow.net().abs() < 1e-13);
        assert!((inflow.gross() / (2.0 * exact) - 1.0).abs() < 1e-10, "{}", inflow.gross());
    }
}
