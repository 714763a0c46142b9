//! For `rarefy-mpi` alone. This is not part of the stable interface.

use std::sync::Arc;

pub use rarefy_kinetic::{InPieces, Link, Transfer, dismiss};

use crate::setup::{Ranks, Share};
use crate::studies::solve_errand;

/// Serves the leader's simulations until it calls [`dismiss`]. Every process but the leader calls this.
pub fn follow(link: &Arc<dyn Link>) {
    let rebuild =
        |description: &str| Share::new(description, Ranks::of(&**link)).map_err(|error| error.to_string());
    rarefy_kinetic::follow(link, rebuild, rarefy_steady::Part::new, &solve_errand);
}
