//! Clusters of threads that stand in for processes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use rarefy::cluster::{InPieces, Link, Transfer, dismiss, follow};
use rarefy::{Case, Options, Run, Simulation};

/// One lane for messages, and one for each side of a block.
const LANES: usize = 7;
/// Stands in for the 2³¹ bytes at which a count of MPI overflows.
const MOST_BYTES: usize = 1 << 12;

/// A channel, and the message that has been seen to arrive on it, if one has.
type Inbox = (Receiver<Vec<u8>>, Option<Vec<u8>>);

#[derive(Debug)]
struct Channels {
    rank: usize,
    senders: Vec<Sender<Vec<u8>>>,
    receivers: Vec<Mutex<Inbox>>,
    /// The bytes of all messages but ghosts.
    traffic: Arc<AtomicUsize>,
}

impl Channels {
    fn all(size: usize, traffic: &Arc<AtomicUsize>) -> Vec<Arc<dyn Link>> {
        let mut all: Vec<Self> = (0..size)
            .map(|rank| Self { rank, senders: Vec::new(), receivers: Vec::new(), traffic: traffic.clone() })
            .collect();
        for index in 0..size * size * LANES {
            let (sender, receiver) = channel();
            all[index / (size * LANES)].senders.push(sender);
            all[index / LANES % size].receivers.push(Mutex::new((receiver, None)));
        }
        all.into_iter().map(|link| Arc::new(InPieces::new(link, MOST_BYTES)) as _).collect()
    }

    fn take(&self, from: usize, lane: usize) -> Vec<u8> {
        let (receiver, seen) = &mut *self.receivers[from * LANES + lane].lock().unwrap();
        let message = seen.take().unwrap_or_else(|| receiver.recv().unwrap());
        assert!(message.len() <= MOST_BYTES);
        message
    }
}

impl Link for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.senders.len() / LANES
    }

    fn local_size(&self) -> usize {
        self.size()
    }

    fn sharing_cores(&self) -> usize {
        self.size()
    }

    fn send(&self, to: usize, message: &[u8]) {
        self.traffic.fetch_add(message.len(), Ordering::Relaxed);
        self.senders[to * LANES].send(message.into()).unwrap();
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        self.take(from, 0)
    }

    fn has_message(&self, from: usize) -> bool {
        let (receiver, seen) = &mut *self.receivers[from * LANES].lock().unwrap();
        *seen = seen.take().or_else(|| receiver.try_recv().ok());
        seen.is_some()
    }

    fn exchange(&self, transfers: &mut [Transfer<'_>], meanwhile: &mut dyn FnMut()) {
        for Transfer { peer, peer_side, outgoing, incoming, .. } in &mut *transfers {
            let bytes = outgoing.iter().flat_map(|value| value.to_le_bytes()).collect();
            self.senders[*peer * LANES + 1 + *peer_side].send(bytes).unwrap();
            // Work that used the ghosts too early would show.
            incoming.fill(f64::NAN);
        }
        meanwhile();
        for Transfer { peer, side, incoming, .. } in transfers {
            let bytes = self.take(*peer, 1 + *side);
            incoming
                .iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(value, bytes)| *value = f64::from_le_bytes(*bytes));
        }
    }
}

/// What `work` makes of a simulation on this many processes. It is also given the count of the bytes sent.
pub(crate) fn on_cluster<T>(
    case: &Case,
    processes: usize,
    work: impl FnOnce(&mut Simulation, &AtomicUsize) -> T,
) -> T {
    with_ranks(processes, |options, traffic| {
        work(&mut Simulation::with_options(case, options).unwrap(), traffic)
    })
}

/// The same for work that makes its own simulations, with the options that it is given.
pub(crate) fn with_ranks<T>(processes: usize, work: impl FnOnce(&Options, &AtomicUsize) -> T) -> T {
    let traffic = Arc::default();
    let mut links = Channels::all(processes, &traffic);
    let followers: Vec<_> = links.drain(1..).map(|link| std::thread::spawn(move || follow(&link))).collect();
    let result = work(&Options::new().cluster(links[0].clone()), &traffic);
    dismiss(&*links[0]);
    followers.into_iter().for_each(|follower| follower.join().unwrap());
    result
}

