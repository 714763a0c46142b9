//! The tests of the planner, as one program.

mod fast_spectra;

#[path = "../../examples/inner_steps.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_inner_steps;
