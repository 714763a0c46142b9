//! The features, one to a line, and the case that they change.
//!
//! A line has overrides as for `--set`, with `;` between them. Two features that give one key different values
//! exclude each other. `needs` prepares the case, and gives way to a later line's needs and to what either feature
//! sets. `breaks` lists the laws that the feature is not meant to keep.

use super::feature::Feature;
use super::laws::Law::{Energy, Mass, Momentum, Rest};

/// A gas at rest on a periodic line. Its second velocity axis lets walls slide, and suits every model.
pub(super) const BASE: &str = r#"
    space.x = { from = 0, to = 1, cells = 5 }
    velocity.x = { from = -4.4, to = 4.4, nodes = 8 }
    velocity.y = { from = -4.4, to = 4.4, nodes = 8 }
    collision.epsilon = $epsilon
    initial = { p = 1, T = $T }
    boundary.x = "periodic"
    time = { end = 0.04, method = "rk4", step = 0.01 }
"#;
/// The numbers that stand for these names everywhere in this file, unless a feature needs others.
pub(super) const PARAMETERS: &str = "$T=1; $epsilon=0.01";

/// It has no symmetry, so that what one side lets in cannot make up for what the other lets out.
pub(super) const DISTURBANCE: &str =
    "initial.p=1 + 0.2*sin(2*pi*x + 1); initial.T=$T*(1.05 + 0.1*cos(2*pi*x + 2)); initial.ux=0.1 + 0.1*x";
/// This is added where the case has the axis y.
pub(super) const DISTURBANCE_ALONG_Y: &str = "initial.p=1 + 0.2*sin(2*pi*x + 3*y + 1)";

const PLANE: &str = "space.y={from=0, to=1, cells=4}; boundary.y=specular";
const THIRD_AXIS: &str = "velocity.z={from=-4.4, to=4.4, nodes=8}; boundary.z=specular";
const POLAR_GRID: &str = "velocity={x={from=-4.4, to=4.4, nodes=8}, angle={nodes=8}, speed={nodes=5, T=$T}}";
const MIRRORS: &str = "boundary.x=specular";
/// Projective methods take inner steps only where collisions are stiff.
const STIFF: &str = "$epsilon=1e-4";
/// A telescopic method gets levels only for a range of collision rates.
const RANGE_OF_RATES: &str = "collision.frequency=rho";
/// RT is 1.04, so speeds and densities keep their size, while a T that is taken for RT is 200 times too small.
const KELVIN: &str = "$T=0.005; collision={}";

