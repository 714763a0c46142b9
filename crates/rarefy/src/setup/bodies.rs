//! The walls of a case's bodies, with their gas evaluated at each piece of the surface.

use rarefy_case::{Body, Boundary as Given};
use rarefy_grid::cut::{Piece, cell_size, piece_length, tangent};
use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::Boundary;

use super::boundaries::{expressions, with_gas};
use super::gas::Profile;
use super::velocity::check_represented;
use crate::notation::{AXES, describe_point, rounded};
use crate::{Case, Result};

/// A surface slides along itself if its speed across itself has at most this mean, as a share of its mean speed.
const MOST_MEAN_CROSSING: f64 = 0.06;
/// No piece may cross faster than this share of the top speed, unless it is as short as those that round a corner.
const MOST_CROSSING: f64 = 0.3;
const CORNER_LENGTH: f64 = 0.25;
/// A velocity that changes is checked at this many times.
const LOOKS: usize = 16;

/// The gas of each piece at a time. The temperature of an adiabatic wall is that of the `inner` gas of its cell.
pub(super) fn surface_gas(case: &Case, time: f64, inner: &dyn Fn([usize; 3]) -> Gas) -> Result<Vec<Gas>> {
    let space = case.space_grid();
    let mut all = vec![Gas::UNIT; space.pieces().len()];
    for (number, body) in case.spec().bodies.iter().enumerate() {
        for (index, given) in given_gas(case, &space, number, time)? {
            let piece = &space.pieces()[index];
            let is_adiabatic = matches!(body.wall, Given::Wall { temperature: None, .. });
            let temperature = if is_adiabatic { inner(piece.cell).temperature } else { given.temperature };
            all[index] = along_surface(piece, Gas { temperature, ..given });
        }
    }
    Ok(all)
}

/// The wall of each body, from the gas of all pieces.
pub(super) fn body_walls(case: &Case, surface: &[Gas]) -> Vec<Boundary> {
    let space = case.space_grid();
    let wall = |(number, body): (usize, &Body)| {
        let own = space.pieces().iter().zip(surface).filter(|(piece, _)| piece.body == number);
        let mut gas: Vec<Gas> = own.map(|(_, &gas)| gas).collect();
        if gas.iter().all(|other| *other == gas[0]) {
            gas.truncate(1);
        }
        with_gas(&body.wall, gas)
    };
    case.spec().bodies.iter().enumerate().map(wall).collect()
}

/// The gas without the velocity across a piece, which its flatness leaves.
pub(super) fn along_surface(piece: &Piece, mut gas: Gas) -> Gas {
    let crossing = normal_speed(piece, &gas);
    (0..2).for_each(|d| gas.u[d] -= crossing * piece.normal[d]);
    gas
}

/// Fails if a body that changes moves across its surface at some time of the run.
pub(super) fn check_sliding_later(case: &Case) -> Result<()> {
    let space = case.space_grid();
    let changing =
        case.spec().bodies.iter().enumerate().filter(|(_, body)| body.wall.changing_key().is_some());
    for (number, _) in changing {
        // These times fall into step with no period.
        for share in (1..=LOOKS).map(|look| (look as f64 / LOOKS as f64).powf(1.5)) {
            given_gas(case, &space, number, share * case.end_time())?;
        }
    }
    Ok(())
}

/// Fails unless the velocity grid suits each body. `surface` has the gas of all pieces, at one time after another.
pub(super) fn check_bodies(case: &Case, equation: &Semidiscretization, surface: &[Gas]) -> Result<()> {
    let pieces = equation.space.pieces();
    let key = |piece: &Piece| case.spec().bodies[piece.body].key();
    let source = |index: usize| format!("the gas from {}", key(&pieces[index % pieces.len()]));
    check_represented(case, &equation.velocity, surface.iter().copied(), &source)?;
    for (body, wall) in case.spec().bodies.iter().zip(&equation.bodies) {
        let cartesian = if equation.velocity.is_polar() { 1 } else { 2 };
        for (axis, name) in equation.velocity.axes().iter().zip(AXES).take(cartesian) {
            if wall.properties().mirrors && !axis.is_symmetric() {
                let message = format!("is not symmetric about 0, so {} cannot mirror it", body.key());
                let help = "use from = −to, or leave out [velocity] to have it fitted";
                return Err(case.error(&format!("velocity.{name}"), message, help));
            }
        }
    }
    Ok(())
}

/// The number of each piece of a body, and the gas that the case gives there.
fn given_gas(case: &Case, space: &SpaceGrid, number: usize, time: f64) -> Result<Vec<(usize, Gas)>> {
    let body = &case.spec().bodies[number];
    let Some((state, u)) = &expressions(&body.wall) else { return Ok(Vec::new()) };
    let profile = Profile { table: &body.key(), state, u };
    let time = body.wall.changing_key().map(|_| time);
    let own = space.pieces().iter().enumerate().filter(|(_, piece)| piece.body == number);
    let gas = own.map(|(index, piece)| Ok((index, profile.at_time(case, space, place(piece), time)?)));
    let gas: Vec<(usize, Gas)> = gas.collect::<Result<_>>()?;
    let Some((piece, worst)) = crossing_piece(space, &gas) else { return Ok(gas) };
    let across = |d: usize| (worst.u[d] * piece.normal[d]).abs();
    let when = time.map(|time| format!(" and t = {}", rounded(time))).unwrap_or_default();
    let message = format!(
        "moves the surface across itself, with a speed of {} at {}{when}",
        rounded(normal_speed(piece, &worst).abs()),
        describe_point(space, place(piece))
    );
    let help = "a body can only slide along itself, as a circle around the origin does with ux = \"-y\" and uy = \"x\"; \
                for a body in flight, move the gas instead";
    Err(case.error(&format!("{}.u{}", body.key(), AXES[usize::from(across(1) > across(0))]), message, help))
}

/// The piece that moves most across itself, if the motion of a body is no sliding.
fn crossing_piece<'a>(space: &'a SpaceGrid, gas: &[(usize, Gas)]) -> Option<(&'a Piece, Gas)> {
    let pieces = || gas.iter().map(|&(index, gas)| (&space.pieces()[index], gas));
    let speed = |gas: Gas| gas.u[0].hypot(gas.u[1]);
    let crossing = |&(piece, gas): &(&Piece, Gas)| normal_speed(piece, &gas).abs();
    let top = pieces().map(|(_, gas)| speed(gas)).fold(0.0, f64::max);
    let total: f64 = pieces().map(|(piece, gas)| piece.area * speed(gas)).sum();
    let across: f64 = pieces().map(|pair| pair.0.area * crossing(&pair)).sum();
    let is_long = |(piece, _): &(&Piece, Gas)| {
        piece_length(space, piece) > CORNER_LENGTH * cell_size(space, piece, tangent(piece))
    };
    let worst = pieces().filter(is_long).max_by(|a, b| crossing(a).total_cmp(&crossing(b)))?;
    (across > MOST_MEAN_CROSSING * total || crossing(&worst) > MOST_CROSSING * top).then_some(worst)
}

fn normal_speed(piece: &Piece, gas: &Gas) -> f64 {
    gas.u[0] * piece.normal[0] + gas.u[1] * piece.normal[1]
}

fn place(piece: &Piece) -> [f64; 3] {
    [piece.centre[0], piece.centre[1], 0.0]
}
