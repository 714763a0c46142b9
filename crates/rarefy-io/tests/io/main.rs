//! The tests of files and plots, as one program.

mod arrays;
mod files;
mod plot;
