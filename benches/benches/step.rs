//! The speed of a time step. An element is one update: a cell × a velocity node × an evaluation of
//! the right-hand side. So 200 Melem/s is 5 ns per update.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use rarefy::{Case, Options, Simulation};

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
    shock_bubble(&mut criterion);
    criterion.final_summary();
}
