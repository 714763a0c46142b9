//! The tests of the public interface. They are one program, since each program takes seconds to build.

mod allocation;
mod auto_runs;
mod axisymmetric;
mod bodies;
mod boltzmann;
mod boundaries;
mod cluster;
mod convergence;
mod distribution;
mod error_bars;
mod extremes;
mod gas_tables;
mod operator;
mod other_meshes;
mod own_collisions;
mod own_spectrum;
mod parameters;
mod real_gases;
mod results;
mod run;
mod settling;
mod steady_answer;
mod steady_method;
mod succession;
mod sweep;
mod tolerance;
mod trust;
mod unstable_steps;
mod untidy_files;
mod varying_rates;
mod velocity_grid;
mod warnings;

#[path = "../../examples/own_collisions.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_own_collisions;
#[path = "../../examples/shock_tube.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_shock_tube;
