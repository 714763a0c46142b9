//! The tests of the Euler solvers, as one program.

mod arrays;
mod atmosphere;
mod finite_volume;
mod riemann;
mod stretched;

#[path = "../../examples/quadrants.rs"]
mod example_quadrants;
