//! The tests of the collision operators, as one program.

mod collisions;
mod polar;

#[path = "../../examples/sound.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_sound;
mod widths;
