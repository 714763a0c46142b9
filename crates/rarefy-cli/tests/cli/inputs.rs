//! Runs that start from a table, and paths that are no files.

use std::fs;

use crate::sandbox::Sandbox;

#[test]
fn a_run_starts_from_a_result_and_its_case_repeats_it() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("run sod --no-plots --out cases/first");
    let case = "space.x = { from = 0, to = 1, cells = 100 }\ncollision.epsilon = 0.1\n\
                initial.file = 'first/final.csv'\ntime.end = 0.01\noutput.times = 0";
    sandbox.write("cases/next.toml", case);
    sandbox.succeeds("run cases/next.toml --no-plots --out second");
    for name in ["rho", "ux", "T"] {
        let [end, start] =
            ["cases/first/final.csv", "second/frame_0000.csv"].map(|file| sandbox.column(file, name));
        assert!(end.iter().zip(start).all(|(end, start)| (end - start).abs() < 1e-12), "{name}");
    }
    sandbox.succeeds("run second/case.toml --no-plots --out third");
    assert_eq!(sandbox.read("third/final.csv"), sandbox.read("second/final.csv"));

    let table = sandbox.read("cases/first/final.csv");
    for command in ["run", "euler"] {
        let error = sandbox.fails(2, &format!("{command} cases/next.toml --out cases/first"));
        assert!(error.contains("its initial.file"), "{error}");
        assert_eq!(sandbox.read("cases/first/final.csv"), table);
    }
}

#[test]
fn what_is_no_ordinary_file_is_refused() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("folder")).unwrap();
    let device = cfg!(unix).then_some(("/dev/zero", "it is a device"));
    for (path, cause) in [("folder", "it is a folder")].into_iter().chain(device) {
        assert!(sandbox.fails(2, &format!("run {path}")).contains(cause));
        assert!(sandbox.fails(2, &format!("run sod --set initial.file={path}")).contains(cause));
    }
    assert!(sandbox.fails(2, "run sod --set initial.file=none.csv").contains("no such file"));
}
