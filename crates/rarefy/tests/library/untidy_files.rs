//! Tables and case files as people save them.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rarefy::{Case, ErrorKind, Fields, Result};

const CASE: &str = "# Four cells at 20 °C
[space]
x = { from = 0, to = 1, cells = 4 }
scheme = \"weno5\"
[collision]
epsilon = 1.0
[initial]
file = \"start.csv\"
[time]
end = 0
";
const CLEAN: &str = "x,rho,ux,T\n0.125,1.5,0,1\n0.375,1.25,-0.5,2\n0.625,1,0.25,1\n0.875,0.5,0,0.5\n";

fn start(case: &[u8], table: &[u8], solve: fn(&Case) -> Result<Fields>) -> Result<Fields> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("case.toml"), case).unwrap();
    fs::write(folder.path().join("start.csv"), table).unwrap();
    solve(&Case::load(folder.path().join("case.toml"))?)
}

fn kinetic(case: &Case) -> Result<Fields> {
    Ok(rarefy::solve(case)?.fields())
}

fn read(table: impl AsRef<[u8]>) -> Result<Fields> {
    start(CASE.as_bytes(), table.as_ref(), kinetic)
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\r\n").into(),
        text.chars().map(|latin| latin as u8).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.into(),
    ]
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{actual:?}");
}

#[test]
fn a_clean_table_is_the_initial_gas() {
    let fields = read(CLEAN).unwrap();
    assert_close(&fields["rho"], &[1.5, 1.25, 1.0, 0.5]);
    assert_close(&fields["ux"], &[0.0, -0.5, 0.25, 0.0]);
    assert_close(&fields["T"], &[1.0, 2.0, 1.0, 0.5]);
    for table in ["rho;T\n1.250,5;1\n1 000;1\n2,5;1\n1;1", "rho,T\n\"1,250.5\",1\n1e3,1\n2.5,1\n1,1"] {
        let fields = start(CASE.as_bytes(), table.as_bytes(), kinetic).unwrap();
        assert_close(
            &[fields["rho"][0] / 1250.5, fields["rho"][1] / 1e3, fields["rho"][2]],
            &[1.0, 1.0, 2.5],
        );
    }
    assert_close(&read("rho,p\n2,1\n2,2\n2,3\n2,4").unwrap()["T"], &[0.5, 1.0, 1.5, 2.0]);
}

#[test]
fn untidy_tables_give_the_same_bits() {
    let clean = read(CLEAN).unwrap();
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let layouts = [
        german.replace(';', "\t"),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=;\n{german};;;\n"),
        format!("\"{}", german.replace(';', "\",\"").replace('\n', "\"\n\"")).trim_end_matches('"').into(),
        format!("# {}", CLEAN.replace(',', "   ")),
        CLEAN.replace(',', " , ").replace('\n', ",\n\n"),
        CLEAN.replace("x,rho,ux,T", "X [m],Density,U_x,t (K)"),
        CLEAN.replace("T\n", "T\nm,kg/m3,m/s,K\n# measured\n"),
        CLEAN.replace("-0.5", "−5.0D-01"),
        format!("rho, T at t = 0\n2026\n\n{CLEAN}"),
        "rho,ux,p\n1.5,0,1.5\n1.25,-0.5,2.5\n1,0.25,1\n0.5,0,0.25".into(),
        "T,note,ux,t,rho,x\n.5,\"a,\nb\",0,9,.5,.88\n1,,0,9,1.5,.13\n1,,.25,9,1,.63\n2,,-.5,9,1.25,.38"
            .into(),
    ];
    for table in layouts.map(String::into_bytes).into_iter().chain(encodings(&format!("At 20 °C\n{german}")))
    {
        assert_eq!(read(&table).unwrap(), clean, "{}", String::from_utf8_lossy(&table));
    }
}

#[test]
fn untidy_case_files_give_the_same_bits() {
    let typed = CASE.replace("weno5", "WENO5").replace("1.0", "1").replace("= 4", "= 4e0");
    for case in encodings(&typed) {
        assert_eq!(start(&case, CLEAN.as_bytes(), kinetic).unwrap(), read(CLEAN).unwrap());
    }
}

