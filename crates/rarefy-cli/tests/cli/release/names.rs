//! Every name that a release had is still there. Additions pass, and removals and renames fail.
//!
//! A list under `names/` has a line `place: name name …` for each folder, file, command or key.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;

use regex::Regex;
use serde_json::Value;

use super::{RELEASE_0_1_0, RELEASE_51CD215, Release, commands};
use crate::sandbox::Sandbox;

/// The releases that have a list, by the first of them.
const SINCE_0_1_0: &[Release] = &[RELEASE_0_1_0, RELEASE_51CD215];
const SINCE_51CD215: &[Release] = &[RELEASE_51CD215];

/// The names found in each place.
#[derive(Default)]
struct Names(BTreeMap<String, BTreeSet<String>>);

impl Names {
    fn add(&mut self, place: &str, name: &str) {
        self.0.entry(place.into()).or_default().insert(name.into());
    }

    fn contains(&self, place: &str, name: &str) -> bool {
        self.0.get(place).is_some_and(|names| names.contains(name))
    }

    /// Adds the first group of each match of `pattern`.
    fn add_matches(&mut self, place: &str, pattern: &str, text: &str) {
        for found in Regex::new(pattern).unwrap().captures_iter(text) {
            self.add(place, &found[1]);
        }
    }

    /// Adds each folder under `out`, since the default folders are promised too.
    fn add_output(&mut self, sandbox: &Sandbox) {
        for folder in sandbox.files("out") {
            self.add_folder(sandbox, &format!("out/{folder}"));
        }
    }

    /// Adds the files of a folder, and the columns, arrays or keys of each.
    fn add_folder(&mut self, sandbox: &Sandbox, folder: &str) {
        for file in sandbox.files(folder) {
            self.add(folder, &file);
            let path = format!("{folder}/{file}");
            match file.rsplit('.').next().unwrap() {
                "csv" => self.add_columns(&path, &sandbox.read(&path)),
                "json" => self.add_keys(&path, &serde_json::from_str(&sandbox.read(&path)).unwrap()),
                "vti" | "vtr" => self.add_matches(&path, r#" Name="([^"]+)""#, &sandbox.read(&path)),
                "npz" => self.add_arrays(&path, &sandbox.path(&path)),
                _ => {}
            }
        }
    }

    /// Adds the short and long options of a help page.
    fn add_options(&mut self, place: &str, help: &str) {
        self.add_matches(place, r"(?m)^ +(-[a-zA-Z]),", help);
        self.add_matches(place, r"(?m)^ +(?:-[a-zA-Z], )?(--[a-z-]+)", help);
    }

    fn add_columns(&mut self, place: &str, table: &str) {
        let header = table.lines().next().unwrap();
        header.split(',').for_each(|column| self.add(place, column));
    }

    fn add_arrays(&mut self, place: &str, npz: &Path) {
        let archive = zip::ZipArchive::new(File::open(npz).unwrap()).unwrap();
        archive.file_names().for_each(|array| self.add(place, array));
    }

    /// Adds the keys of a JSON value, at every depth.
    fn add_keys(&mut self, place: &str, value: &Value) {
        for (key, inner) in value.as_object().into_iter().flatten() {
            self.add(place, key);
            self.add_keys(&format!("{place}.{key}"), inner);
        }
        for item in value.as_array().into_iter().flatten() {
            self.add_keys(&format!("{place}[]"), item);
        }
    }

    /// Adds the keys and the quoted words that a `node` of the `schema` allows, at every depth.
    fn add_allowed(&mut self, place: &str, node: &Value, schema: &Value) {
        for (key, inner) in node["properties"].as_object().into_iter().flatten() {
            self.add(place, key);
            self.add_allowed(&format!("{place}.{key}"), inner, schema);
        }
        // The user names these tables, as in `[body.NAME]`.
        if let Some(named) = node.get("additionalProperties") {
            self.add_allowed(&format!("{place}.*"), named, schema);
        }
        for word in node["enum"].as_array().into_iter().flatten() {
            self.add(place, &word.to_string());
        }
        let definition = node["$ref"].as_str().map(|target| schema.pointer(&target[1..]).expect(target));
        let branches = ["allOf", "anyOf", "oneOf"].into_iter().filter_map(|key| node[key].as_array());
        for part in branches.flatten().chain(definition).chain(node.get("items")) {
            self.add_allowed(place, part, schema);
        }
    }

    /// Fails unless all of each release's list is here. Leaves the present list in `target/tmp/names`,
    /// for the next release to keep.
    #[track_caller]
    fn assert_covers(&self, releases: &[Release], list: &str) {
        self.save(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("names"), list);
        for release in releases {
            let promised = fs::read_to_string(release.path("names").join(list)).unwrap();
            assert!(!promised.is_empty(), "{list} of {} is empty", release.0);
            let mut missing = Vec::new();
            for line in promised.lines() {
                let (place, names) = line.split_once(": ").expect(line);
                let lost = names.split(' ').filter(|name| !self.contains(place, name));
                missing.extend(lost.map(|name| format!("{place}: {name}")));
            }
            assert!(missing.is_empty(), "these names of {} are gone:\n{}", release.0, missing.join("\n"));
        }
    }

    fn save(&self, folder: &Path, list: &str) {
        let mut text = String::new();
        for (place, names) in &self.0 {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            text += &format!("{place}: {}\n", names.join(" "));
        }
        fs::create_dir_all(folder).unwrap();
        fs::write(folder.join(list), text).unwrap();
    }
}

/// A tiny case with walls on every axis, which asks for every kind of output.
fn walled_box(dimensions: usize) -> String {
    let probe = vec!["0.5"; dimensions].join(", ");
    let mut text = format!(
        "collision.epsilon = 0.1
         initial = {{ rho = '1 + 0.1*x', T = 1 }}
         time = {{ end = 0.02, steady = 1e-9 }}
         output = {{ times = [0.01], distribution = true, probes = [[{probe}]] }}
         velocity.reduced = {}\n",
        3 - dimensions
    );
    for axis in &["x", "y", "z"][..dimensions] {
        text += &format!("space.{axis} = {{ from = 0, to = 1, cells = 4 }}\n");
        text += &format!("velocity.{axis} = {{ rule = 'gauss-hermite', nodes = 4 }}\n");
        text += &format!("boundary.{axis} = 'wall'\n");
    }
    text
}

/// The names in the output of `command` in one, two and three dimensions.
fn output_in_each_dimension(command: &str) -> Names {
    let sandbox = Sandbox::new();
    let mut names = Names::default();
    for dimensions in 1..=3 {
        sandbox.write(&format!("{dimensions}d.toml"), &walled_box(dimensions));
        sandbox.warns(&format!("{command} {dimensions}d.toml"));
    }
    names.add_output(&sandbox);
    names
}

/// A gap in SI units that starts from a table on another mesh, which earns it a note.
const NOTED_GAP: &str = "gap.toml --set initial.file=start.csv";

/// A sandbox with the files of [`NOTED_GAP`].
fn with_gap() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(RELEASE_51CD215.path("cases/argon-gap.toml"), sandbox.path("gap.toml")).unwrap();
    sandbox.write("start.csv", "x,p,T\n0,10,273\n0.001,11,273\n");
    sandbox
}

