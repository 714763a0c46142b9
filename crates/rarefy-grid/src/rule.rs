//! The quadrature rules along a velocity axis, by their parameters.

/// The quadrature rule along one velocity axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VelocityRule {
    /// Midpoints of equal bins.
    Midpoint {
        /// The lower end.
        from: f64,
        /// The upper end.
        to: f64,
        /// The number of bins.
        nodes: usize,
    },
    /// The Gauss rule of a Maxwellian.
    GaussHermite {
        /// The number of nodes.
        nodes: usize,
        /// The Maxwellian's mean.
        u: f64,
        /// The Maxwellian's variance.
        temperature: f64,
    },
    /// The Gauss rules of the two halves of a Maxwellian.
    HalfRangeHermite {
        /// The number of nodes in both halves together; even.
        nodes: usize,
        /// The Maxwellian's mean.
        u: f64,
        /// The Maxwellian's variance.
        temperature: f64,
    },
    /// The angles ω of a polar grid: the midpoints of equal bins from 0 to 2π.
    Angles {
        /// The number of bins; a multiple of 4.
        nodes: usize,
    },
    /// The speeds ζ of a polar grid: the Gauss rule for the weight ζ·exp(−ζ²/2T) on ζ > 0.
    Speeds {
        /// The number of nodes.
        nodes: usize,
        /// T.
        temperature: f64,
    },
}

impl VelocityRule {
    /// The number of nodes.
    pub fn nodes(mut self) -> usize {
        *self.nodes_mut()
    }

    /// The number of nodes, to change it.
    pub fn nodes_mut(&mut self) -> &mut usize {
        let (Self::Midpoint { nodes, .. }
        | Self::GaussHermite { nodes, .. }
        | Self::HalfRangeHermite { nodes, .. }
        | Self::Angles { nodes }
        | Self::Speeds { nodes, .. }) = self;
        nodes
    }

    /// Whether it gives the angles of a polar grid.
    pub fn is_angles(self) -> bool {
        matches!(self, Self::Angles { .. })
    }

    /// The ends of the interval of a midpoint rule.
    pub fn ends(self) -> Option<(f64, f64)> {
        match self {
            Self::Midpoint { from, to, .. } => Some((from, to)),
            Self::GaussHermite { .. }
            | Self::HalfRangeHermite { .. }
            | Self::Angles { .. }
            | Self::Speeds { .. } => None,
        }
    }

    /// The mean and the variance of the Maxwellian that a Gauss rule integrates exactly.
    pub fn maxwellian(self) -> Option<(f64, f64)> {
        match self {
            Self::Midpoint { .. } | Self::Angles { .. } => None,
            Self::Speeds { temperature, .. } => Some((0.0, temperature)),
            Self::GaussHermite { u, temperature, .. } | Self::HalfRangeHermite { u, temperature, .. } => {
                Some((u, temperature))
            }
        }
    }
}
