//! The flux through a face.

use std::array::from_fn;

use super::conserved::{Conserved, add, blend, exceeds, floor, primitive, sound_speed};
use crate::Primitive;

/// The HLLC flux along `axis`, with Davis's bounds on the wave speeds.
pub(super) fn hllc(gamma: f64, axis: usize, left: &Conserved, right: &Conserved) -> Conserved {
    let (l, r) = (primitive(gamma, left), primitive(gamma, right));
    let (u_l, u_r, c_l, c_r) = (l.u()[axis], r.u()[axis], sound_speed(gamma, l), sound_speed(gamma, r));
    let (slowest, fastest) = ((u_l - c_l).min(u_r - c_r), (u_l + c_l).max(u_r + c_r));
    let (mass_l, mass_r) = (l.rho() * (slowest - u_l), r.rho() * (fastest - u_r));
    let contact = ((r.p() - l.p()) + (mass_l * u_l - mass_r * u_r)) / (mass_l - mass_r);

    let (q, state, speed, mass) =
        if contact >= 0.0 { (left, l, slowest, mass_l) } else { (right, r, fastest, mass_r) };
    let outer = physical(axis, q, state);
    if slowest >= 0.0 || fastest <= 0.0 {
        return outer;
    }
    // F* = (S*(S·q − F) + S·p*·(0, n, S*))/(S − S*), for the outer speed S and the contact's S*.
    let pressure = state.p() + mass * (contact - state.u()[axis]);
    let mut flux: Conserved = from_fn(|k| contact * (speed * q[k] - outer[k]));
    flux[1 + axis] += speed * pressure;
    flux[4] += speed * pressure * contact;
    let scale = (speed - contact).recip();
    flux.map(|value| value * scale)
}

/// Moves `flux` towards Rusanov's until `left` − reach·F and `right` + reach·F are both gases.
///
/// A forward Euler step is a convex combination of such states, and Rusanov's flux passes whenever
/// reach·(|u| + c) ≤ 1. The idea is Hu, Adams and Shu's.
pub(super) fn keep_positive(
    gamma: f64,
    axis: usize,
    reach: f64,
    [left, right]: [&Conserved; 2],
    mut flux: Conserved,
) -> Conserved {
    const FLOOR: f64 = 1e-6;
    for _ in 0..6 {
        let spares = |q, reach| exceeds(&add(q, reach, &flux), floor(q, FLOOR));
        if spares(left, -reach) && spares(right, reach) {
            return flux;
        }
        flux = blend(&flux, 0.5, &rusanov(gamma, axis, left, right));
    }
    rusanov(gamma, axis, left, right)
}

fn rusanov(gamma: f64, axis: usize, left: &Conserved, right: &Conserved) -> Conserved {
    let (l, r) = (primitive(gamma, left), primitive(gamma, right));
    let fastest = |state: Primitive| state.u()[axis].abs() + sound_speed(gamma, state);
    let (speed, flux_l, flux_r) =
        (fastest(l).max(fastest(r)), physical(axis, left, l), physical(axis, right, r));
    from_fn(|k| 0.5 * (flux_l[k] + flux_r[k] - speed * (right[k] - left[k])))
}

fn physical(axis: usize, q: &Conserved, state: Primitive) -> Conserved {
    let u = state.u()[axis];
    let mut flux = q.map(|value| u * value);
    flux[1 + axis] += state.p();
    flux[4] += u * state.p();
    flux
}