#[rustfmt::skip]
pub(super) fn features() -> Vec<Feature> {
    let feature = Feature::new;
    vec![
        // Collisions
        feature("bgk", "collision.model=bgk"),
        feature("sampled", "collision.model=bgk; collision.equilibrium=sampled").breaks(&[Rest, Mass, Momentum, Energy]),
        feature("linearized-bgk", "collision.model=linearized-bgk"),
        feature("shakhov", "collision.model=shakhov"),
        feature("es-bgk", "collision.model=es-bgk"),
        feature("boltzmann", "collision.model=boltzmann"),
        feature("no collisions", "collision.model=none"),
        feature("varying frequency", "collision.frequency=rho*sqrt(T)"),
        feature("ε that varies in space", "collision.epsilon=$epsilon*(2 + sin(2*pi*x))"),
        feature("ν that varies in space", "collision.frequency=rho*(2 + cos(2*pi*x))"),

        // Methods
        feature("rk3", "time.method=rk3"),
        feature("prk4", "time.method=prk4").needs(STIFF),
        feature("telescopic", "time.method=telescopic").needs(STIFF).needs(RANGE_OF_RATES),
        feature("telescopic levels", "time.method=telescopic; time.levels=[[2, 1.5]]").needs(STIFF),
        feature("tableau", "time.method=prk; time.tableau={a=[[], [0.5], [-1, 2]], b=['1/6', '2/3', '1/6']}").needs(STIFF),
        feature("inner steps of second order", "time.method=prk4; time.inner=rk2").needs(STIFF),
        feature("imex3", "time.method=imex3").needs(STIFF),
        feature("automatic method", "time.method=auto").needs(STIFF),
        // Its answer is as near as `time.steady` asks, which is 1e-8 by default.
        feature("steady method", "time.method=steady").keeps_only_to(1e-8, &[Rest]),
        feature("march to a steady state", "time.steady=1e-6"),
        feature("time tolerance", "time.tolerance=1e-5"),
        feature("error bars", "accuracy.estimate=true"),
        feature("output times", "output.times=[0.013, 0.03]"),

        // Schemes
        feature("upwind1", "space.scheme=upwind1"),
        feature("upwind3", "space.scheme=upwind3"),
        feature("upwind5", "space.scheme=upwind5"),
        feature("weno3", "space.scheme=weno3"),
        feature("weno5", "space.scheme=weno5"),
        feature("weno5-z", "space.scheme=weno5-z"),
        feature("weno3-shared", "space.scheme=weno3-shared"),
        feature("weno5-shared", "space.scheme=weno5-shared"),

        // The ends of x. A side that drains the gas faces an inflow, so that there is a steady state.
        feature("mirrors", "boundary.x=specular").breaks(&[Momentum]),
        feature("diffuse walls", "boundary.x={type='wall', T=$T}").breaks(&[Momentum, Energy]),
        feature("partly accommodating walls", "boundary.x={type='wall', T=$T, accommodation=0.6}").breaks(&[Momentum, Energy]),
        feature("adiabatic walls", "boundary.x={type='wall', T='adiabatic'}").breaks(&[Momentum]),
        feature("sliding walls", "boundary.x={type='wall', T=$T, uy=0.1}").breaks(&[Rest, Momentum, Energy]),
        feature("walls that warm with time", "boundary.x={type='wall', T='$T*(1 + t)'}").breaks(&[Rest, Momentum, Energy]),
        feature("inflow that swells with time", "boundary.x={type='inflow', p='1 + t', T=$T}").breaks(&[Rest, Mass, Momentum, Energy]),
        feature("inflow to outflow", "boundary.x=outflow; boundary.x_lower={type='inflow', p=1, T=$T}").breaks(&[Mass, Momentum, Energy]),
        feature("inflow to vacuum", "boundary.x=vacuum; boundary.x_lower={type='inflow', p=1, T=$T}").breaks(&[Rest, Mass, Momentum, Energy]),
        feature("inflow to a sticking wall", "boundary.x={type='wall', T=$T, sticking=0.3}; boundary.x_lower={type='inflow', p=1, T=$T}").breaks(&[Rest, Mass, Momentum, Energy]),
        feature("pressure facing a wall", "boundary.x={type='pressure', p=1, T=$T}; boundary.x_lower={type='wall', T=$T}").breaks(&[Mass, Momentum, Energy]),
        // Every uniform stream with their p and T is a steady state between them.
        feature("pressure at both ends", "boundary.x={type='pressure', p=1, T=$T}").breaks(&[Mass, Momentum, Energy]).ill_posed_with("steady method"),
        // Every uniform gas is a steady state between them.
        feature("outflow at both ends", "boundary.x=outflow").breaks(&[Mass, Momentum, Energy]).ill_posed_with("steady method"),

        // The ends of y, which meet those of x in corners
        feature("periodic y", "boundary.y=periodic").needs(PLANE),
        feature("diffuse walls across y", "boundary.y={type='wall', T=$T}").needs(PLANE).breaks(&[Momentum, Energy]),

        // Bodies
        feature("diffuse body", "body.obstacle={solid='hypot(x - 0.47, y - 0.52) < 0.23', T=$T}").needs(PLANE).breaks(&[Momentum, Energy]),
        feature("adiabatic body", "body.obstacle={solid='hypot(x - 0.47, y - 0.52) < 0.23', T='adiabatic'}").needs(PLANE).breaks(&[Momentum]),
        // It passes the grid's own error in the energy flux of a Maxwellian, so that a stream along it stays uniform.
        feature("slanted mirror", "body.obstacle={points=[[0.2, 1.1], [0.55, 0.53], [0.85, 1.1]], T=$T, accommodation=0}").needs(PLANE).breaks(&[Momentum]).keeps_only_to(1e-5, &[Energy]),

        // Meshes
        feature("3D", "space.z={from=0, to=1, cells=2}").needs(PLANE).needs(THIRD_AXIS),
        feature("axisymmetric", "space.geometry=axisymmetric").needs(PLANE).needs(POLAR_GRID),
        feature("stretched x", "space.x.spacing=1 + 0.3*sin(2*pi*x)"),
        feature("stretched y", "space.y.spacing=1 + 0.5*y").needs(PLANE),

        // Velocity grids
        feature("gauss-hermite", "velocity.x={rule='gauss-hermite', nodes=8, T=$T}"),
        feature("half-range-hermite", "velocity.x={rule='half-range-hermite', nodes=8, T=$T}"),
        feature("fitted velocity grid", "velocity={}"),
        feature("reduced dimension", "velocity.reduced=1"),
        feature("internal degrees of freedom", "velocity.internal=2"),

        // Units
        feature("SI units", "gas={molar_mass=0.04, viscosity=$epsilon, reference_T=$T, omega=0.8}").needs(KELVIN),

        // Forces. A constant one needs something to push against, or there is no steady state.
        feature("constant force", "force.x=0.3").needs(MIRRORS).breaks(&[Rest, Momentum, Energy]),
        feature("force that varies with time", "force.x=0.3*cos(10*t)").breaks(&[Rest, Momentum, Energy]),
    ]
}
