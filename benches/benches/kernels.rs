//! The speed of the kernels in cache, and of a whole step. An element is one update: a cell × a velocity node × an evaluation of
//! the right-hand side. So 200 Melem/s is 5 ns per update.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use pulp::{Arch, Simd, WithSimd};
use rarefy::{Case, Options, Simulation};
use rarefy_collision::{Collider, Collision, Frequency, Maxwellian, Model};
use rarefy_grid::{Buffer, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
use rarefy_transport::{Advection, Block, Boundary, Equilibria, Flux, Gases, Scheme, Sums};

const CELLS: usize = 6;

/// The shock-bubble's velocity grid, and a few cells of different gas.
fn cells() -> (VelocityGrid, Buffer) {
    let grid = VelocityGrid::new(&[0, 1].map(|_| VelocityAxis::midpoint(-10.0, 10.0, 30)), 0);
    let (mut f, mut maxwellian) = (Buffer::zeros(CELLS * grid.cell_len()), Maxwellian::new(&grid));
    for (index, cell) in f.chunks_mut(grid.cell_len()).enumerate() {
        maxwellian.fit_to(&grid, Gas { temperature: 1.0 + 0.1 * index as f64, ..Gas::UNIT });
        maxwellian.write(&grid, cell);
    }
    (grid, f)
}

/// The kernels of one cell, in the instruction set that a run would pick.
struct Kernels<'a>(&'a mut Criterion);

impl WithSimd for Kernels<'_> {
    type Output = ();

    fn with_simd<S: Simd>(self, simd: S) {
        let (grid, f) = cells();
        let [mut slope, mut carried] = [0, 1].map(|_| Buffer::zeros(grid.cell_len()));
        let mut group = self.0.benchmark_group("kernel");
        group.throughput(Throughput::Elements(grid.unknowns() as u64));
        group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));

        let prandtl = 2.0 / 3.0;
        for (name, model) in [
            ("bgk", Model::Bgk),
            ("shakhov", Model::Shakhov { prandtl }),
            ("es-bgk", Model::EsBgk { prandtl }),
        ] {
            let term = Collision::new(model, 1e-5, Frequency::constant(1.0));
            let (mut collider, cell) = (Collider::new(&term, Arch::new(), &grid, 1), &f[..grid.cell_len()]);
            group.bench_function(name, |bencher| {
                bencher.iter(|| collider.collide(&grid, 0.0, black_box(cell), &mut slope)[0])
            });
        }

        let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, CELLS)]);
        let advection = Advection::new(&space, &grid, 1.0);
        for &scheme in Scheme::ALL {
            let block = Block::new(
                &space,
                space.region(),
                &grid,
                scheme,
                &[[Boundary::Outflow, Boundary::Outflow]],
                &|| Equilibria::new(|_, _| {}),
            );
            let face = block.axes()[0].faces(&f, [CELLS / 2, 0, 0], 1);
            let mut workshop = advection.workshop();
            workshop.gases = Gases::new(space.region(), scheme.reach());
            group.bench_function(scheme.name(), |bencher| {
                bencher.iter(|| {
                    let flux = Flux { faces: black_box(&face), carried: &mut carried };
                    advection.apply(simd, &mut workshop, flux, None, Sums::plain(&mut slope, 1.0));
                });
            });
        }
        group.finish();
    }
}

/// The paper's 2D run at full size, on one thread.
fn shock_bubble(criterion: &mut Criterion) {
    let case = Case::load("shock-bubble").expect("a built-in case");
    let start = || Simulation::with_options(&case, &Options::new().threads(1)).expect("a valid case");

    // The first step counts the evaluations, and touches the memory that later steps reuse.
    let mut simulation = start();
    simulation.step().expect("a stable step");
    let updates = simulation.unknowns() as u64 * simulation.summary().rhs_evaluations;

    let mut group = criterion.benchmark_group("step");
    group.throughput(Throughput::Elements(updates)).sampling_mode(SamplingMode::Flat);
    group.sample_size(20).measurement_time(Duration::from_secs(10));
    group.bench_function("shock-bubble", |bencher| {
        bencher.iter_custom(|steps| {
            let mut elapsed = Duration::ZERO;
            for _ in 0..steps {
                if simulation.is_finished() {
                    simulation = start();
                }
                let before = Instant::now();
                simulation.step().expect("a stable step");
                elapsed += before.elapsed();
            }
            elapsed
        });
    });
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    Arch::new().dispatch(Kernels(&mut criterion));
    shock_bubble(&mut criterion);
    criterion.final_summary();
}
