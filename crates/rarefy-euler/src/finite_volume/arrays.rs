//! The cells of a flow as arrays, with one dimension for each axis.

use ndarray::{ArrayD, ArrayView, ArrayViewD, Dimension, Slice};

use super::conserved::{conserved, is_gas};
use super::stretching::GHOSTS;
use super::{Axis, FiniteVolume};
use crate::{Error, Primitive};

impl FiniteVolume {
    /// The flow at time 0, whose cells have the mass, momentum and energy of `averages`.
    ///
    /// The shape of `averages` must be the number of cells along each axis.
    pub fn from_averages<D: Dimension>(
        gamma: f64,
        axes: Vec<Axis>,
        acceleration: [f64; 3],
        averages: ArrayView<'_, Primitive, D>,
    ) -> Result<Self, Error> {
        if !axes.iter().map(|axis| &axis.cells).eq(averages.shape()) {
            return Err(Error::Mesh("give an array with one dimension for each axis, and one state a cell"));
        }
        let averages = averages.into_dyn();
        Self::start(gamma, axes, acceleration, |mesh, index| {
            let cell = mesh.cell(index).map(|i| i as usize);
            let state = averages[&cell[..averages.ndim()]];
            Some(conserved(gamma, state)).filter(is_gas).ok_or(Error::NotAGas { role: "initial", state })
        })
    }

    /// [`Self::averages`] in the shape of the mesh.
    pub fn averages_array(&self) -> ArrayD<Primitive> {
        self.shaped(self.averages())
    }

    /// [`Self::centres`] in the shape of the mesh. `.map(Primitive::rho)` makes it the density.
    pub fn centres_array(&self) -> ArrayD<Primitive> {
        self.shaped(self.centres())
    }

    /// The cell averages, without a copy. After the mesh's dimensions comes one for (ρ, ρuₓ, ρu_y, ρu_z, E).
    pub fn conserved(&self) -> ArrayViewD<'_, f64> {
        let interior = self.mesh.shape();
        let mut stored: Vec<_> = interior.iter().map(|cells| cells + 2 * GHOSTS).collect();
        stored.push(self.cells[0].len());
        let mut view = ArrayView::from_shape(stored, self.cells.as_flattened()).expect("a box of cells");
        for (d, cells) in interior.into_iter().enumerate() {
            view.slice_axis_inplace(ndarray::Axis(d), Slice::from(GHOSTS..GHOSTS + cells));
        }
        view
    }

    fn shaped(&self, states: Vec<Primitive>) -> ArrayD<Primitive> {
        ArrayD::from_shape_vec(self.mesh.shape(), states).expect("one state for each cell")
    }
}
