//! The paper's second experiment: a shock runs into a dense bubble, on 200 × 25 cells and 30 × 30 nodes.

use rarefy::Fields;
use rarefy_io::plot::{Figure, Panel, Raster, Series};

use crate::Bound::AtMost;
use crate::tools::{case, max_norm, sample};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "The full-size shock-bubble run matches a separate code along y = 0, and is symmetric in y.";
    let credit =
        "the problem is from Melis, Rey and Samaey; the values are from a separate prototype of their method";
    vec![Check::new(Group::References, "shock-bubble", claim, full_size).credit(credit)]
}

/// Points on y = 0 at t = 0.8. The third is the peak of the density.
const X: [f64; 4] = [-0.4875, 0.2625, 0.5875, 0.7625];
const REFERENCE: [(&str, [f64; 4]); 2] =
    [("rho", [1.873, 1.826, 4.116, 1.472]), ("T", [1.704, 1.966, 0.944, 0.700])];

fn full_size(trial: &mut Trial) -> Result {
    let fields = trial.solve(&case("shock-bubble", &[])?)?.fields();
    let &[nx, ny] = fields.shape() else { return Err("the case is not two-dimensional".into()) };
    let x = fields.centres(0);
    let (mut lines, mut maps) = (Figure::new("Along y = 0"), Figure::new(""));
    for (name, reference) in REFERENCE {
        let line: Vec<_> = fields[name].chunks(ny).map(|across| across[ny / 2]).collect();
        let found = sample(x, &line, &X)?;
        let difference =
            max_norm(found.iter().zip(reference).map(|(found, reference)| found / reference - 1.0));
        trial.measure(format!("largest relative difference in {name}"), difference, AtMost(0.02));

        let reference = Series::markers(&X, &reference).black().label("reference");
        let panel = Panel::new(name).x_label("x").series(Series::line(x, &line).label("Rarefy"));
        lines = lines.panel(panel.series(reference));
        let raster = Raster::new([-2.0, 3.0], [-1.0, 1.0], [nx, ny], &fields[name]);
        maps = maps.panel(Panel::new(name).x_label("x").y_label("y").equal_aspect().color_map(raster, name));
    }
    trial.round_off("asymmetry in y of rho, ux, uy and T", asymmetry(&fields, ny), 1e-10);
    trial.plot(lines)?;
    trial.plot(maps)
}

/// The largest change under y → −y, which reverses uy.
fn asymmetry(fields: &Fields, ny: usize) -> f64 {
    max_norm([("rho", 1.0), ("ux", 1.0), ("uy", -1.0), ("T", 1.0)].map(|(name, sign)| {
        let mirrored = fields[name].chunks(ny).flat_map(|across| across.iter().zip(across.iter().rev()));
        max_norm(mirrored.map(|(value, image)| value - sign * image))
    }))
}
