//! The harness itself, on made-up checks in a temporary repository.

use std::fs;

use clap::Parser;
use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_verification::Bound::{self, AtLeast, AtMost, Exactly, Within};
use rarefy_verification::{Arguments, Check, Group, Result, Trial, tools, verify};
use tempfile::TempDir;

const SNAPSHOT: &str = "verification/snapshots/stability__a.snap";

struct Repository(TempDir);

impl Repository {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn blessed(checks: &[Check]) -> Self {
        let repository = Self::new();
        assert!(repository.passes(checks, &["--bless"]));
        repository
    }

    /// Whether it passed, and what it printed.
    fn verify(&self, checks: &[Check], arguments: &[&str]) -> Result<(bool, String)> {
        let arguments = Arguments::try_parse_from(["verify"].iter().chain(arguments))?;
        let mut console = Vec::new();
        let passed = verify(checks, &arguments, self.0.path(), &mut console)?;
        Ok((passed, String::from_utf8(console)?))
    }

    fn passes(&self, checks: &[Check], arguments: &[&str]) -> bool {
        self.verify(checks, arguments).unwrap().0
    }

    #[track_caller]
    fn assert_fails(&self, checks: &[Check], arguments: &[&str], reason: &str) {
        let (passed, console) = self.verify(checks, arguments).unwrap();
        assert!(!passed && console.contains(reason), "{console}");
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn write(&self, path: &str, text: &str) {
        fs::write(self.0.path().join(path), text).unwrap();
    }
}

fn check(measure: impl Fn(&mut Trial) -> Result + Sync + 'static) -> [Check; 1] {
    [Check::new(Group::Stability, "a", "It holds.", measure)]
}

fn named(name: &str, value: f64, bound: Bound) -> Check {
    Check::new(Group::Stability, name, "It holds.", move |trial| {
        trial.measure("|x|", value, bound);
        Ok(())
    })
}

fn measuring(value: f64, bound: Bound) -> [Check; 1] {
    [named("a", value, bound)]
}

#[test]
fn a_missed_bound_fails_even_when_blessed() {
    for (bound, good, bad) in [
        (AtMost(1.0), 1.0, 1.000001),
        (AtLeast(1.0), 1.0, 0.999999),
        (Within(0.25, 3.0), 3.25, 3.250001),
        (Within(0.25, 3.0), 2.75, 2.749999),
        (Exactly(456.0), 456.0, 457.0),
        (AtMost(1.0), 0.5, f64::NAN),
        (AtLeast(1.0), 2.0, f64::INFINITY),
    ] {
        let repository = Repository::blessed(&measuring(good, bound));
        let snapshot = repository.read(SNAPSHOT);
        repository.assert_fails(&measuring(bad, bound), &["--bless"], "missed: |x|");
        repository.assert_fails(&measuring(bad, bound), &[], "missed: |x|");
        assert_eq!(repository.read(SNAPSHOT), snapshot);
    }
}

#[test]
fn a_moved_or_absent_snapshot_fails_until_blessed() {
    Repository::new().assert_fails(&measuring(0.5, AtMost(1.0)), &[], "no readable snapshot");
    let twice = check(|trial| {
        trial.measure("|x|", 0.5, AtMost(1.0));
        trial.measure("|y|", 0.5, AtMost(1.0));
        Ok(())
    });
    for moved in [measuring(0.5001, AtMost(1.0)), measuring(0.5, AtMost(2.0)), twice] {
        let repository = Repository::blessed(&measuring(0.5, AtMost(1.0)));
        repository.assert_fails(&moved, &[], "MOVED");
        assert!(repository.passes(&moved, &["--bless"]));
        assert!(repository.passes(&moved, &[]));
    }
}

#[test]
fn noise_across_a_rounding_edge_changes_nothing() {
    for edge in [0.12345, 0.1234567895] {
        let repository = Repository::blessed(&measuring(edge - 1e-12, AtMost(1.0)));
        let snapshot = repository.read(SNAPSHOT);
        assert!(repository.passes(&measuring(edge + 1e-12, AtMost(1.0)), &[]));
        assert!(repository.passes(&measuring(edge + 1e-12, AtMost(1.0)), &["--bless"]));
        assert_eq!(repository.read(SNAPSHOT), snapshot);
    }
}

#[test]
fn round_off_and_loose_values_may_move() {
    let noisy = |drift, order| {
        check(move |trial| {
            trial.round_off("drift", drift, 1e-13);
            trial.measure("order", order, AtLeast(1.0)).snapshot_tolerance(0.1);
            Ok(())
        })
    };
    let repository = Repository::blessed(&noisy(1e-16, 2.0));
    assert!(repository.read(SNAPSHOT).contains("drift | below the bound | ≤ 1e-13"));
    assert!(repository.passes(&noisy(9e-14, 2.1), &[]));
    repository.assert_fails(&noisy(-2e-13, 2.0), &[], "missed: drift");
    repository.assert_fails(&noisy(1e-16, 2.5), &[], "MOVED");
}

#[test]
fn a_check_that_stops_or_measures_nothing_fails() {
    let repository = Repository::new();
    repository.assert_fails(&check(|_| Err("no grid".into())), &["--bless"], "error: no grid");
    repository.assert_fails(&check(|_| panic!("bad index")), &["--bless"], "panic: bad index");
    repository.assert_fails(&check(|_| Ok(())), &["--bless"], "measured nothing");
}

#[test]
fn filters_select_checks_and_slow_ones_need_full() {
    let checks = [named("quick", 0.5, AtMost(1.0)), named("long", 2.0, AtMost(1.0)).slow()];
    let repository = Repository::blessed(&checks);
    let (_, console) = repository.verify(&checks, &[]).unwrap();
    assert!(console.starts_with("passed  stability/quick  It holds.  |x|: 0.5 (bound ≤ 1)\n"), "{console}");
    assert!(console.ends_with("1 passed, 0 failed, 1 skipped\n"), "{console}");
    repository.assert_fails(&checks, &["--full"], "1 passed, 1 failed");
    assert!(repository.passes(&checks, &["--full", "quick"]));

    let error = |checks, arguments| repository.verify(checks, arguments).unwrap_err().to_string();
    assert!(error(&checks, &["quick", "qiuck"]).contains("no check matches `qiuck`"));
    assert!(error(&checks, &["long"]).contains("add --full"));
    assert!(error(&["a", "a"].map(|name| named(name, 0.5, AtMost(1.0))), &[]).contains("two checks"));
    insta::assert_snapshot!(repository.verify(&checks, &["--list"]).unwrap().1, @r"
    stability/quick  It holds.
    stability/long (slow)  It holds.
    ");
}

#[test]
fn an_orphaned_snapshot_fails_until_blessed() {
    let checks = [named("a", 0.00123456, AtMost(1.0)).credit("Toro")];
    let repository = Repository::blessed(&checks);
    repository.write("verification/snapshots/gone.snap", "");
    repository.assert_fails(&checks, &[], "gone.snap belongs to no check");
    assert!(repository.passes(&checks, &["--bless"]) && repository.passes(&checks, &[]));
}

#[test]
fn the_reports_hold_the_evidence_with_all_text_escaped() {
    const TEXT: &str = "<b>\"a\" & b";
    let measure = |trial: &mut Trial| {
        trial.measure(TEXT, 0.5, AtMost(1.0));
        trial.plot(Figure::new("").panel(Panel::new("").series(Series::line(&[0.0, 1.0], &[0.0, 1.0]))))?;
        Err(TEXT.into())
    };
    let repository = Repository::new();
    assert!(!repository.passes(&[Check::new(Group::Stability, TEXT, TEXT, measure).credit(TEXT)], &[]));

    let html = repository.read("out/verification/report.html");
    assert!(html.contains("<p>&lt;b&gt;&quot;a&quot; &amp; b</p>") && !html.contains("<b>"));
    assert!(html.contains("src=\"data:image/png;base64,iVBORw0KGgo"));
    let json: serde_json::Value =
        serde_json::from_str(&repository.read("out/verification/report.json")).unwrap();
    let check = &json["checks"][0];
    assert_eq!([&check["claim"], &check["group"], &check["verdict"]], [TEXT, "stability", "failed"]);
    assert_eq!(check["measurements"][0]["value"], 0.5);
}

#[test]
fn norms_do_not_hide_nan() {
    assert_eq!(tools::max_distance(&[1.0, 2.0], &[2.0, 5.0]), 3.0);
    assert_eq!(tools::mean_distance(&[1.0, 2.0], &[2.0, -1.0]), 2.0);
    assert!(tools::max_norm([1.0, -f64::NAN, f64::INFINITY]).is_nan());
    assert!(tools::max_norm([]).is_nan());
}
