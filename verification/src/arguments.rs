//! The command line of `cargo xtask verify`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::{Check, Result};

/// Measures Rarefy's claims, and compares them with their bounds and snapshots.
#[derive(Debug, clap::Parser)]
#[command(name = "verify", bin_name = "cargo xtask verify")]
pub struct Arguments {
    /// Run only the checks whose names contain one of these
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// List the checks, the slow ones too, and run nothing
    #[arg(long, conflicts_with = "bless")]
    pub(crate) list: bool,
    /// Add the slow studies
    #[arg(long)]
    pub(crate) full: bool,
    /// Update the snapshots of checks that meet their bounds
    #[arg(long)]
    pub(crate) bless: bool,
    /// Threads for each simulation; the remaining cores run other checks
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) threads: NonZeroUsize,
    /// Use SIMD vectors of at most N numbers: 1 is scalar, 4 is at most AVX2
    #[arg(long, value_name = "N")]
    pub(crate) max_lanes: Option<NonZeroUsize>,
    /// The folder for report.html and report.json, relative to the repository
    #[arg(long, value_name = "DIR", default_value = "out/verification")]
    pub(crate) out: PathBuf,
}

impl Arguments {
    /// The checks to run or list, and the number of slow ones left out. Every filter must select a check.
    pub(crate) fn select<'a>(&self, checks: &'a [Check]) -> Result<(Vec<&'a Check>, usize)> {
        let wanted = |check: &Check| !check.slow || self.full || self.list;
        for filter in &self.filters {
            let matching: Vec<_> = checks.iter().filter(|check| check.name.contains(filter)).collect();
            if matching.is_empty() {
                return Err(format!("no check matches `{filter}`; --list shows their names").into());
            }
            if !matching.into_iter().any(wanted) {
                return Err(format!("`{filter}` matches only slow checks; add --full").into());
            }
        }
        let named = |check: &&Check| {
            self.filters.is_empty() || self.filters.iter().any(|filter| check.name.contains(filter))
        };
        let (selected, skipped): (Vec<_>, _) = checks.iter().filter(named).partition(|check| wanted(check));
        Ok((selected, skipped.len()))
    }

    pub(crate) fn solver_options(&self) -> rarefy::Options {
        let options = rarefy::Options::new().threads(self.threads.get());
        match self.max_lanes {
            Some(lanes) => options.max_lanes(lanes.get()),
            None => options,
        }
    }
}
