//! The output folders that releases wrote, and how closely a later one must agree with them.

use std::fs;

use super::{RELEASE_0_1_0, RELEASE_51CD215, Release};
use crate::sandbox::Sandbox;

#[derive(Clone, Copy)]
pub(super) enum Tolerance {
    /// For a case without units, whose values are of order 1.
    Absolute(f64),
    /// A share of the largest stored magnitude in a column or a vector, for a case in SI units.
    Relative(f64),
}

impl Tolerance {
    #[track_caller]
    pub(super) fn assert_close(self, found: &[f64], stored: &[f64], place: &str) {
        let bound = match self {
            Self::Absolute(bound) => bound,
            Self::Relative(share) => share * stored.iter().copied().map(f64::abs).fold(0.0, f64::max),
        };
        assert_eq!(found.len(), stored.len(), "{place}");
        for (found, stored) in found.iter().zip(stored) {
            assert!((found - stored).abs() <= bound, "{place} is {found}, but the release had {stored}");
        }
    }
}

/// The folder `name`, which a release wrote from the case `name.toml`.
#[derive(Clone, Copy)]
pub(super) struct StoredRun {
    release: Release,
    pub(super) name: &'static str,
    /// The time of the checkpoint.
    pub(super) time: f64,
    /// The later end that a march went on to. The steady method went on to [`TIGHTER_STEADY`].
    pub(super) later_end: Option<f64>,
    /// The final fields that the release then reached.
    pub(super) continued: &'static str,
    /// For values of the stored state.
    pub(super) round_off: Tolerance,
    /// For values after going on, which a later release may do in its own way.
    pub(super) solver_error: Tolerance,
}

const TIGHTER_STEADY: &str = "time.steady=1e-9";

/// Another plan of third order moves the results of a march by under 2e-5. A Prandtl number of 0.7 for 2/3,
/// or 5% more ε, moves the fields by 1e-3.
const TIME_ERROR: Tolerance = Tolerance::Absolute(1e-4);

/// Any two solvers that end within 1e-9 of the same steady state differ by about 2e-9 of a moment's thermal
/// scale. The smallest value for its scale is the wall's heat flux, at 1/4000 of p√(RT), which makes 8e-6.
/// The stored state is 7e-4 from the answer by this measure, so a solver that stands still fails.
const STEADY_ERROR: Tolerance = Tolerance::Relative(1e-5);

pub(super) const BOX: StoredRun = StoredRun {
    release: RELEASE_0_1_0,
    name: "box",
    time: 0.2,
    later_end: Some(0.6),
    continued: "continued.csv",
    round_off: Tolerance::Absolute(1e-13),
    solver_error: TIME_ERROR,
};

pub(super) const BODY: StoredRun = StoredRun {
    release: RELEASE_51CD215,
    name: "body",
    time: 0.1,
    later_end: Some(0.3),
    continued: "body-continued.csv",
    round_off: Tolerance::Absolute(1e-13),
    solver_error: TIME_ERROR,
};

pub(super) const STRETCHED: StoredRun =
    StoredRun { name: "stretched", continued: "stretched-continued.csv", ..BODY };

pub(super) const TUBE: StoredRun = StoredRun {
    release: RELEASE_51CD215,
    name: "tube",
    time: 0.0,
    later_end: None,
    continued: "tube-continued.csv",
    // 1e-13 of the thermal scale, for the same heat flux.
    round_off: Tolerance::Relative(4e-10),
    solver_error: STEADY_ERROR,
};

pub(super) const MARCHES: [StoredRun; 3] = [BOX, BODY, STRETCHED];
pub(super) const ALL: [StoredRun; 4] = [BOX, BODY, STRETCHED, TUBE];

impl StoredRun {
    pub(super) fn case(&self) -> String {
        format!("{}.toml", self.name)
    }

    /// The path of a file in the folder.
    pub(super) fn file(&self, name: &str) -> String {
        format!("{}/{name}", self.name)
    }

    /// A file as its release wrote it.
    pub(super) fn stored(&self, path: &str) -> String {
        fs::read_to_string(self.release.path(path)).expect(path)
    }

    /// A sandbox with the case and the whole folder.
    pub(super) fn in_sandbox(&self) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(&self.case(), &self.stored(&self.case()));
        let folder = sandbox.path(self.name);
        fs::create_dir(&folder).unwrap();
        for entry in fs::read_dir(self.release.path(self.name)).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }
        sandbox
    }

    /// Resumes the folder with more `arguments`, and returns the warnings.
    pub(super) fn resume(&self, sandbox: &Sandbox, arguments: &str) -> String {
        let line = format!("run {arguments} --out {} --no-plots --resume", self.name);
        let output = sandbox.command(&line).output().unwrap();
        let [report, warnings] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(output.status.success(), "{line}: {warnings}");
        let resumed = if self.later_end.is_some() { "resumed from" } else { "resumed after" };
        assert!(report.contains(resumed), "{line}: {report}");
        warnings
    }

    /// Goes on under `case` as far as the release did, and returns the warnings.
    pub(super) fn go_on(&self, sandbox: &Sandbox, case: &str) -> String {
        let setting = match self.later_end {
            Some(end) => format!("time.end={end}"),
            None => TIGHTER_STEADY.to_owned(),
        };
        self.resume(sandbox, &format!("{case} --set {setting}"))
    }
}
