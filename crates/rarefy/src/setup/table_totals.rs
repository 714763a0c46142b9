//! Gives each closed chamber the totals that it has in a table of cells, such as a `final.csv`.

use std::array::from_fn;

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_io::ReadError;
use rarefy_kinetic::{Chambers, Solids};

use super::boundaries::boundaries;
use super::interpolation::TableMesh;
use crate::Case;

/// A chamber whose volume differs by more than this share between the meshes is not the one of the table.
const MOST_MISMATCH: f64 = 0.05;

/// The integrals over one chamber.
#[derive(Clone, Copy, Default)]
struct Totals {
    volume: f64,
    mass: f64,
    momentum: [f64; 3],
    /// ∫½ρ|u|².
    kinetic: f64,
    /// ∫p.
    pressure: f64,
}

impl Totals {
    fn add(&mut self, volume: f64, Gas { rho, u, temperature }: Gas) {
        let mass = volume * rho;
        self.volume += volume;
        self.mass += mass;
        self.momentum = from_fn(|d| self.momentum[d] + mass * u[d]);
        self.kinetic += 0.5 * mass * u.iter().map(|u| u * u).sum::<f64>();
        self.pressure += mass * temperature;
    }

    fn mean_velocity(&self) -> [f64; 3] {
        self.momentum.map(|momentum| momentum / self.mass)
    }

    /// The kinetic energy of a unit of mass, in the frame of the mean velocity.
    fn stirring(&self) -> f64 {
        self.kinetic / self.mass - 0.5 * self.mean_velocity().iter().map(|u| u * u).sum::<f64>()
    }
}

/// Scales ρ and T, and shifts u, in the interpolated `cells` of `space`. The table has the gas of these `rows`.
///
/// Only a table whose points are the centres of equal cells, or that lists their `volumes`, has totals.
pub(super) fn restore(
    case: &Case,
    mesh: &TableMesh,
    rows: &[Result<Gas, ReadError>],
    volumes: Option<&[f64]>,
    space: &SpaceGrid,
    cells: &mut [Gas],
) -> Option<()> {
    let axes = space.axes().iter().enumerate().map(|(d, axis)| mesh.as_cells(d, axis));
    let axes: Vec<_> = axes.collect::<Option<_>>()?;
    let volumes = if axes.iter().all(|axis| axis.is_uniform()) { None } else { Some(volumes?) };
    let old = case.cut_mesh_of(axes);
    let chambers = Chambers::of([&old, space]);

    let mut totals = vec![[Totals::default(); 2]; chambers.count()];
    for (cell, &row) in old.region().cells().zip(mesh.rows()) {
        let volume = volumes.map_or(old.volume(cell), |volumes| volumes[row]);
        if volume > 0.0 {
            totals[chambers.of_old(cell)][0].add(volume, rows[row].clone().ok()?);
        }
    }
    for (cell, gas) in space.region().cells().zip(&*cells) {
        totals[chambers.of_new(cell)][1].add(space.volume(cell), *gas);
    }

    let is_open = open_chambers(case, space, &chambers)?;
    for (cell, gas) in space.region().cells().zip(&mut *cells) {
        let chamber = chambers.of_new(cell);
        let [wanted, present] = totals[chamber];
        if !is_open[chamber] && (wanted.volume / present.volume - 1.0).abs() < MOST_MISMATCH {
            *gas = restored(*gas, wanted, present, case.gamma());
        }
    }
    Solids::of(space).cover(cells);
    Some(())
}

fn restored(gas: Gas, wanted: Totals, present: Totals, gamma: f64) -> Gas {
    let [old_mean, new_mean] = [wanted, present].map(|totals| totals.mean_velocity());
    // What the interpolation has smoothed out of u becomes heat.
    let heating = (gamma - 1.0) * (wanted.stirring() - present.stirring());
    let warming = (wanted.pressure / wanted.mass + heating) / (present.pressure / present.mass);
    let restored = Gas {
        rho: gas.rho * wanted.mass / present.mass,
        u: from_fn(|d| gas.u[d] + old_mean[d] - new_mean[d]),
        temperature: gas.temperature * warming,
    };
    if restored.is_physical() { restored } else { gas }
}

/// Whether each chamber touches a side that is neither closed nor periodic.
fn open_chambers(case: &Case, space: &SpaceGrid, chambers: &Chambers) -> Option<Vec<bool>> {
    let sides = boundaries(case).ok()?;
    let mut is_open = vec![false; chambers.count()];
    for side in space.sides() {
        let boundary = sides[side.axis][side.end].properties();
        if !boundary.reflects() && !boundary.is_periodic() {
            let faces = side.layer(space.region()).cells().filter(|&cell| space.side_area(side, cell) > 0.0);
            faces.for_each(|cell| is_open[chambers.of_new(cell)] = true);
        }
    }
    Some(is_open)
}
