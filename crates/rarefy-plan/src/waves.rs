//! The gas behind the first waves of a run, which is often faster than any that the run starts with.

use rarefy_collision::{Fit, Maxwellian};
use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::{Gas, Side};
use rarefy_kinetic::{GasField, Semidiscretization, gas_at_loss, gas_at_pressure};
use rarefy_transport::FluidLimit;

/// A smaller jump in p/p and u/√T makes waves that are hardly faster than the gas on its sides.
const WEAKEST_JUMP: f64 = 0.05;

/// The gas between the waves of the Riemann problem at each face of the mesh, from the gas in each cell.
///
/// What these waves later meet is not followed.
pub fn first_waves(equation: &Semidiscretization, initial: &dyn GasField) -> Vec<Gas> {
    if !equation.collision.properties().collides {
        return Vec::new();
    }
    let inside = (0..equation.space.axes().len()).flat_map(|axis| between_cells(equation, initial, axis));
    let at_sides = equation.space.sides().flat_map(|side| at_side(equation, initial, side));
    let mut waves: Vec<Gas> = inside.chain(at_sides).chain(at_bodies(equation, initial)).collect();

    // The equation has no linearization about a gas that its grid cannot carry.
    let mut maxwellian = Maxwellian::new(&equation.velocity);
    waves.retain(|gas| {
        gas.is_physical()
            && equation.collision.has_rate(gas)
            && maxwellian.fit_to(&equation.velocity, *gas) == Fit::Exact
    });
    waves
}

/// The waves between neighbours along an axis, and across its ends if they are joined.
fn between_cells(equation: &Semidiscretization, initial: &dyn GasField, axis: usize) -> Vec<Gas> {
    let region = equation.space.region();
    let cells = region.shape()[axis];
    let faces = if equation.is_periodic(axis) { cells } else { cells - 1 };
    let pair = |cell: [usize; 3]| {
        let mut next = cell;
        next[axis] = (cell[axis] + 1) % cells;
        [initial.at(cell), initial.at(next)]
    };
    let pairs = region.with(axis, 0..faces).cells().filter(|&cell| !equation.space.is_solid(cell)).map(pair);
    let mut jumps: Vec<[Gas; 2]> = pairs.filter(|pair| is_jump(axis, pair)).collect();
    jumps.dedup();
    let fans = jumps.into_iter().filter_map(|pair| Fan::between(equation, axis, pair));
    fans.flat_map(|fan| fan.gas).collect()
}

/// The waves that a boundary sends into the mesh.
fn at_side(equation: &Semidiscretization, initial: &dyn GasField, side: Side) -> Vec<Gas> {
    let inner = initial.within(side.layer(equation.space.region()));
    let gamma = equation.velocity.gamma();
    let outer = match equation.boundary(side).fluid_limit {
        FluidLimit::Periodic | FluidLimit::Outflow => return Vec::new(),
        FluidLimit::SlipWall => inner.iter().map(|&gas| mirrored(gas, side.axis)).collect(),
        FluidLimit::Inflow => equation.boundary_gas(side),
        FluidLimit::Pressure => {
            let faces = equation.boundary_gas(side).into_iter().zip(&inner);
            faces.map(|(given, &inner)| gas_at_pressure(gamma, side, given, inner)).collect()
        }
        FluidLimit::Vacuum => inner.iter().map(|&gas| gas_at_loss(gamma, side, 1.0, gas)).collect(),
    };
    let in_order = |(outer, inner)| if side.end == 0 { [outer, inner] } else { [inner, outer] };
    let pairs = outer.into_iter().zip(inner).map(in_order);
    let mut jumps: Vec<[Gas; 2]> = pairs.filter(|pair| is_jump(side.axis, pair)).collect();
    jumps.dedup();
    let fans = jumps.into_iter().filter_map(|pair| Fan::between(equation, side.axis, pair));
    fans.flat_map(|fan| fan.entering(side)).collect()
}

/// The gas that a body has stopped across its surface.
fn at_bodies(equation: &Semidiscretization, initial: &dyn GasField) -> impl Iterator<Item = Gas> {
    equation.space.pieces().iter().filter_map(|piece| {
        let inner = initial.at(piece.cell);
        let leaving = inner.u[0] * piece.normal[0] + inner.u[1] * piece.normal[1];
        let head_on = Gas { u: [leaving, 0.0, 0.0], ..inner };
        let pair = Some([mirrored(head_on, 0), head_on]).filter(|pair| is_jump(0, pair))?;
        let mut gas = Gas { u: inner.u, ..Fan::between(equation, 0, pair)?.gas[1] };
        (0..2).for_each(|d| gas.u[d] -= leaving * piece.normal[d]);
        Some(gas)
    })
}

fn mirrored(mut gas: Gas, axis: usize) -> Gas {
    gas.u[axis] = -gas.u[axis];
    gas
}

fn is_jump(axis: usize, [left, right]: &[Gas; 2]) -> bool {
    let pressure_ratio = (left.rho / right.rho) * (left.temperature / right.temperature);
    let thermal_speed = left.temperature.min(right.temperature).sqrt();
    (pressure_ratio - 1.0).abs() > WEAKEST_JUMP
        || (left.u[axis] - right.u[axis]).abs() > WEAKEST_JUMP * thermal_speed
}

/// The solution of one Riemann problem.
struct Fan {
    /// The gas to the left and to the right of the contact.
    gas: [Gas; 2],
    /// The speeds of the left wave, the contact and the right wave.
    speeds: [f64; 3],
}

impl Fan {
    /// It is `None` if the two sides part and leave a vacuum.
    fn between(equation: &Semidiscretization, axis: usize, [left, right]: [Gas; 2]) -> Option<Self> {
        let primitive =
            |gas: Gas| Primitive::new(gas.rho, [gas.u[axis], 0.0, 0.0], gas.rho * gas.temperature);
        let riemann = Riemann::new(equation.velocity.gamma(), primitive(left), primitive(right)).ok()?;
        let star = riemann.star()?;
        let behind = |Gas { mut u, .. }, rho: f64| {
            u[axis] = star.u();
            Gas { rho, u, temperature: star.p() / rho }
        };
        let (slowest, fastest) = riemann.wave_speeds();
        Some(Self {
            gas: [behind(left, star.rho_left()), behind(right, star.rho_right())],
            speeds: [slowest, star.u(), fastest],
        })
    }

    /// The gas of a fan on this side that reaches into the mesh.
    fn entering(self, side: Side) -> impl Iterator<Item = Gas> {
        let enters = move |speed: &f64| speed * side.outward() < 0.0;
        (0..2)
            .filter(move |&part| self.speeds[part..=part + 1].iter().any(enters))
            .map(move |part| self.gas[part])
    }
}
