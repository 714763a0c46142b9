//! Steps work in memory that the first step has set aside.
//!
//! Allocations are counted for each thread, so the tests that run beside this one do not disturb it.

use rarefy::{Case, Options, Simulation};

#[test]
fn steps_after_the_first_allocate_nothing() {
    let runs = [
        ("sod", "prk4"),
        ("sod", "rk4"),
        ("sod", "imex3"),
        ("sod-boltzmann", "rk4"),
        ("sod-boltzmann", "imex3"),
    ];
    for (case, method) in runs {
        let mut overrides =
            vec![("time.method", method), ("time.cfl", "0.05"), ("collision.epsilon", "1e-2")];
        overrides.extend((method == "prk4").then_some(("time.inner_step", "1e-5")));
        let case = Case::load_with(case, overrides).unwrap();
        let mut simulation = Simulation::with_options(&case, &Options::new().threads(1)).unwrap();
        simulation.step().unwrap();
        let allocations = allocation_counter::measure(|| (0..5).for_each(|_| simulation.step().unwrap()));
        assert_eq!((allocations.count_total, simulation.summary().steps), (0, 6), "{} {method}", case.name());
    }
}
