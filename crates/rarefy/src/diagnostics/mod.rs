//! What a run warns of.

pub(crate) mod obstacles;
pub(crate) mod spectral_advice;
pub(crate) mod step_advice;
pub(crate) mod velocity_advice;
