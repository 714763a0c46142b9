//! The tests of the integrators, as one program.

mod methods;
mod properties;

#[path = "../../examples/stiff_ode.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_stiff_ode;
