//! Tables and atomic writes.

use std::{fs, io};

use rarefy_io::{CsvWriter, Table, write_atomic, write_durable};

fn text(table: &Table) -> String {
    let mut bytes = Vec::new();
    table.write_csv(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn csv_is_short_and_leaves_nan_empty() {
    let table = Table::new().with("x", [0.1, 1e-300]).unwrap().with("a,b", [f64::NAN, -2.0]).unwrap();
    assert_eq!(text(&table), "x,\"a,b\"\n0.1,\n1e-300,-2.0\n");
    assert_eq!(text(&Table::new()), "");
}

#[test]
fn csv_round_trips_every_bit() {
    let values = [0.1 + 0.2, -0.0, 5e-324, f64::MAX, f64::NEG_INFINITY, 1.0 / 3.0];
    let csv = text(&Table::new().with("x", values).unwrap());
    let read: Vec<u64> = csv.lines().skip(1).map(|line| line.parse::<f64>().unwrap().to_bits()).collect();
    assert_eq!(read, values.map(f64::to_bits));
}

#[test]
fn misfit_columns_and_rows_are_refused() {
    let mut table = Table::new().with("x", [1.0]).unwrap();
    assert!(table.push("x", [2.0]).is_err());
    assert!(table.push("y", [1.0, 2.0]).unwrap_err().to_string().contains("2 values for 1 rows"));

    let mut bytes = Vec::new();
    let mut csv = CsvWriter::new(&mut bytes, ["t", "mass"]).unwrap();
    assert!(csv.write_row(&[1.0]).is_err());
    csv.write_row(&[0.5, 2.0]).unwrap();
    drop(csv);
    assert_eq!(bytes, b"t,mass\n0.5,2.0\n");
}

#[test]
fn a_failed_write_keeps_the_earlier_file_and_leaves_no_litter() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("out.csv");
    write_atomic(&path, |w| w.write_all(b"first")).unwrap();
    write_durable(&path, |w| w.write_all(b"second")).unwrap();
    let failure = write_atomic(&path, |w| {
        w.write_all(&[0; 100_000])?;
        Err(io::ErrorKind::StorageFull.into())
    });
    let message = failure.unwrap_err().to_string();
    assert!(message.contains("out.csv") && message.contains("free some space"), "{message}");
    assert_eq!(fs::read(&path).unwrap(), b"second");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
}

#[test]
fn a_bad_path_gets_its_own_advice() {
    let directory = tempfile::tempdir().unwrap();
    let message = |path| write_atomic(path, |_| Ok(())).unwrap_err().to_string();
    assert!(message(directory.path().join("missing/out.csv")).contains("create its directory"));
    #[cfg(unix)]
    assert!(message(directory.path().to_owned()).contains("not of a directory"));
}

#[cfg(unix)]
#[test]
fn a_link_is_followed() {
    let directory = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| directory.path().join(name));
    fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    write_atomic(&link, |w| w.write_all(b"new")).unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
}
