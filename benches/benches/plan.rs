//! The time to plan a case with `method = "auto"`, including its setup and the alternatives.

use criterion::Criterion;
use rarefy::Case;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("plan");
    group.sample_size(10);
    for name in ["sod", "shock-bubble"] {
        let case = automatic(name);
        group.bench_function(name, |bencher| bencher.iter(|| rarefy::plan(&case).expect("a valid case")));
    }
    group.finish();
    criterion.final_summary();
}

/// A built-in case with its method, δt, K and Δt left to the planner.
fn automatic(name: &str) -> Case {
    Case::load_with(name, [("time.method", "auto")]).expect("a built-in case")
}
