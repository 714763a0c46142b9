//! What a run warns of.

pub(crate) mod spectral_advice;
pub(crate) mod step_advice;
pub(crate) mod unsteadiness;
pub(crate) mod velocity_advice;
