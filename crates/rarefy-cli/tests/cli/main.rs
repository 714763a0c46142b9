//! The `rarefy` binary, as its users call it.

mod accuracy;
mod cases;
mod checkpoint_file;
mod cluster;
mod converge;
mod editors;
mod euler;
mod failures;
mod flows;
mod folder;
mod inputs;
mod paper;
mod plan;
mod release;
mod resume;
mod run;
mod sandbox;
mod signals;
mod spectrum;
mod steady;
mod stretched;
mod sweep;
