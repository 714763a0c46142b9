//! Cut cells against the areas and volumes of simple shapes.

use std::f64::consts::PI;

use rarefy_grid::{Side, SpaceAxis, SpaceGrid};

fn planar(cells: usize) -> SpaceGrid {
    SpaceGrid::new(vec![SpaceAxis::uniform(-1.0, 1.0, cells); 2])
}

fn disc([x, y]: [f64; 2]) -> Option<usize> {
    ((x - 0.013).hypot(y) < 0.5).then_some(0)
}

fn volume_and_area(space: &SpaceGrid) -> [f64; 2] {
    let volume = space.region().cells().map(|cell| space.volume(cell)).sum();
    [volume, space.pieces().iter().map(|piece| piece.area).sum()]
}

#[test]
fn a_disc_and_a_sphere_have_their_sizes() {
    let [volume, area] = volume_and_area(&planar(40).with_bodies([false; 2], &disc));
    assert!((volume - (4.0 - PI / 4.0)).abs() < 1e-5 && (area / PI - 1.0).abs() < 1e-3);

    let rings = SpaceGrid::axisymmetric(SpaceAxis::uniform(-1.0, 1.0, 40), SpaceAxis::uniform(0.0, 1.0, 20));
    let [volume, area] = volume_and_area(&rings.with_bodies([false; 2], &disc));
    assert!((volume - (2.0 * PI - PI / 6.0)).abs() < 2e-5 && (area / PI - 1.0).abs() < 1e-3);
}

#[test]
fn a_flush_step_cuts_no_cell() {
    let space = planar(10).with_bodies([false; 2], &|[x, y]| (x < 0.2 && y <= -0.4).then_some(0));
    let [volume, area] = volume_and_area(&space);
    assert!((volume - (4.0 - 1.2 * 0.6)).abs() < 1e-13 && (area - 1.8).abs() < 1e-13);
    assert_eq!(space.pieces().len(), 9);
    assert!(space.cuts().unwrap().groups.is_empty());
}

#[test]
fn pieces_close_every_cell_and_no_small_cell_is_left_alone() {
    let flower = |[x, y]: [f64; 2]| {
        (x.hypot(y) < 0.6 + 0.25 * (5.0 * y.atan2(x)).sin()).then_some(usize::from(x > 0.1))
    };
    let space = planar(23).with_bodies([true, false], &flower);
    let cuts = space.cuts().unwrap();
    for cell in space.region().cells().filter(|&cell| !space.is_solid(cell)) {
        for axis in 0..2 {
            let [lower, upper] = [0, 1].map(|end| cuts.opening_at(cell, Side { axis, end }).area);
            let pieces = &cuts.pieces[cuts.pieces_in(cell)];
            let walls: f64 = pieces.iter().map(|piece| piece.area * piece.normal[axis]).sum();
            assert!((upper - lower - walls).abs() < 1e-15, "{cell:?}");
        }
        assert!(cuts.cell(cell).share >= 0.5 || cuts.cell(cell).group.is_some(), "{cell:?}");
    }
}
