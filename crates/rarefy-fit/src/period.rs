//! A space axis, continued beyond its ends until it is periodic.
//!
//! Behind a mirror lies the image of the domain. Behind an open end or a diffuse wall lies a pad of the gas
//! that comes in there.

use std::f64::consts::TAU;

use rarefy_grid::SpaceAxis;

use crate::lattice::Lattice;
use crate::outline::FlowOutline;

/// The longest period with pads, in lengths of the domain and its image, for 1, 2 and 3 space axes.
const LONGEST: [usize; 3] = [10, 5, 5];
/// The most Fourier modes that are kept along an axis, for 1, 2 and 3 space axes.
const MOST_MODES: [usize; 3] = [usize::MAX, 511, 63];

/// Where a point of the period takes its gas from.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    /// A position in the line of the gas beyond the lower end, the cells, and the gas beyond the upper end.
    pub(crate) position: usize,
    pub(crate) is_mirrored: bool,
}

/// The points of one period. The cells of the domain come first.
pub(crate) struct Period {
    /// Its equal cells, which stand in for those of a stretched axis.
    pub(crate) lattice: Lattice,
    pub(crate) cells: usize,
    /// Δx.
    pub(crate) spacing: f64,
    pub(crate) sources: Vec<Source>,
    /// The length of each pad, if there are any.
    pub(crate) pad: Option<f64>,
    /// The number of modes that are kept: the longest ones, in the order of a Fourier transform.
    pub(crate) modes: usize,
}

impl Period {
    /// `distance` is how far the fastest molecules that matter will fly.
    pub(crate) fn new(flow: &FlowOutline, axis: usize, distance: f64) -> Self {
        let dimensions = flow.space.axes().len();
        let Some(line) = flow.space.axes().get(axis) else {
            let sources = vec![Source { position: 1, is_mirrored: false }];
            let lattice = Lattice::new(&SpaceAxis::uniform(0.0, 1.0, 1), dimensions);
            return Self { lattice, cells: 1, spacing: 1.0, sources, pad: None, modes: 1 };
        };
        let lattice = Lattice::new(line, dimensions);
        let line = &lattice.line;
        let cells = line.cells;
        let direct = |position| Source { position, is_mirrored: false };
        let image = |position| Source { position, is_mirrored: true };
        let [lower_mirror, upper_mirror] = flow.mirrors(axis);
        let has_pads = !(flow.is_periodic(axis) || (lower_mirror && upper_mirror));

        let span = if lower_mirror || upper_mirror { 2 * cells } else { cells };
        let longest = (LONGEST[dimensions - 1] * span).next_power_of_two() / 2;
        let wanted = (span as f64 + 2.0 * (distance / line.spacing() + 1.0)).min(longest as f64);
        let padding = if has_pads { (wanted.ceil() as usize).next_power_of_two() - span } else { 0 };
        let [above, below] = if upper_mirror {
            [image(0), direct(0)]
        } else if lower_mirror {
            [direct(cells + 1), image(cells + 1)]
        } else {
            [direct(cells + 1), direct(0)]
        };

        let mut sources: Vec<Source> = (1..=cells).map(direct).collect();
        if upper_mirror {
            sources.extend((1..=cells).rev().map(image));
        }
        sources.extend((0..padding).map(|point| if 2 * point < padding { above } else { below }));
        if lower_mirror && !upper_mirror {
            sources.extend((1..=cells).rev().map(image));
        }
        Self {
            cells,
            spacing: line.spacing(),
            pad: has_pads.then(|| 0.5 * padding as f64 * line.spacing()),
            modes: sources.len().min(MOST_MODES[dimensions - 1]),
            sources,
            lattice,
        }
    }

    /// The number of waves in a period of a kept mode, and whether they are counted backwards.
    pub(crate) fn harmonic(&self, mode: usize) -> (usize, bool) {
        if 2 * mode <= self.modes { (mode, false) } else { (self.modes - mode, true) }
    }

    /// The place of a kept mode in the whole transform.
    pub(crate) fn slot(&self, mode: usize) -> usize {
        let (harmonic, is_backward) = self.harmonic(mode);
        if is_backward { self.sources.len() - harmonic } else { harmonic }
    }

    /// θ = kΔx.
    pub(crate) fn phase(&self, harmonic: usize) -> f64 {
        TAU * harmonic as f64 / self.sources.len() as f64
    }
}
