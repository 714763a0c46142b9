//! What `rarefy run` writes.

use serde_json::Value;

use crate::sandbox::Sandbox;

const SMALL_BUBBLE: &str = "run shock-bubble --set space.x.cells=20 --set space.y.cells=5 --set time.end=0.2";

#[test]
fn sod_writes_its_files_and_says_where() {
    let sandbox = Sandbox::new();
    let stdout = sandbox.succeeds("run sod");
    assert!(stdout.contains("profiles.png") && sandbox.is_png("out/sod/profiles.png"), "{stdout}");
    assert!(sandbox.read("out/sod/final.csv").starts_with("x,rho,ux,T,p,qx,pxx\n"));
    // The exact Euler pressure between the rarefaction and the shock.
    let pressure = sandbox.column("out/sod/final.csv", "p");
    assert!(pressure.len() == 100 && (pressure[65] - 0.198224).abs() < 5e-3, "{pressure:?}");

    let summary: Value = serde_json::from_str(&sandbox.read("out/sod/summary.json")).unwrap();
    assert_eq!(summary["method"], "prk4");
    for (key, value) in
        [("inner_step", 1e-5), ("k", 2.0), ("steps", 38.0), ("time", 0.15), ("rhs_evaluations", 456.0)]
    {
        assert_eq!(summary[key].as_f64(), Some(value), "{key}");
    }
    for pointer in ["/step", "/solve_seconds", "/drift/mass", "/drift/momentum", "/drift/energy"] {
        assert!(summary.pointer(pointer).is_some_and(Value::is_number), "{pointer}");
    }

    let times = sandbox.column("out/sod/history.csv", "time");
    assert_eq!((times.len(), times[0], times[38]), (39, 0.0, 0.15));
    assert!((sandbox.column("out/sod/history.csv", "mass")[38] - 0.5625).abs() < 1e-9);
}

#[test]
fn a_frame_is_the_state_at_its_time() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("run sod --no-plots --out long --set output.every=0.05");
    sandbox.succeeds("run sod --no-plots --out short --set time.end=0.05");
    assert_eq!(sandbox.read("long/frame_0001.csv"), sandbox.read("short/final.csv"));
    assert_eq!(sandbox.read("long/frame_0003.csv"), sandbox.read("long/final.csv"));
    assert!(sandbox.column("long/frame_0000.csv", "ux").iter().all(|u| u.abs() < 1e-14));
    assert!(!sandbox.files("long").iter().any(|name| name.ends_with(".png")));
}

#[test]
fn the_written_case_repeats_the_result_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    let sod = "run sod --set space.x.cells=37 --set space.scheme=weno3 --set output.times=[0.07]";
    for line in [sod, SMALL_BUBBLE] {
        sandbox.succeeds(&format!("{line} --out first --no-plots --threads 1"));
        sandbox.succeeds("run first/case.toml --out second --no-plots --threads 3");
        assert_eq!(sandbox.files("first"), sandbox.files("second"));
        for file in ["final.csv", "history.csv", "case.toml"] {
            assert_eq!(sandbox.read(&format!("first/{file}")), sandbox.read(&format!("second/{file}")));
        }
    }
}

#[test]
fn two_and_three_dimensions_get_maps_and_centre_lines() {
    let sandbox = Sandbox::new();
    sandbox.succeeds(&format!("{SMALL_BUBBLE} --out plane"));
    assert!(sandbox.read("plane/final.csv").starts_with("x,y,rho,ux,uy,T,p,qx,qy,pxx,pxy,pyy\n"));
    assert_eq!(sandbox.column("plane/final.csv", "rho").len(), 100);

    let depth = "--set space.z={from=0,to=1,cells=2} --set velocity.z={from=-8,to=8,nodes=16}";
    sandbox.succeeds(&format!("{SMALL_BUBBLE} {depth} --set time.end=0 --out box"));
    assert_eq!(sandbox.column("box/final.csv", "uz").len(), 200);
    for plot in ["plane/maps.png", "plane/centre_lines.png", "box/maps.png", "box/centre_lines.png"] {
        assert!(sandbox.is_png(plot), "{plot}");
    }
}
