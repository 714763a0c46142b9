//! What there is to say about input that can be used.

/// Sentences for the user.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// What may make the result another than was meant.
    pub(crate) warnings: Vec<String>,
    /// What was done to the input, and needs no action.
    pub(crate) notes: Vec<String>,
}
