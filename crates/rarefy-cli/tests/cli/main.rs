//! The `rarefy` binary, as its users call it.

mod cases;
mod converge;
mod editors;
mod euler;
mod failures;
mod flows;
mod folder;
mod inputs;
mod paper;
mod plan;
mod run;
mod sandbox;
mod spectrum;
