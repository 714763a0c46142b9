//! Steps work in memory that the first step has set aside.

use rarefy::{Case, Simulation};

#[test]
fn steps_after_the_first_allocate_nothing() {
    for method in ["prk4", "rk4", "imex3"] {
        let mut overrides = vec![("time.method", method), ("time.cfl", "0.1"), ("collision.epsilon", "1e-2")];
        overrides.extend((method == "prk4").then_some(("time.inner_step", "1e-5")));
        let mut simulation = Simulation::new(&Case::load_with("sod", overrides).unwrap()).unwrap();
        simulation.step().unwrap();
        let allocations = allocation_counter::measure(|| (0..5).for_each(|_| simulation.step().unwrap()));
        assert_eq!((allocations.count_total, simulation.summary().steps), (0, 6), "{method}");
    }
}