#[test]
fn output_of_run() {
    output_in_each_dimension("run").assert_covers(SINCE_0_1_0, "run.txt");
}

#[test]
fn output_of_euler() {
    output_in_each_dimension("euler").assert_covers(SINCE_0_1_0, "euler.txt");
}

#[test]
fn output_of_spectrum() {
    output_in_each_dimension("spectrum").assert_covers(SINCE_0_1_0, "spectrum.txt");
}

#[test]
fn output_of_converge() {
    output_in_each_dimension("converge --refine time --levels 2").assert_covers(SINCE_0_1_0, "converge.txt");
}

/// Bodies, open sides, stretched axes, rings, SI units, the steady method, a conductance and a note.
#[test]
fn output_of_further_features() {
    let sandbox = with_gap();
    for case in ["body.toml", "stretched.toml", "tube.toml"] {
        fs::copy(RELEASE_51CD215.path(case), sandbox.path(case)).unwrap();
    }
    let every_output =
        "--set output.formats=['vtk','npz'] --set output.distribution=true --set output.probes=[[5e-4,5e-4]]";
    let lines = [
        "run body.toml",
        "run stretched.toml",
        "run tube.toml",
        "euler stretched.toml --set boundary.x=outflow",
    ];
    for line in lines {
        sandbox.warns(&format!("{line} {every_output}"));
    }
    sandbox.warns(&format!("run {NOTED_GAP}"));
    let mut names = Names::default();
    names.add_output(&sandbox);
    names.assert_covers(SINCE_51CD215, "features.txt");
}

#[test]
fn keys_of_a_plan_in_si_units() {
    let plan = with_gap().succeeds(&format!("plan {NOTED_GAP} --json"));
    let mut names = Names::default();
    names.add_keys("plan", &serde_json::from_str(&plan).unwrap());
    names.assert_covers(SINCE_51CD215, "plan-si.txt");
}

#[test]
fn keys_of_a_plan() {
    let plan = Sandbox::new().succeeds("plan sod --json");
    let mut names = Names::default();
    names.add_keys("plan", &serde_json::from_str(&plan).unwrap());
    names.assert_covers(SINCE_0_1_0, "plan.txt");
}

#[test]
fn keys_and_words_of_a_case() {
    let schema = serde_json::from_str(&Sandbox::new().succeeds("schema")).unwrap();
    let mut names = Names::default();
    names.add_allowed("case", &schema, &schema);
    names.assert_covers(SINCE_0_1_0, "case.txt");
}

#[test]
fn commands_options_and_built_in_cases() {
    let sandbox = Sandbox::new();
    let mut names = Names::default();
    names.add_options("rarefy", &sandbox.succeeds("--help"));
    for command in commands(&sandbox) {
        names.add("rarefy", &command);
        names.add_options(&format!("rarefy {command}"), &sandbox.succeeds(&format!("{command} --help")));
    }
    names.add_matches("built-in cases", r"(?m)^([a-z0-9-]+)", &sandbox.succeeds("cases"));
    names.assert_covers(SINCE_0_1_0, "commands.txt");
}
