//! The tests of grids and cut cells, as one program.

mod cut;
mod grids;

#[path = "../../examples/quadrature.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_quadrature;
