//! The best state of a stage. While each step improves on the last, it needs no copy of its own.

use rarefy_grid::Buffer;

/// Where it is.
pub(super) enum Best {
    /// It is f.
    Present,
    /// It is the f from before the last step, which g still holds.
    Previous,
    Aside(Buffer),
}

impl Best {
    /// f and g have changed places.
    pub(super) fn follow_swap(&mut self) {
        match self {
            Self::Present => *self = Self::Previous,
            Self::Previous => *self = Self::Present,
            Self::Aside(_) => {}
        }
    }

    /// g is about to be overwritten.
    pub(super) fn leave_previous(&mut self, g: &mut Buffer) {
        if let Self::Previous = self {
            *self = Self::Aside(std::mem::replace(g, Buffer::zeros(g.len())));
        }
    }

    /// f is about to be overwritten.
    pub(super) fn leave_present(&mut self, f: &Buffer) {
        if let Self::Present = self {
            *self = Self::Aside(f.clone());
        }
    }

    /// Makes it f.
    pub(super) fn restore(&mut self, f: &mut Buffer, g: &mut Buffer) {
        match std::mem::replace(self, Self::Present) {
            Self::Present => {}
            Self::Previous => std::mem::swap(f, g),
            Self::Aside(best) => *f = best,
        }
    }
}
