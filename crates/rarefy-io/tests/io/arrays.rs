//! The writers for NumPy and ParaView. `tests/python` reads their files with the real packages.

use std::fs::{self, File};
use std::io::{Cursor, ErrorKind, Read};

use base64::prelude::{BASE64_STANDARD, Engine};
use rarefy_io::NpzWriter;
use rarefy_io::vtk::{Image, Snapshot, extend_series, write_series};
use zip::{CompressionMethod, DateTime, ZipArchive};

fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.chunks(8).map(|number| f64::from_le_bytes(number.try_into().unwrap())).collect()
}

/// The header and the values of an array.
fn read_array(archive: &[u8], name: &str) -> (String, Vec<f64>) {
    let (mut archive, mut bytes) = (ZipArchive::new(Cursor::new(archive)).unwrap(), Vec::new());
    let mut entry = archive.by_name(name).unwrap();
    assert_eq!(entry.compression(), CompressionMethod::Stored);
    assert_eq!(entry.last_modified(), Some(DateTime::DEFAULT));
    entry.read_to_end(&mut bytes).unwrap();
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert!(bytes.starts_with(b"\x93NUMPY\x01\x00") && start.is_multiple_of(64) && bytes[start - 1] == b'\n');
    (String::from_utf8(bytes[10..start].to_vec()).unwrap().trim_end().into(), numbers(&bytes[start..]))
}

#[test]
fn an_archive_holds_scalars_and_streamed_arrays() {
    let (values, mut bytes) = ((0..21_000).map(|i| f64::from(i) / 7.0).collect::<Vec<_>>(), Vec::new());
    let mut archive = NpzWriter::new(&mut bytes);
    archive.add("time", &[], &[0.1]).unwrap();
    archive.add("whole", &[21_000], &values).unwrap();
    archive.add_streamed("f", &[3000, 7], |append| values.chunks(7).try_for_each(append)).unwrap();
    archive.finish().unwrap();
    let header = |shape| format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}");
    assert_eq!(read_array(&bytes, "time.npy"), (header("()"), vec![0.1]));
    assert_eq!(read_array(&bytes, "whole.npy"), (header("(21000,)"), values.clone()));
    assert_eq!(read_array(&bytes, "f.npy"), (header("(3000,7,)"), values));
}

#[test]
fn values_that_do_not_fit_their_shape_are_refused() {
    let error = NpzWriter::new(Vec::new()).add("rho", &[2, 2], &[1.0; 3]).unwrap_err();
    assert!(error.to_string().contains("`rho`"));
}

#[test]
fn running_out_of_room_at_any_byte_is_an_error() {
    let write = |room: &mut [u8]| {
        let mut archive = NpzWriter::new(room);
        archive.add("a", &[2], &[1.0, 2.0])?;
        archive.add("b", &[], &[3.0])?;
        archive.finish()
    };
    let mut room = [0; 2000];
    let needed = (0..room.len()).find(|&size| write(&mut room[..size]).is_ok()).unwrap();
    assert_eq!(read_array(&room[..needed], "b.npy").1, [3.0]);
    for size in 0..needed {
        assert_eq!(write(&mut room[..size]).unwrap_err().kind(), ErrorKind::WriteZero, "{size}");
    }
}

#[test]
fn an_image_has_x_fastest_and_vectors_of_three_components() {
    let (mut image, mut bytes) = (Image::new(0.25, [(-1.0, 0.5, 2), (3.0, 0.1, 3)]), Vec::new());
    let values =
        |cells: &[usize]| cells.iter().map(|&cell| [11.0, 12.0, 13.0, 21.0, 22.0, 23.0][cell]).collect();
    image.scalar("<a> & \"b\"", Box::new(values));
    image.vector("u", vec![Box::new(values), Box::new(|cells| vec![7.0; cells.len()])]);
    image.write(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.contains(r#"WholeExtent="0 2 0 3 0 0" Origin="-1.0 3.0 0.0" Spacing="0.5 0.1 1.0""#));
    assert!(text.contains(r#"Name="&lt;a&gt; &amp; &quot;b&quot;""#) && !text.contains("<a>"));

    let offset = text.rsplit_once("offset=\"").unwrap().1.split_once('"').unwrap().0.parse().unwrap();
    let data = text.split_once(" _").unwrap().1.lines().next().unwrap();
    let [scalar, vector] =
        [&data[..offset], &data[offset..]].map(|part| BASE64_STANDARD.decode(part).unwrap());
    assert_eq!([&scalar[..8], &vector[..8]], [48u64.to_le_bytes(), 144u64.to_le_bytes()]);
    let expected = [11.0, 21.0, 12.0, 22.0, 13.0, 23.0];
    assert_eq!(numbers(&scalar[8..]), expected);
    assert_eq!(numbers(&vector[8..]), expected.map(|value| [value, 7.0, 0.0]).concat());
}

#[test]
fn a_series_is_extended_only_after_its_last_entry() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("series.pvd");
    let [a, b, c] = [0.0, 1e-9, 0.3].map(|time| Snapshot { time, file: format!("\"{time}\" & <co>.vti") });
    assert!(!extend_series(&path, &a, &b).unwrap() && !path.exists());
    write_series(File::create(&path).unwrap(), [a.clone()]).unwrap();
    assert!(extend_series(&path, &a, &b).unwrap() && extend_series(&path, &b, &c).unwrap());
    assert!(!extend_series(&path, &a, &b).unwrap());

    let (text, mut whole) = (fs::read_to_string(&path).unwrap(), Vec::new());
    write_series(&mut whole, [a, b, c]).unwrap();
    assert_eq!(text.as_bytes(), whole);
    assert!(text.contains(r#"<DataSet timestep="0.3" file="&quot;0.3&quot; &amp; &lt;co&gt;.vti"/>"#));
}
