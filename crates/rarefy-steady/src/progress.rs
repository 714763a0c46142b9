//! Whether the cycles still get closer to the answer.

/// The least distance so far, and how long ago it last halved.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub(crate) best: Option<f64>,
    milestone: Option<f64>,
    pub(crate) idle_cycles: usize,
}

impl Progress {
    /// Takes the distance after a cycle, and returns whether it is the least.
    pub(crate) fn note(&mut self, distance: f64) -> bool {
        self.idle_cycles += 1;
        if self.milestone.is_none_or(|milestone| distance < 0.5 * milestone) {
            self.milestone = Some(distance);
            self.idle_cycles = 0;
        }
        let is_best = self.best.is_none_or(|best| distance < best);
        if is_best {
            self.best = Some(distance);
        }
        is_best
    }
}
