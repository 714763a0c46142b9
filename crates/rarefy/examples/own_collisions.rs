//! A collision model of one's own, in which fast molecules collide up to twice as often as slow ones.

use rarefy::{Case, Cell, CollisionModel};

/// q = (1 + c²/(c² + 3T))·(M − f), with c = v − u. The solver makes it conserve.
struct SpeedDependent;

impl CollisionModel for SpeedDependent {
    fn name(&self) -> &str {
        "speed-dependent"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0, 2.0]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        let gas = cell.state();
        for (node, v) in cell.velocities().iter().enumerate() {
            let c2: f64 = (0..3).map(|d| (v[d] - gas.u[d]).powi(2)).sum();
            let rate = 1.0 + c2 / (c2 + 3.0 * gas.temperature);
            q[node] = rate * (cell.maxwellian()[node] - cell.f()[node]);
        }
    }
}

/// The largest heat flux in a density wave: with BGK at the slowest rate, the model, and BGK at the fastest.
fn heat_fluxes() -> rarefy::Result<[f64; 3]> {
    let peak = |case: &Case| -> rarefy::Result<f64> {
        Ok(rarefy::solve(case)?.fields()["qx"].iter().copied().fold(0.0, f64::max))
    };
    let bgk = Case::load("density-wave")?;
    Ok([peak(&bgk)?, peak(&bgk.with_collision(SpeedDependent))?, peak(&bgk.set("collision.frequency", 2)?)?])
}

fn main() -> rarefy::Result<()> {
    for (model, flux) in ["BGK, ν = 1", "speed-dependent", "BGK, ν = 2"].into_iter().zip(heat_fluxes()?) {
        println!("{model:>15}: the largest heat flux is {flux:.5}");
    }
    Ok(())
}

#[test]
fn it_conducts_heat_between_bgk_at_its_two_rates() {
    let [slow, own, fast] = heat_fluxes().unwrap();
    assert!(0.95 * slow > own && own > 1.05 * fast, "{slow} {own} {fast}");
}
