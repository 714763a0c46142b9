//! `rarefy euler`.

use crate::sandbox::Sandbox;

#[test]
fn writes_the_euler_limit_beside_the_kinetic_run() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .succeeds("euler sod --set output.times=[0,0.1] --set output.formats=[]")
            .contains("out/sod-euler")
    );
    let files =
        ["case.toml", "final.csv", "frame_0000.csv", "frame_0001.csv", "profiles.png", "summary.json"];
    assert_eq!(sandbox.files("out/sod-euler"), files);
    assert!(sandbox.is_png("out/sod-euler/profiles.png"));
    assert!(sandbox.read("out/sod-euler/final.csv").starts_with("x,rho,ux,T,p\n"));
    assert!(sandbox.read("out/sod-euler/summary.json").contains("\"time\": 0.15"));
    // The exact star pressure at γ = 3.
    assert!((sandbox.column("out/sod-euler/final.csv", "p")[60] - 0.198224).abs() < 1e-3);
    assert!((sandbox.column("out/sod-euler/frame_0000.csv", "rho")[50] - 0.125).abs() < 1e-12);

    sandbox.succeeds("euler out/sod-euler/case.toml --no-plots --out again");
    assert_eq!(sandbox.read("again/final.csv"), sandbox.read("out/sod-euler/final.csv"));
}

#[test]
fn a_wall_becomes_a_slip_wall_with_a_warning() {
    let sandbox = Sandbox::new();
    let line = "euler sod --no-plots --set time.end=0.6 --set boundary.x=";
    let output = sandbox.command(&format!("{line}{{type='wall',T=3}} --out wall")).output().unwrap();
    let warnings = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && warnings.contains("x_upper becomes a slip wall"), "{warnings}");
    sandbox.succeeds(&format!("{line}specular --out mirror"));
    assert_eq!(sandbox.read("wall/final.csv"), sandbox.read("mirror/final.csv"));
}

#[test]
fn bad_input_names_its_key() {
    let sandbox = Sandbox::new();
    for (set, key) in [("initial.rho=x-0.5", "initial.rho"), ("initial.ux=1e12", "initial")] {
        assert!(sandbox.fails(2, &format!("euler sod --set {set}")).contains(key));
        assert!(!sandbox.path("out").exists());
    }
    assert!(sandbox.fails(2, "euler sod --set time.end=1e9 --set time.method=auto").contains("time.end"));
}
