//! Which crate may depend on which.

use std::collections::BTreeSet;

use super::workspace::Crate;

const GRID: &str = "rarefy-grid";
const TRANSPORT: &str = "rarefy-transport";
const COLLISION: &str = "rarefy-collision";
const TIME: &str = "rarefy-time";
const EULER: &str = "rarefy-euler";
const IO: &str = "rarefy-io";
const PINS: &str = "rarefy-pins";
const KINETIC: &str = "rarefy-kinetic";
const PLAN: &str = "rarefy-plan";
const FIT: &str = "rarefy-fit";
const STEADY: &str = "rarefy-steady";
const CASE: &str = "rarefy-case";
const LIBRARY: &str = "rarefy";
const MPI: &str = "rarefy-mpi";

/// Each crate, from the bottom up, and the crates that it may depend on.
const LAYERS: &[(&str, &[&str])] = &[
    (GRID, &[]),
    (TRANSPORT, &[GRID]),
    (COLLISION, &[GRID]),
    (TIME, &[]),
    // The judge shares no numerics with what it judges.
    (EULER, &[]),
    (IO, &[]),
    (PINS, &[]),
    (KINETIC, &[GRID, TRANSPORT, COLLISION, TIME]),
    (PLAN, &[EULER, GRID, TRANSPORT, COLLISION, TIME, KINETIC]),
    (FIT, &[EULER, GRID, TRANSPORT, COLLISION, TIME, KINETIC]),
    (STEADY, &[GRID, TRANSPORT, COLLISION, TIME, KINETIC]),
    // For the names of their rules, schemes, models and methods.
    (CASE, &[GRID, TRANSPORT, COLLISION, TIME]),
    (LIBRARY, &[GRID, TRANSPORT, COLLISION, TIME, EULER, IO, KINETIC, PLAN, FIT, STEADY, CASE]),
    (MPI, &[KINETIC, LIBRARY]),
    ("rarefy-cli", &[IO, LIBRARY, MPI]),
    ("rarefy-py", &[TIME, PINS, LIBRARY]),
];

pub(super) fn faults(crates: &[Crate]) -> Vec<String> {
    let is_ours = |word: &&str| crates.iter().any(|package| package.name == *word);
    let mut faults = Vec::new();
    for Crate { name, manifest, .. } in crates {
        let Some((_, allowed)) = LAYERS.iter().find(|(layer, _)| layer == name) else {
            faults.push(format!("{name} has no layer: give it one in xtask/src/layers/order.rs"));
            continue;
        };
        let dependencies = dependency_words(manifest).into_iter().filter(is_ours);
        for dependency in dependencies.filter(|dependency| !allowed.contains(dependency)) {
            faults.push(format!("{name} depends on {dependency}, which its layer must not know"));
        }
    }
    faults
}

/// Every word in the tables of dependencies, so that any way to spell or rename one is seen.
///
/// Tests and examples may combine layers, so `dev-dependencies` are left out.
fn dependency_words(manifest: &str) -> BTreeSet<&str> {
    let mut found = BTreeSet::new();
    let mut is_in_dependencies = false;
    for line in manifest.lines() {
        let code = line.split('#').next().unwrap_or_default().trim();
        let words = code.split(|c: char| !c.is_alphanumeric() && c != '-');
        if code.starts_with('[') {
            is_in_dependencies =
                words.clone().any(|word| matches!(word, "dependencies" | "build-dependencies"));
        }
        if is_in_dependencies {
            found.extend(words);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_manifest(name: &str, manifest: &str) -> Vec<String> {
        let others = LAYERS.iter().filter(|(layer, _)| *layer != name);
        let mut crates: Vec<_> = others.map(|(layer, _)| Crate::planted(layer, "", &[])).collect();
        crates.push(Crate::planted(name, manifest, &[]));
        faults(&crates)
    }

    #[test]
    fn each_layer_knows_only_earlier_ones() {
        for (index, (name, allowed)) in LAYERS.iter().enumerate() {
            let is_earlier = |dependency| LAYERS[..index].iter().any(|(layer, _)| layer == dependency);
            assert!(allowed.iter().all(is_earlier), "{name}");
        }
    }

    #[test]
    fn a_wrong_dependency_is_seen_however_it_is_spelt() {
        for manifest in [
            "[dependencies]\nrarefy-collision.workspace = true",
            "[dependencies]\nbgk = { package = \"rarefy-collision\", path = \"../rarefy-collision\" }",
            "[dependencies.rarefy-collision]\nworkspace = true",
            "[build-dependencies]\nrarefy-collision = \"0.1\"",
            "[target.'cfg(unix)'.dependencies]\nrarefy-collision.workspace = true",
        ] {
            let fault = "rarefy-transport depends on rarefy-collision, which its layer must not know";
            assert_eq!(with_manifest(TRANSPORT, manifest), [fault], "{manifest}");
        }
    }

    #[test]
    fn lower_layers_comments_and_dev_dependencies_pass() {
        let manifest = "[package]\nname = \"rarefy-transport\"\n\
                        [dependencies]\nrarefy-grid.workspace = true # not rarefy\n\
                        [dev-dependencies]\nrarefy-time.workspace = true";
        assert_eq!(with_manifest(TRANSPORT, manifest), [""; 0]);
    }

    #[test]
    fn a_new_crate_needs_a_layer() {
        assert!(with_manifest("rarefy-new", "")[0].starts_with("rarefy-new has no layer"));
    }
}
