//! What a plan is asked for.

use rarefy_time::{Family, InnerMethod, Level, MethodName};

use crate::roughness::Roughness;

/// The length of a run, and the parameters that are set by hand. What is `None` is planned.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimeSettings {
    /// The final time.
    pub end: f64,
    /// The method.
    pub method: Option<MethodName>,
    /// Δt.
    pub step: Option<f64>,
    /// The method of the inner steps.
    pub inner: InnerMethod,
    /// δt.
    pub inner_step: Option<f64>,
    /// K.
    pub k: Option<usize>,
    /// The inner levels of a telescopic method.
    pub levels: Option<Vec<Level>>,
    /// Whether to remove the O(δt) error.
    pub corrected: Option<bool>,
    /// The time error that is allowed at the end.
    pub tolerance: Option<f64>,
    /// The roughness of the initial gas.
    pub roughness: Roughness,
    /// The longest step that follows the boundary values and the force, if they change.
    pub forcing_step: Option<f64>,
}

impl TimeSettings {
    /// A run to `end` with everything planned.
    pub fn until(end: f64) -> Self {
        Self { end, ..Self::default() }
    }

    /// A projective method that is asked for by name is the paper's own, and so is not corrected, unless it has a tolerance to meet.
    pub fn is_corrected(&self) -> bool {
        let is_papers = self.method.as_ref().map(MethodName::family) == Some(Family::Projective);
        self.corrected.unwrap_or(!is_papers || self.tolerance.is_some())
    }

    /// Whether the method and all its steps are left to the planner.
    pub fn is_automatic(&self) -> bool {
        self.method.is_none() && self.step.is_none() && !self.sets_inner_steps()
    }

    /// Whether δt, K or the inner method is set.
    pub fn sets_inner_steps(&self) -> bool {
        self.inner_step.is_some() || self.k.is_some() || self.inner != InnerMethod::default()
    }
}