/// The fields, the summary without its time, the totals with the unknowns, and the warnings of a run on this many processes.
fn outcome(case: &Case, processes: usize) -> (rarefy::Fields, rarefy::Summary, Vec<f64>, Vec<String>) {
    on_cluster(case, processes, |simulation, _| {
        simulation.run().unwrap();
        let mut unknowns = simulation.history_row();
        // A checkpoint holds them all, between its header and its checksum.
        let folder = tempfile::tempdir().unwrap();
        simulation.save(folder.path().join("saved")).unwrap();
        let bytes = std::fs::read(folder.path().join("saved")).unwrap();
        let data = &bytes[bytes.len() - 4 - 8 * simulation.unknowns()..bytes.len() - 4];
        unknowns.extend(data.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)));
        let mut summary = simulation.summary();
        summary.solve_seconds = 0.0;
        summary.warnings.retain(|warning| warning.code != "idle-ranks");
        let warnings = summary.warnings.iter().map(|warning| warning.code.clone()).collect();
        (simulation.fields(), summary, unknowns, warnings)
    })
}

/// Whether these many processes give what one gives: the same bits in a march, and a steady state within its tolerance.
fn agrees_with_one(case: &Case, counts: &[usize], tolerance: Option<f64>) -> bool {
    let serial = outcome(case, 1);
    let agrees = |&processes: &usize| {
        let shared = outcome(case, processes);
        let Some(tolerance) = tolerance else {
            return shared == serial;
        };
        let pairs =
            ["rho", "ux", "T"].into_iter().flat_map(|name| shared.0[name].iter().zip(&serial.0[name]));
        let distance = pairs.map(|(shared, serial)| (shared - serial).abs()).fold(0.0, f64::max);
        // Each is within the tolerance of the answer, and the smoother is a little weaker between blocks.
        distance <= 2.0 * tolerance
            && (shared.1.steady, &shared.3) == (Some(true), &serial.3)
            && shared.1.cycles <= serial.1.cycles.map(|cycles| cycles + cycles / 4 + 1)
    };
    counts.iter().all(agrees)
}

fn wave(cells: usize) -> Case {
    let sizes = [("space.x.cells", cells), ("velocity.x.nodes", 16)];
    Case::load_with("density-wave", sizes).unwrap()
}

#[test]
fn a_step_sends_the_leader_as_little_on_any_mesh() {
    let bytes = |cells: usize, processes: usize| {
        on_cluster(&wave(cells), processes, |simulation, traffic| {
            let before = traffic.load(Ordering::Relaxed);
            simulation.step().unwrap();
            traffic.load(Ordering::Relaxed) - before
        })
    };
    // The time error follows 512 cells of any mesh, and each block sends one survey.
    let most = |processes: usize| 512 * 44 + 1400 * processes;
    for (cells, processes) in [(1000, 2), (30_000, 2), (30_000, 4), (30_000, 16)] {
        let bytes = bytes(cells, processes);
        println!("{cells} cells on {processes} ranks: {bytes} bytes");
        assert!(bytes < most(processes));
    }
}

#[test]
fn the_leader_holds_no_more_of_a_mesh_that_has_more_blocks() {
    // Each block has 128 × 64 cells. To hold the gas of all cells would take 40 bytes for each.
    let peak_bytes = |processes: usize| {
        let case = Case::from_toml(&format!(
            "space = {{ x = {{ from = 0, to = {processes}, cells = {} }}, y = {{ from = 0, to = 0.5, cells = 64 }} }}
             velocity = {{ x = {{ rule = 'gauss-hermite', nodes = 4 }}, y = {{ rule = 'gauss-hermite', nodes = 4 }} }}
             collision.epsilon = 1
             initial = {{ rho = '1 + 0.1*sin(2*pi*x)*sin(4*pi*y)', T = 1 }}
             boundary = {{ x = 'periodic', y = 'periodic' }}
             time = {{ end = 0.001, method = 'rk2' }}",
            128 * processes
        ))
        .unwrap();
        let folder = tempfile::tempdir().unwrap();
        let write =
            |simulation: &mut Simulation, _: &_| Run::new(folder.path()).plots(false).solve(simulation);
        let run = || drop(on_cluster(&case, processes, write).unwrap());
        allocation_counter::measure(run).bytes_max as f64
    };
    let per_added_cell = (peak_bytes(16) - peak_bytes(4)) / (12.0 * 128.0 * 64.0);
    assert!(per_added_cell < 10.0, "{per_added_cell} bytes");
}

#[test]
fn a_cluster_draws_a_large_mesh_from_some_of_its_cells() {
    let (drawn, all) =
        on_cluster(&wave(12_000), 3, |simulation, _| (simulation.drawn_fields(), simulation.fields()));
    assert_eq!(drawn.shape(), [4000]);
    assert!(drawn["rho"].iter().eq(all["rho"].iter().skip(1).step_by(3)));
}

