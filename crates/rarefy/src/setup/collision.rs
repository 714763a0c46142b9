//! The collision term of a case.

use rarefy_case::{Equilibrium, Model as Word};
use rarefy_collision::{Boltzmann, Collision, Frequency, Model};
use rarefy_grid::Gas;
use rarefy_time::{Family, MethodName};

use crate::case::own_model::OwnModel;
use crate::{Case, Error, Result};

/// The widest range of [`CollisionModel::rates`](crate::CollisionModel::rates).
const RATES: [f64; 2] = [1e-6, 1e6];

pub(super) fn collision(case: &Case) -> Result<Collision> {
    let Some(own) = case.own_model() else { return Ok(built_in_collision(case)) };
    check_own_model(case, own)?;
    Ok(at_rate_of(case, Model::Custom(own.custom())))
}

/// The term that `[collision]` names, even if a program's own replaces it.
pub(crate) fn built_in_collision(case: &Case) -> Collision {
    let rarefy_case::Collision { model, equilibrium, prandtl, .. } = case.spec().collision;
    let model = match model {
        Word::Bgk if equilibrium == Equilibrium::Sampled => Model::SampledBgk,
        Word::Bgk => Model::Bgk,
        Word::LinearizedBgk => Model::LinearizedBgk,
        Word::Shakhov => Model::Shakhov { prandtl },
        Word::EsBgk => Model::EsBgk { prandtl },
        Word::Boltzmann => Model::Boltzmann(molecules(case)),
        Word::None => Model::None,
    };
    at_rate_of(case, model)
}

fn molecules(case: &Case) -> Boltzmann {
    let rarefy_case::Collision { omega, directions, .. } = case.spec().collision;
    let in_3d = omega.filter(|_| case.velocity_dimensions() == 3).map(Boltzmann::in_3d);
    let molecules = in_3d.unwrap_or_else(Boltzmann::in_2d);
    directions.into_iter().fold(molecules, Boltzmann::with_directions)
}

fn at_rate_of(case: &Case, model: Model) -> Collision {
    let law = case.spec().collision.frequency.clone();
    let frequency = match law.as_constant() {
        Some(value) => Frequency::constant(value),
        None => Frequency::new(move |rho, temperature| law.eval(&[rho, temperature])),
    };
    Collision::new(model, case.epsilon(), frequency)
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

pub(super) fn check_frequency(case: &Case, collision: &Collision, gas: &Gas) -> Result<()> {
    if collision.has_rate(gas) {
        return Ok(());
    }
    let Gas { rho, temperature, .. } = *gas;
    let frequency = collision.frequency().at(rho, temperature);
    if frequency.is_finite() && frequency >= 0.0 {
        return Err(case.error("collision.epsilon", "makes the rate ν/ε overflow", "use a larger ε"));
    }
    let message = format!("is {frequency:?} for ρ = {rho:?} and T = {temperature:?}");
    Err(case.error("collision.frequency", message, "ν must be finite and not negative"))
}
