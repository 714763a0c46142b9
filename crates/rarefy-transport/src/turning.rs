//! The angular term of an axisymmetric flow, (1/r)∂(ζ sin ω f)/∂ω: along a straight path, the radial direction turns.
//!
//! This is the conservative form of Mieussens, "Discrete-velocity models and numerical schemes for the Boltzmann-BGK
//! equation in plane and axisymmetric geometries", 2000, with centred values on the faces in ω.

use std::array::from_fn;
use std::f64::consts::TAU;

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::{Lanes, Simd};

/// The term at an angle depends on this many angles around it.
const WIDTH: usize = 7;
/// The dissipation is that of the upwind scheme of fifth order.
const DISSIPATION: f64 = 1.0 / 60.0;
/// Of the four angles around a face, its flux enters the one below it and leaves the one above.
const FLUX_SIGNS: [f64; 4] = [0.0, 1.0, -1.0, 0.0];

/// The angular term on a polar velocity grid.
#[derive(Clone, Debug)]
pub struct Turning {
    /// The weights of the angles around each angle, for ζ/r = 1.
    stencils: Vec<[f64; WIDTH]>,
    speeds: Vec<f64>,
    row_len: usize,
}

impl Turning {
    /// The term of a grid, if it is polar.
    pub fn new(grid: &VelocityGrid) -> Option<Self> {
        let angles = Some(grid.shape()[1]).filter(|_| grid.is_polar())?;
        let step = TAU / angles as f64;
        // Exact for 1, cos 2ω and sin 2ω, so that the centrifugal and the Coriolis force are exact.
        let outer = 0.5 * (1.0 - step.cos()) / ((3.0 * step).cos() - step.cos());
        let interpolation = [outer, 0.5 - outer, 0.5 - outer, outer];
        // Zero for 1, cos ω and sin ω, so that the dissipation conserves mass, momentum and energy.
        let middle = 1.0 + 2.0 * step.cos();
        let difference = [-1.0, middle, -middle, 1.0];
        let mut stencils = vec![[0.0; WIDTH]; angles];
        for face in 0..angles {
            let speed = Self::face_speed(angles, face);
            // Both stencils begin two angles before the face.
            for (row, sign) in FLUX_SIGNS.into_iter().enumerate() {
                let stencil = &mut stencils[(face + angles + row - 2) % angles];
                for column in 0..4 {
                    let flux = sign * speed * interpolation[column];
                    let damping = DISSIPATION * speed.abs() * difference[row] * difference[column];
                    stencil[WIDTH / 2 + column - row] += flux - damping;
                }
            }
        }
        Some(Self { stencils, speeds: grid.axes()[2].nodes().to_vec(), row_len: grid.row_len() })
    }

    /// −dω/dt over Δω on the lower face of an angle, for ζ/r = 1. Its differences are the nodes' cos ω, which keeps a
    /// uniform gas uniform.
    pub fn face_speed(angles: usize, face: usize) -> f64 {
        let step = TAU / angles as f64;
        let is_radial = (2 * face).is_multiple_of(angles);
        if is_radial { 0.0 } else { (face as f64 * step).sin() / (2.0 * (0.5 * step).sin()) }
    }

    /// The entry of the term's matrix for ζ/r = 1, less the divergence that the widening of a ring makes up for.
    pub fn advective_weight(&self, angle: usize, other: usize) -> f64 {
        let angles = self.stencils.len();
        let stencil = &self.stencils[angle];
        let is_other = |k: &usize| (angle + angles * WIDTH + k - WIDTH / 2) % angles == other;
        let weight: f64 = (0..WIDTH).filter(is_other).map(|k| stencil[k]).sum();
        if angle == other { weight - stencil.iter().sum::<f64>() } else { weight }
    }

    /// Adds the term of a cell, with `curvature` for 1/r.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, curvature: f64, cell: &[f64], derivative: &mut [f64]) {
        let angles = self.stencils.len();
        let count = self.row_len / S::F64_LANES;
        let rings = cell.chunks(angles * self.row_len).zip(derivative.chunks_mut(angles * self.row_len));
        for ((ring, derivatives), speed) in rings.zip(self.speeds.iter().cycle()) {
            let row = |angle: usize| simd.read(&ring[angle * self.row_len..], count);
            let mut around: [_; WIDTH] = from_fn(|k| row((angles + k - WIDTH / 2) % angles));
            let mut next = WIDTH / 2;
            for (stencil, derivative) in self.stencils.iter().zip(derivatives.chunks_mut(self.row_len)) {
                let mut derivative = simd.write(derivative, count);
                for i in 0..count {
                    let mut sum = around[0].at(i) * stencil[0];
                    for k in 1..WIDTH {
                        sum = around[k].at(i).mul_add(stencil[k], sum);
                    }
                    derivative.set(i, sum.mul_add(curvature * speed, derivative.at(i)));
                }
                next = if next + 1 == angles { 0 } else { next + 1 };
                let [_, b, c, d, e, f, g] = around;
                around = [b, c, d, e, f, g, row(next)];
            }
        }
    }
}