fn swirling_tube(time: &str) -> rarefy::Result<Case> {
    let mesh = "{ geometry = 'axisymmetric', x = { from = 0, to = 1, cells = 7 }, y = { from = 0, to = 1, cells = 9 } }";
    let grid = "{ x = { rule = 'half-range-hermite', nodes = 8 }, angle.nodes = 8, speed.nodes = 4 }";
    Case::load_with(
        "channel",
        [("space", mesh), ("velocity", grid), ("boundary.y.uz", "0.2*x"), ("time", time)],
    )
}

#[test]
fn any_number_of_blocks_gives_the_bits_of_one() {
    let thin =
        [("initial.rho", "if(x < 0.5, 1, 1e-6)"), ("space.scheme", "upwind5"), ("boundary.x", "periodic")];
    let cases = [
        Case::load_with("sod", thin)
            .and_then(|case| case.set_all([("time", "{ end = 0.05 }"), ("space.x.cells", "31")])),
        Case::load_with(
            "sod",
            [
                ("time", "{ end = 0.03, method = 'telescopic' }"),
                ("collision.frequency", "rho"),
                ("space.x.cells", "14"),
            ],
        ),
        Case::load_with("cavity", [("space.x.cells", "7"), ("space.y.cells", "9"), ("time.end", "0.2")]),
        Case::load_with(
            "cavity",
            [
                ("space.x.cells", "7"),
                ("space.y.cells", "9"),
                (
                    "velocity",
                    "{ x = { from = -8, to = 8, nodes = 24 }, y = { from = -7, to = 7, nodes = 20 }, reduced = 1 }",
                ),
                ("initial.ux", "3"),
                ("boundary.x", "specular"),
                ("force", "{ x = 1, y = -2 }"),
                ("time.end", "0.03"),
            ],
        ),
        Case::load_with(
            "blast-3d",
            [
                ("space.x.cells", "6"),
                ("space.y.cells", "7"),
                ("space.z.cells", "6"),
                ("boundary.z", "periodic"),
                ("time.end", "0.01"),
            ],
        ),
        Case::load_with("sod", [("time.tolerance", "1e-3"), ("time.end", "0.01"), ("space.x.cells", "25")]),
        Case::load_with("sod", [("time.end", "0.02")]),
        Case::load_with(
            "cavity",
            [
                ("space.x.cells", "9"),
                ("space.y.cells", "10"),
                ("boundary.x_lower", "{ type = 'pressure', p = '1.1 + 0.1*y*sin(9*t)', T = 1 }"),
                ("boundary.x_upper", "vacuum"),
                ("boundary.y_lower", "{ type = 'inflow', rho = '1 + t', T = 1 }"),
                ("boundary.y_upper", "{ type = 'wall', T = 'adiabatic', ux = 't', sticking = 0.1 }"),
                ("force.y", "if(t < 0.05, 0, -0.3)"),
                ("time", "{ end = 0.1 }"),
            ],
        ),
        swirling_tube("{ end = 0.1 }"),
        Case::load_with(
            "heat-transfer",
            [
                ("space", "{ x = { from = 0, to = 1, cells = 40 }, scheme = 'weno5' }"),
                ("velocity.x.nodes", "16"),
                ("collision.epsilon", "1e-3"),
                ("boundary.x", "{ type = 'wall', T = '0.95 + 0.1*x' }"),
                ("time", "{ end = 0.25, method = 'prk4', inner_step = 1.08e-3, k = 3, step = 0.025 }"),
            ],
        ),
    ];
    let last = cases.len() - 1;
    for (index, case) in cases.into_iter().map(Result::unwrap).enumerate() {
        let serial = outcome(&case, 1);
        assert!(index > 0 || serial.1.fallbacks > 0);
        assert_eq!(index == 3, serial.3.iter().any(|warning| warning == "limited-target"));
        assert_eq!(index == last, serial.1.unstable_steps > 0);
        for processes in [2, 3, 4, 8] {
            assert!(outcome(&case, processes) == serial, "case {index} on {processes}");
        }
    }
}

