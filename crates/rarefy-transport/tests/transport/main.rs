//! The tests of the transport term, as one program.

mod term;

#[path = "../../examples/free_streaming.rs"]
#[expect(dead_code, reason = "its test does not call `main`")]
mod example_free_streaming;
