//! The term −v·∇f in flux form, for runs of cells.

use rarefy_grid::simd::Simd;
use rarefy_grid::{SpaceGrid, VelocityGrid};

use crate::faces::{Faces, Flux};
use crate::flow::Flow;
use crate::flux_loop::{Arguments, FluxLoop};
use crate::schemes::Smoothness;
use crate::sums::Sums;
use crate::workshop::Workshop;

/// The term −v·∇f.
#[derive(Clone, Debug)]
pub struct Advection {
    grid: VelocityGrid,
    axes: Vec<Flow>,
    smoothness: Smoothness,
}

impl Advection {
    /// Advection on these grids, for a gas whose largest density is of the order of `density`.
    pub fn new(space: &SpaceGrid, velocity: &VelocityGrid, density: f64) -> Self {
        let axes = (0..space.axes().len()).map(|d| Flow::new(space, velocity, d)).collect();
        Self { grid: velocity.clone(), axes, smoothness: Smoothness { scale: density.powi(-2) } }
    }

    /// Room for one thread.
    pub fn workshop(&self) -> Workshop {
        Workshop::new(&self.grid)
    }

    /// Adds −v(A₊f₊ − A₋f₋)/V along x, along another axis or along both to the sums, in one loop. f₊ is reconstructed,
    /// and takes the place of f₋ among the carried values, so each face is reconstructed once.
    ///
    /// Two fluxes must have one [light](crate::Scheme::is_light) scheme, and the `second` is not along x.
    #[inline(always)]
    pub fn apply<'a, S: Simd>(
        &'a self,
        simd: S,
        workshop: &'a mut Workshop,
        first: Flux<'a>,
        second: Option<Flux<'a>>,
        sums: Sums<'a, '_>,
    ) {
        let (scheme, grids) = (first.faces.scheme, (&self.grid, &self.axes[..]));
        let (along_x, across) =
            if first.faces.axis == 0 { (Some(first), second) } else { (None, Some(first)) };
        let axes = [along_x.is_some(), across.is_some()];
        let arguments = Arguments { simd, grids, workshop, along_x, across, sums };
        match axes {
            [true, true] => scheme.dispatch(self.smoothness, FluxLoop::<S, true, true>(arguments)),
            [true, false] => scheme.dispatch(self.smoothness, FluxLoop::<S, true, false>(arguments)),
            [false, _] => scheme.dispatch(self.smoothness, FluxLoop::<S, false, true>(arguments)),
        }
    }

    /// Writes f on the faces into `values`, a cell for each line. It overwrites as much of `waste`.
    #[inline(always)]
    pub fn reconstruct<S: Simd>(
        &self,
        simd: S,
        workshop: &mut Workshop,
        faces: &Faces,
        values: &mut [f64],
        waste: &mut [f64],
    ) {
        let waste =
            Sums { keeps: false, ..Sums::plain(&mut waste[..faces.count * self.grid.cell_len()], 0.0) };
        self.apply(simd, workshop, Flux { faces, carried: values }, None, waste);
    }
}
