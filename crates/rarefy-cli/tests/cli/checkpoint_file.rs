//! The checkpoint format: the version-1 fixture, and files that must be refused.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rarefy::{Case, ErrorKind, Simulation};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const CASE: &str = include_str!("../fixtures/version-1.toml");
const FIELDS: &str = include_str!("../fixtures/version-1.csv");
const FILE: &[u8] = include_bytes!("../fixtures/version-1.rarefy");

fn resume(bytes: &[u8]) -> rarefy::Result<Simulation> {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("saved.rarefy"), bytes).unwrap();
    Simulation::resume(&Case::from_toml(CASE)?, sandbox.path("saved.rarefy"))
}

/// The fixture with other contents and a right checksum, built from the documented layout alone.
fn forged(edit: impl FnOnce(&mut Value, &mut [u8])) -> Vec<u8> {
    let length = u64::from_le_bytes(FILE[12..20].try_into().unwrap()) as usize;
    let (header, cells) = FILE[20..FILE.len() - 4].split_at(length);
    let (mut header, mut cells) = (serde_json::from_slice(header).unwrap(), cells.to_vec());
    edit(&mut header, &mut cells);
    let header = header.to_string().into_bytes();
    let bytes = [&FILE[..12], &(header.len() as u64).to_le_bytes(), &header, &cells].concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

#[test]
fn the_version_1_fixture_opens_and_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.write("wave.toml", CASE);
    sandbox.write("saved.csv", FIELDS);
    let fields = resume(FILE).unwrap().fields();
    // The stored heat flux includes that of the discrete Maxwellian, whose tail this grid cuts at 5.8√T.
    for (saved, flux) in sandbox.column("saved.csv", "qx").iter().zip(&fields["qx"]) {
        assert!((saved - flux).abs() < 3e-7, "{flux} against {saved}");
    }
    for name in ["rho", "ux", "T"] {
        let saved = sandbox.column("saved.csv", name);
        assert!(saved.len() == 8 && saved.iter().zip(&fields[name]).all(|(a, b)| (a - b).abs() < 1e-13));
    }
    fs::write(sandbox.path("checkpoint.rarefy"), FILE).unwrap();
    sandbox.succeeds("run wave.toml --out . --no-plots --resume --set time.end=0.5");
    let times = sandbox.column("history.csv", "time");
    assert_eq!((times[0], times[times.len() - 1]), (0.1, 0.5));
    // In the Euler limit the wave drifts with the gas.
    for (x, rho) in sandbox.column("final.csv", "x").iter().zip(sandbox.column("final.csv", "rho")) {
        assert!((rho - 1.0 - 0.2 * (std::f64::consts::TAU * (x - 0.25)).sin()).abs() < 0.02, "{x}: {rho}");
    }
}

#[test]
fn unknown_fields_and_numbers_that_are_not_finite_are_read() {
    let bytes = forged(|header, _| {
        header["remark"] = json!("of a later release");
        header["tally"]["latest"]["entropy"] = json!("-inf");
    });
    assert_eq!(resume(&bytes).unwrap().record().entropy, f64::NEG_INFINITY);
}

#[test]
fn bad_files_are_refused_by_name_and_left_alone() {
    let changed = |index: usize| [&FILE[..index], &[FILE[index] + 1], &FILE[index + 1..]].concat();
    let sandbox = Sandbox::new();
    sandbox.write("wave.toml", CASE);
    for (bytes, fault) in [
        (Vec::new(), "truncated"),
        (FILE[..100].to_vec(), "truncated"),
        (FILE[..FILE.len() - 1].to_vec(), "truncated"),
        (forged(|header, _| header["cells"] = json!(u64::MAX)), "truncated"),
        (FIELDS.into(), "not a Rarefy checkpoint"),
        ([&FILE[..8], &[3], &FILE[9..]].concat(), "version 3"),
        (changed(FILE.len() - 6), "checksum"),
        (forged(|_, cells| cells[..8].copy_from_slice(&f64::NAN.to_le_bytes())), "no positive density"),
    ] {
        fs::write(sandbox.path("checkpoint.rarefy"), &bytes).unwrap();
        let message = sandbox.fails(2, "run wave.toml --out . --resume");
        assert!(message.contains("checkpoint.rarefy") && message.contains(fault), "{message}");
        assert_eq!(fs::read(sandbox.path("checkpoint.rarefy")).unwrap(), bytes);
    }
}

fn leaves(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Object(fields) => fields.values_mut().flat_map(leaves).collect(),
        Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

fn odd_values() -> Vec<Value> {
    let values = json!([0, 1, -1, 0.05, 1e-300, 1e300, u64::MAX, "inf", "NaN", "", null, true, [], {}]);
    values.as_array().unwrap().clone()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_damage_is_refused(at: Index, flip in 1..=255_u8, is_cut: bool) {
        let (mut bytes, at) = (FILE.to_vec(), at.index(FILE.len()));
        bytes[at] ^= flip;
        bytes.truncate(if is_cut { at } else { FILE.len() });
        prop_assert_eq!(resume(&bytes).err().map(|error| error.kind()), Some(ErrorKind::BadInput));
    }

    #[test]
    fn any_header_is_refused_or_gives_a_gas(at: Index, value in select(odd_values())) {
        let bytes = forged(|header, _| {
            let mut leaves = leaves(header);
            **at.get_mut(&mut leaves) = value;
        });
        match resume(&bytes) {
            Ok(mut simulation) => {
                prop_assert!(simulation.step().is_err() || simulation.fields()["T"].iter().all(|&t| t > 0.0));
            }
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::BadInput),
        }
    }
}
