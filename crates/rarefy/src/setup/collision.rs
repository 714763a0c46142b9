//! The collision term of a case.

use rarefy_case::{Equilibrium, Model as Word};
use rarefy_collision::{Boltzmann, Collision, Frequency, Model};
use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, collision_point, in_medium};
use rarefy_time::{Family, MethodName};

use crate::case::own_model::OwnModel;
use crate::notation::{describe_point, rounded};
use crate::{Case, Error, Result};

/// The widest range of [`CollisionModel::rates`](crate::CollisionModel::rates).
const RATES: [f64; 2] = [1e-6, 1e6];

/// The term on the mesh of the case.
pub(super) fn collision(case: &Case) -> Result<Collision> {
    let model = match case.own_model() {
        Some(own) => check_own_model(case, own).map(|()| Model::Custom(own.custom()))?,
        None => built_in_model(case),
    };
    at_rate_of(case, model)
}

/// Whether the gas collides at all.
pub(crate) fn collides(case: &Case) -> bool {
    case.spec().collision.model != Word::None
}

/// Whether the model that `[collision]` names has the Euler equations as its limit.
pub(crate) fn has_euler_limit(case: &Case) -> bool {
    Collision::new(built_in_model(case), 1.0, Frequency::constant(1.0)).properties().has_euler_limit()
}

fn built_in_model(case: &Case) -> Model {
    let rarefy_case::Collision { model, equilibrium, prandtl, .. } = case.spec().collision;
    match model {
        Word::Bgk if equilibrium == Equilibrium::Sampled => Model::SampledBgk,
        Word::Bgk => Model::Bgk,
        Word::LinearizedBgk => Model::LinearizedBgk,
        Word::Shakhov => Model::Shakhov { prandtl },
        Word::EsBgk => Model::EsBgk { prandtl },
        Word::Boltzmann => Model::Boltzmann(molecules(case)),
        Word::None => Model::None,
    }
}

fn molecules(case: &Case) -> Boltzmann {
    let rarefy_case::Collision { omega, directions, .. } = case.spec().collision;
    let in_3d = omega.filter(|_| case.velocity_dimensions() == 3).map(Boltzmann::in_3d);
    let molecules = in_3d.unwrap_or_else(Boltzmann::in_2d);
    directions.into_iter().fold(molecules, Boltzmann::with_directions)
}

fn at_rate_of(case: &Case, model: Model) -> Result<Collision> {
    let given = case.spec().collision.clone();
    let depends_on_gas = given.frequency_depends_on_gas();
    let is_uniform = given.epsilon.as_constant().is_some() && !given.frequency_varies_in_space();
    let rarefy_case::Collision { epsilon, frequency: law, .. } = given;
    let constant = law.as_constant();
    let law = move |rho, temperature, &[x, y, z]: &[f64; 3]| law.eval(&[x, y, z, rho, temperature]);
    // A ν that depends on the place alone goes into ε, which each cell works out once.
    let of_place = (constant.is_none() && !depends_on_gas).then(|| law.clone());
    let frequency = match constant {
        None if depends_on_gas => Frequency::varying_in_space(law),
        _ => Frequency::constant(constant.unwrap_or(1.0)),
    };
    let collision = Collision::new(model, epsilon.as_constant().unwrap_or(f64::INFINITY), frequency);
    if is_uniform || !collides(case) {
        return Ok(collision);
    }

    let space = case.space_grid();
    let factor = move |point: [f64; 3]| of_place.as_ref().map_or(1.0, |law| law(f64::NAN, f64::NAN, &point));
    for point in space.region().cells().filter_map(|cell| collision_point(&space, cell)) {
        check_positive(case, "epsilon", epsilon.eval(&point), || describe_point(&space, point))?;
        check_positive(case, "frequency", factor(point), || describe_point(&space, point))?;
    }
    Ok(in_medium(collision, &space, move |point| epsilon.eval(&point) / factor(point)))
}

fn check_positive(case: &Case, key: &str, value: f64, place: impl Fn() -> String) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    let message = format!("is {} at {}", rounded(value), place());
    let help = if value.is_finite() {
        "make it positive in every cell, for example with max(…, 1e-8)"
    } else {
        "check divisions, roots and logarithms"
    };
    Err(case.error(&format!("collision.{key}"), message, help))
}

fn check_own_model(case: &Case, own: &OwnModel) -> Result<()> {
    let spec = case.spec();
    let clash = format!("does not go with the collision model {own:?}");
    if spec.collision.model != Word::Bgk {
        return Err(case.error("collision.model", clash, "set it to \"bgk\", which your model replaces"));
    }
    if spec.collision.equilibrium != Equilibrium::Conservative {
        return Err(case.error("collision.equilibrium", clash, "use \"conservative\""));
    }
    if spec.time.method.as_ref().map(MethodName::family) == Some(Family::Imex) {
        let message = format!("{clash}, whose implicit stage has no closed form");
        return Err(case.error("time.method", message, "use \"auto\", \"prk4\" or \"telescopic\""));
    }
    let rates = own.0.rates();
    if ![RATES[0], rates[0], rates[1], RATES[1]].is_sorted() {
        return Err(Error::bad_input(
            format!("the collision model {own:?} gives the rates {rates:?}"),
            "give the slowest and then the fastest, from 1e-6 to 1e6; put their scale in collision.frequency",
        ));
    }
    Ok(())
}

/// Fails unless the gas has a collision rate in its cell. Without a cell it must have one wherever it goes.
pub(super) fn check_frequency(
    case: &Case,
    equation: &Semidiscretization,
    cell: Option<[usize; 3]>,
    gas: &Gas,
) -> Result<()> {
    let collision = &equation.collision;
    let own = cell.map(|cell| equation.site(cell));
    for site in own.as_ref().map_or(collision.extreme_sites(), std::slice::from_ref) {
        let Gas { rho, temperature, .. } = *gas;
        let frequency = || collision.frequency().at_point(rho, temperature, &site.point);
        let state = || format!("ρ = {rho:?} and T = {temperature:?}");
        if collision.varies_in_space() && case.spec().collision.frequency_varies_in_space() {
            let place = || format!("{}, for {}", describe_point(&equation.space, site.point), state());
            check_positive(case, "frequency", frequency(), place)?;
        }
        if collision.has_rate_at(gas, site) {
            continue;
        }
        if (0.0..f64::INFINITY).contains(&frequency()) {
            return Err(case.error("collision.epsilon", "makes the rate ν/ε overflow", "use a larger ε"));
        }
        let message = format!("is {:?} for {}", frequency(), state());
        return Err(case.error("collision.frequency", message, "ν must be finite and not negative"));
    }
    Ok(())
}
