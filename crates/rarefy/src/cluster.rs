//! For `rarefy-mpi` alone. This is not part of the stable interface.

use std::sync::Arc;

pub use rarefy_kinetic::{Link, Transfer, dismiss};

use crate::Case;
use crate::setup::Problem;

/// Serves the leader's simulations until it calls [`dismiss`]. Every process but the leader calls this.
pub fn follow(link: &Arc<dyn Link>) {
    let rebuild = |description: &str| {
        let problem = Case::from_toml(description).and_then(|case| Problem::shared(&case, Some(link.size())));
        problem.map_err(|error| error.to_string())
    };
    rarefy_kinetic::follow(link, rebuild, rarefy_steady::Part::new);
}