#[test]
fn a_case_file_that_cannot_be_read_names_the_cause() {
    let latin: Vec<u8> = CASE.replace("start", "stärt").chars().map(|c| c as u8).collect();
    let edited = |from, to| CASE.replace(from, to).into_bytes();
    for (case, cause) in [
        (latin, "line 8: a character is not in UTF-8"),
        (edited("\"weno5\"", "“weno5”"), "curly quotes"),
        (edited("1.0", "1,5"), "decimals with a point"),
        (edited("start", "data\\start"), "single quotes"),
        (edited("start", "data\\tart"), "single quotes"),
        (vec![b' '; (16 << 20) + 1], "limit of 16 MiB"),
    ] {
        let error = start(&case, b"", kinetic).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_doubtful_table_names_the_line_and_the_cause() {
    let edited = |from, to| CLEAN.replacen(from, to, 1);
    for (table, cause) in [
        (CLEAN.replace('.', ","), "line 2: the row has 6 values"),
        (edited("1.25", "\"1,250\""), "line 3: `1,250` and `0.125` on line 2 mix"),
        ("rho;T\n1;1\n1.250;1\n1;1\n1;1".into(), "line 3: the mark in `1.250` may be decimal"),
        ("rho\tT\n1\t1\n1,250\t1\n1\t1\n1\t1".into(), "line 3: the mark in `1,250` may be decimal"),
        (edited("\n0.625,1", "\n\n\n0.625,nan"), "line 6: rho is `nan`"),
        (edited("0.25,1", "0.25"), "line 4: T has no value"),
        (edited("1.25", "-1"), "line 3: rho is -1"),
        (edited("ux", "rho"), "line 1: column 2 (`rho`) and column 3 (`rho`) both give rho"),
        (edited("ux", "u"), "line 1: the column `u` may be a velocity"),
        (edited("ux", "uy"), "line 3: uy is -0.5"),
        (edited("ux", "p"), "line 2: p is 0.0, but rho times T is 1.5"),
        (edited("T", "theta"), "has no column T or p"),
        (edited("x,rho,ux,T\n", ""), "no line names its columns"),
        (edited("0.625", "0.375"), "line 4: the cell at x = 0.375 already has a row, on line 3"),
        (edited("0.375,1.25,-0.5,2\n", ""), "3 rows, but the mesh has 4 cells; none is at x = 0.375"),
        ("x,rho,T\n0.25,1,1\n0.5,1,1".into(), "does not cover the domain from 0 to 1"),
        ("rho,T\n1,1".into(), "1 rows, but the mesh has 4 cells"),
        ("PK\u{3}\u{4}".into(), "workbook"),
        (String::new(), "it is empty"),
    ] {
        let error = read(&table).unwrap_err();
        assert_eq!((error.kind(), error.key()), (ErrorKind::BadInput, Some("initial.file")));
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn rows_find_their_cells_in_two_dimensions() {
    let case = CASE.replace("cells = 4 }", "cells = 2 }\ny = { from = -3, to = 0, cells = 3 }");
    let y_slowest =
        "x,y,rho,T\n.25,-2.5,1,1\n.75,-2.5,4,1\n.25,-1.5,2,1\n.75,-1.5,5,1\n.25,-.5,3,1\n.75,-.5,6,1";
    let fields = start(case.as_bytes(), y_slowest.as_bytes(), kinetic).unwrap();
    assert_close(&fields["rho"], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let error = start(case.as_bytes(), CLEAN.as_bytes(), kinetic).unwrap_err();
    assert!(error.to_string().contains("has coordinates, but no y"), "{error}");
}

#[test]
fn the_euler_solver_starts_from_a_table_as_from_expressions() {
    let case = CASE.replace("end = 0", "end = 0.1");
    let written = case.replace("file = \"start.csv\"", "rho = \"if(x < 0.5, 1, 0.125)\"\nT = 2");
    let [tabulated, written] = [case, written]
        .map(|case| start(case.as_bytes(), b"rho,T\n1,2\n1,2\n.125,2\n.125,2", rarefy::euler).unwrap());
    assert_eq!(tabulated, written);
}

const PIECES: &[&str] = &[
    "", ",", ";", "\t", " ", "\n", "\r", "\"", "#", ".", "-", "e", "9", "1e308", "-1e308", "1e-320", "nan",
    "x,", "y,", "p", "rho", "ρ", "\u{feff}", "\0",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_table_is_a_gas_or_bad_input(
        edits in prop::collection::vec((any::<Index>(), 0..6_usize, select(PIECES)), 1..4),
        encoding in any::<Index>(),
        noise in prop::option::weighted(0.2, (any::<Index>(), any::<u8>())),
    ) {
        let mut text = CLEAN.to_owned();
        for (at, length, piece) in edits {
            let from = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(from..text.floor_char_boundary(from + length), piece);
        }
        let mut bytes = encoding.get(&encodings(&text)).clone();
        if let Some((at, byte)) = noise {
            bytes.insert(at.index(bytes.len()), byte);
        }
        match start(CASE.as_bytes(), &bytes, rarefy::euler) {
            Ok(fields) => prop_assert!(fields["rho"].iter().all(|&rho| rho > 0.0 && rho.is_finite())),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::BadInput, "{}", error.report(false)),
        }
    }
}
