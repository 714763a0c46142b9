//! Whether the cycles still get closer to the answer.

/// The least distance so far, and how long ago it last halved.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub(crate) best: f64,
    milestone: f64,
    pub(crate) idle_cycles: u32,
}

impl Progress {
    pub(crate) const START: Self = Self { best: f64::MAX, milestone: f64::MAX, idle_cycles: 0 };

    /// Takes the distance after a cycle, and returns whether it is the least.
    pub(crate) fn note(&mut self, distance: f64) -> bool {
        self.idle_cycles += 1;
        if distance < 0.5 * self.milestone {
            self.milestone = distance;
            self.idle_cycles = 0;
        }
        let is_best = distance < self.best;
        self.best = self.best.min(distance);
        is_best
    }
}
