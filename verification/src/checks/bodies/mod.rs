//! Bodies in planar flow.

mod invariants;
mod references;

use crate::{Check, Group};

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::References,
            "cylinder-mach-2",
            "The drag and the heat of a cylinder at Mach 2 are those of DSMC, within 100 cycles.",
            references::supersonic_cylinder,
        )
        .credit("Computed with SPARTA for argon as variable hard spheres, with ω = 0.81"),
        Check::new(
            Group::References,
            "cylinder-free-molecular",
            "On fitted velocity grids, a cylinder in free-molecular flow has the exact drag, diffuse or specular.",
            references::free_molecular_cylinder,
        ),
        Check::new(
            Group::References,
            "couette-between-bodies",
            "A cylinder that turns inside another bears the shear of cylindrical Couette flow.",
            references::turning_cylinder,
        ),
        Check::new(
            Group::Convergence,
            "body-loads",
            "The loads on a smooth body converge at second order.",
            references::order_of_loads,
        ),
        Check::new(
            Group::Boundaries,
            "flush-body",
            "A body that is flush with the mesh bears the loads of a wall of the box.",
            invariants::flush_body,
        ),
        Check::new(
            Group::Boundaries,
            "slanted-mirror",
            "A mirror at any angle takes no mass, no shear and no heat, with or without reduced dimensions.",
            invariants::slanted_mirror,
        ),
        Check::new(
            Group::Invariance,
            "moved-body",
            "Moving a body by fractions of a cell hardly changes its drag.",
            invariants::moved_body,
        ),
        Check::new(
            Group::Boundaries,
            "bodies-by-every-method",
            "Every family of methods marches past a body to the same state, keeps the mass, and ignores small cells.",
            invariants::every_method,
        ),
        Check::new(
            Group::Invariance,
            "random-shapes",
            "A gas at rest stays at rest among random bodies.",
            invariants::random_shapes,
        ),
    ]
}