#[test]
fn blocks_give_the_steady_state_of_one() {
    let cavity = |[x, y]: [&str; 2], epsilon| {
        let own = [("space.x.cells", x), ("space.y.cells", y), ("collision.epsilon", epsilon)];
        Case::load_with("cavity", own)?.set("time", "{ method = 'steady' }")
    };
    let heat = [("collision.epsilon", "1e-3"), ("space.x.cells", "30"), ("time", "{ steady = 1e-8 }")];
    let lid = [
        ("time", "{ method = 'steady' }"),
        ("accuracy.estimate", "false"),
        ("space.z", "{ from = 0, to = 1, cells = 6 }"),
    ];
    let cube = cavity(["7", "6"], "0.05").and_then(|case| {
        let rule = "{ rule = 'half-range-hermite', nodes = 6 }";
        let velocity = format!("{{ x = {rule}, y = {rule}, z = {rule} }}");
        case.set_all(lid.into_iter().chain([("velocity", &*velocity), ("boundary.z", "periodic")]))
    });
    for (case, tolerance) in [
        (cavity(["9", "12"], "0.08"), 1e-8),
        // Here several levels of the multigrid are shared.
        (cavity(["25", "22"], "5e-3").and_then(|case| case.set("accuracy.estimate", false)), 1e-8),
        (cube, 1e-8),
        (Case::load_with("heat-transfer", heat), 1e-8),
        (swirling_tube("{ steady = 1e-6 }"), 1e-6),
    ] {
        let case = case.unwrap();
        assert!(agrees_with_one(&case, &[3, 4], Some(tolerance)), "{:?}", case.shape());
    }
}

#[test]
fn threads_give_the_bits_of_a_steady_state() {
    let own = [
        ("space.x.cells", "48"),
        ("space.y.cells", "40"),
        ("time", "{ steady = 1e-4 }"),
        ("accuracy.estimate", "false"),
    ];
    let case = Case::load_with("cavity", own)
        .unwrap()
        .set("body.disc.solid", "(x - 0.5)^2 + (y - 0.4)^2 < 0.03")
        .unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let mut simulation = Simulation::with_options(&case, &Options::new().threads(threads)).unwrap();
        simulation.run().unwrap();
        simulation.fields()
    });
    assert!(one == three);
}

#[test]
fn blocks_sweep_a_thin_gas_under_a_force_as_one_does() {
    let thin = [
        ("space.x.cells", "8"),
        ("space.y.cells", "9"),
        ("collision.epsilon", "5"),
        ("time", "{ steady = 1e-4 }"),
    ];
    let cavity = Case::load_with("cavity", thin).unwrap();
    // The last guess lies outside the velocity grid.
    for (force, guess) in [("{ y = -0.3 }", "1"), ("{ x = 0.2, y = -0.3 }", "1e-3")] {
        let case = cavity.set_all([("force", force), ("initial.T", guess)]).unwrap();
        assert!(agrees_with_one(&case, &[2, 4], Some(1e-4)), "{force}");
    }
}

#[test]
fn blocks_share_weights_as_one_does() {
    let own = [("space.x.cells", "13"), ("space.y.cells", "10"), ("velocity", "{}"), ("time.end", "0.3")];
    for scheme in ["weno3-shared", "weno5-shared"] {
        let bubble = Case::load_with("shock-bubble", own).unwrap().set("space.scheme", scheme).unwrap();
        assert!(agrees_with_one(&bubble, &[2, 4], None), "{scheme}");
    }
}

#[test]
fn blocks_of_a_stretched_mesh_agree_with_one() {
    let mesh = [
        ("space.x", "{ from = 0, to = 1, cells = 9, spacing = '0.2 + x' }"),
        ("space.y", "{ faces = [0, 0.2, 0.3, 0.45, 0.55, 0.7, 0.8, 0.88, 0.95, 1] }"),
    ];
    let cavity = Case::load_with("cavity", mesh).unwrap();
    let falling =
        [("boundary.x", "periodic"), ("force.y", "-1"), ("velocity", "{}"), ("time", "{ end = 0.05 }")];
    assert!(agrees_with_one(&cavity.set_all(falling).unwrap(), &[3, 4], None));
    assert!(agrees_with_one(&cavity.set("time", "{ method = 'steady' }").unwrap(), &[3, 4], Some(1e-8)));
}

#[test]
fn blocks_that_bodies_cut_agree_with_one() {
    let bodies = [
        ("space.x.cells", "13"),
        ("space.y.cells", "14"),
        ("body.disc", "{ solid = '(x - 0.48)^2 + (y - 0.5)^2 < 0.05', ux = '0.5 - y', uy = 'x - 0.48' }"),
        ("body.wedge", "{ points = [[0.5, -0.1], [1.1, -0.1], [1.1, 0.3]], T = 1.2, accommodation = 0.7 }"),
    ];
    let cavity = Case::load_with("cavity", bodies).unwrap();
    let heating = [("boundary.x", "periodic"), ("body.disc.T", "1 + t*x"), ("time", "{ end = 0.05 }")];
    for (case, tolerance) in
        [(cavity.set_all(heating), None), (cavity.set("time", "{ method = 'steady' }"), Some(1e-8))]
    {
        let case = case.unwrap();
        assert!(outcome(&case, 1).1.bodies[1].heat < 0.0);
        assert!(agrees_with_one(&case, &[2, 3, 4], tolerance));
    }
}
