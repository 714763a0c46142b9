//! The tests of the transport term, as one program.

mod term;
