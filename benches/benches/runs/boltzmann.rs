//! One whole Boltzmann term, against the Fourier transforms that it needs, as RustFFT does them.

use std::hint::black_box;
use std::time::Instant;

use pulp::Arch;
use rarefy::Result;
use rarefy_collision::{Boltzmann, Collider, Collision};
use rarefy_grid::{Buffer, Gas, VelocityAxis, VelocityGrid};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

/// The cells of a batch, and the batches that are timed together.
const CELLS: usize = 8;
const REPEATS: usize = 4;

pub(crate) fn against_transforms() -> Result<()> {
    println!(
        "| Nodes | Directions | Transforms | µs for the whole term | µs for RustFFT's transforms | Ratio |"
    );
    println!("|---|---|---|---|---|---|");
    for (dimensions, nodes, directions) in [(2, 32, 4), (3, 16, 13), (3, 32, 13)] {
        let mut term = whole_term(dimensions, nodes, directions);
        let mut transform = transform(dimensions, nodes);
        // f and M go forward as one complex function. Each direction has two convolutions, and the loss has one.
        let count = 2 * directions + 2;
        let mut best = [f64::INFINITY; 2];
        for _ in 0..20 {
            best[0] = best[0].min(seconds(REPEATS, &mut term) / CELLS as f64);
            best[1] = best[1].min(seconds(REPEATS * CELLS * count, &mut transform) * count as f64);
        }
        let [ours, theirs] = best.map(|seconds| 1e6 * seconds);
        println!(
            "| {nodes}^{dimensions} | {directions} | {count} | {ours:.0} | {theirs:.0} | {:.2} |",
            ours / theirs
        );
    }
    Ok(())
}

fn seconds(repeats: usize, work: &mut impl FnMut()) -> f64 {
    let started = Instant::now();
    (0..repeats).for_each(|_| work());
    started.elapsed().as_secs_f64() / repeats as f64
}

/// The term of a batch of cells, with their Maxwellians and the correction of their moments.
fn whole_term(dimensions: usize, nodes: usize, directions: usize) -> impl FnMut() {
    let grid = VelocityGrid::new(&vec![VelocityAxis::midpoint(-7.0, 7.0, nodes); dimensions], 0);
    let operator = if dimensions == 2 { Boltzmann::in_2d() } else { Boltzmann::in_3d(0.5) };
    let collision = Collision::boltzmann(operator.with_directions(directions), 1.0);
    let mut collider = Collider::new(&collision, Arch::new(), &grid, CELLS);
    let mut cells = Buffer::zeros(CELLS * grid.cell_len());
    cells.chunks_mut(grid.cell_len()).for_each(|cell| Gas::UNIT.sample(&grid, cell));
    cells.iter_mut().enumerate().for_each(|(slot, mass)| *mass *= 1.0 + 0.3 * (slot as f64).sin());
    let mut terms = Buffer::zeros(cells.len());
    move || {
        black_box(collider.collide(&grid, 0.0, &cells, &mut terms));
    }
}

/// One complex transform over all axes. RustFFT takes contiguous lines, so the axes are rotated between its passes.
fn transform(dimensions: usize, nodes: usize) -> impl FnMut() {
    let fft = FftPlanner::new().plan_fft_inverse(nodes);
    let mut values = vec![Complex64::ZERO; nodes.pow(dimensions as u32)];
    let mut rotated = values.clone();
    let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
    move || {
        fft.process_with_scratch(black_box(&mut values), &mut scratch);
        for _ in 1..dimensions {
            transpose::transpose(&values, &mut rotated, nodes, values.len() / nodes);
            std::mem::swap(&mut values, &mut rotated);
            fft.process_with_scratch(&mut values, &mut scratch);
        }
    }
}
