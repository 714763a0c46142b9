//! `[gas]`: its names, its refusals, and what comes out in SI units.

use rarefy::{Case, Simulation, SpectrumOptions, State};

const GAP: &str = "gas.name = 'nitrogen'
    space.x = { from = 0, to = 1e-3, cells = 8 }
    initial = { p = 10, T = 300 }
    boundary.x = { type = 'wall', T = 300 }
    time.end = 1e-6";
const NITROGEN: f64 = 296.8;

fn with(settings: &[(&str, &str)]) -> rarefy::Result<Case> {
    Case::from_toml_with(GAP, settings.iter().copied())
}

fn refusal(settings: &[(&str, &str)]) -> String {
    let error = with(settings).and_then(|case| rarefy::plan(&case)).expect_err("the case is refused");
    error.report(false).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn is_near(value: f64, expected: f64, tolerance: f64) -> bool {
    (value / expected - 1.0).abs() < tolerance
}

#[test]
fn each_gas_has_its_gas_constant_and_gamma_by_name_and_by_formula() {
    for (name, formula, gas_constant, gamma) in [
        ("helium", "He", 2077.3, 5.0 / 3.0),
        ("neon", "Ne", 412.0, 5.0 / 3.0),
        ("argon", "Ar", 208.13, 5.0 / 3.0),
        ("krypton", "Kr", 99.22, 5.0 / 3.0),
        ("xenon", "Xe", 63.33, 5.0 / 3.0),
        ("hydrogen", "H2", 4124.4, 1.4),
        ("nitrogen", "N₂", NITROGEN, 1.4),
        ("oxygen", "o2", 259.84, 1.4),
        ("air", "Air", 287.05, 1.4),
        ("carbon dioxide", "CO2", 188.92, 9.0 / 7.0),
    ] {
        let case = with(&[("gas.name", name)]).unwrap();
        assert!(is_near(case.gas_constant(), gas_constant, 1e-4), "{name}");
        assert!(is_near(case.gamma(), gamma, 1e-12), "{name}");
        assert_eq!(case.to_toml(), with(&[("gas.name", formula)]).unwrap().to_toml());
    }
}

#[test]
fn mistakes_name_the_key_and_a_fix() {
    for (setting, expected) in [
        (("gas.name", "nitrogn"), "did you mean `nitrogen`"),
        (("gas.name", "CO"), "help: leave out the name"),
        (("gas.internal", "1.4"), "for γ = 1.4 give 2"),
        (("initial.p", "10 Pa"), "without its unit"),
        (("collision.epsilon", "1e-3"), "cannot be given beside [gas]"),
        (("collision.frequency", "1"), "gas.omega"),
        (("velocity.reduced", "1"), "all three dimensions"),
        (("initial.T", "20"), "add 273.15"),
        (("initial.T", "-10"), "add 273.15"),
        (("boundary.x", "wall"), "in kelvin"),
        (("initial", "{ rho = 2.6e21, T = 300 }"), "density of mass"),
        (("gas.molar_mass", "28"), "write 28e-3"),
        (("gas.viscosity", "18"), "Pa s"),
        (("collision.model", "boltzmann"), "internal degrees of freedom"),
    ] {
        let text = refusal(&[setting]);
        assert!(text.contains(expected), "{setting:?}: {text}");
    }
}

#[test]
fn one_value_in_another_unit_gets_a_warning() {
    let warnings =
        |settings: &[(&str, &str)]| rarefy::plan(&with(settings).unwrap()).unwrap().warnings.concat();
    assert_eq!(warnings(&[("boundary.x_upper", "{ type = 'wall', T = 77 }")]), "");
    assert!(warnings(&[("boundary.x_upper", "{ type = 'wall', T = 27, uy = 90 }")]).contains("only 27 K"));
    assert_eq!(warnings(&[("boundary.x_upper", "{ type = 'wall', T = 15, sticking = 1 }")]), "");
    assert_eq!(warnings(&[("gas.reference_T", "25")]), "");
    assert!(
        warnings(&[("gas.viscosity", "1.76e-5"), ("gas.reference_T", "20")])
            .contains("gas.reference_T is 20 K")
    );
    assert!(warnings(&[("gas.viscosity", "1.656e-4")]).contains("10 times"));
}

#[test]
fn a_resumed_run_reports_the_gas_that_it_holds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.rarefy");
    rarefy::solve(&with(&[]).unwrap()).unwrap().save(&path).unwrap();
    let resumed = Simulation::resume(&with(&[("initial.p", "100")]).unwrap(), &path).unwrap();
    assert!(is_near(resumed.summary().rarefaction.unwrap().pressure, 10.0, 1e-9));
    let other = Simulation::resume(&with(&[("gas.name", "oxygen")]).unwrap(), &path);
    assert_eq!(other.err().unwrap().key(), Some("gas"));
}

#[test]
fn a_cold_gas_runs_with_a_viscosity_for_its_temperature() {
    let cold = [("gas.name", "helium"), ("initial.T", "20"), ("boundary.x.T", "20")];
    assert!(refusal(&cold).contains("gas.reference_T"));
    let case =
        with(&[&cold[..], &[("gas.reference_T", "20"), ("gas.viscosity", "3.6e-6")]].concat()).unwrap();
    assert!(is_near(rarefy::plan(&case).unwrap().rarefaction.unwrap().viscosity, 3.6e-6, 1e-12));
}

#[test]
fn a_saved_case_repeats_its_run() {
    let simulation =
        rarefy::solve(&with(&[("boundary.x_upper", "{ type = 'wall', T = 400 }")]).unwrap()).unwrap();
    let again = rarefy::solve(&Case::from_toml(&simulation.case().to_toml()).unwrap()).unwrap();
    assert_eq!(simulation.fields()["T"], again.fields()["T"]);
}

#[test]
fn another_name_brings_its_own_constants_to_a_saved_case() {
    let saved = Case::from_toml(&with(&[]).unwrap().to_toml()).unwrap();
    assert_eq!(
        saved.set("gas.name", "argon").unwrap().to_toml(),
        with(&[("gas.name", "argon")]).unwrap().to_toml()
    );
}

#[test]
fn states_go_in_and_come_out_in_kelvin() {
    let state = State::new(1e-4, [0.0; 3], 350.0);
    let case = with(&[]).unwrap().with_initial(|_| state).unwrap();
    let simulation = Simulation::new(&case).unwrap();
    let fields = simulation.fields();
    assert!(is_near(fields["T"][0], 350.0, 1e-12));
    assert!(is_near(fields["p"][0], 1e-4 * NITROGEN * 350.0, 1e-4));
    assert!(is_near(simulation.record().min_temperature, 350.0, 1e-12));
    assert_eq!([fields.unit("T"), fields.unit("qx")], [Some("K"), Some("W/m^2")]);
    assert!(is_near(rarefy::euler(&case).unwrap()["T"][0], 350.0, 1e-12));

    let spectrum = rarefy::spectrum(&case, &SpectrumOptions::new().state(state)).unwrap();
    let viscosity = 1.656e-5 * (350.0_f64 / 273.0).powf(0.74);
    assert!(is_near(spectrum.state().temperature, 350.0, 1e-12));
    assert!(is_near(spectrum.collision_rate(), fields["p"][0] / viscosity, 1e-9));
}

/// Free molecules pass a slit of no length with the conductance √(RT/2π) for each unit of area.
#[test]
fn free_molecules_pass_an_open_gap_with_the_conductance_of_an_orifice() {
    let sides = "{ x_lower = { type = 'inflow', p = 1e-4, T = 300 }, x_upper = 'vacuum' }";
    let case =
        with(&[("boundary", sides), ("initial.p", "1e-4"), ("time", "{ method = 'steady' }")]).unwrap();
    let conductance = rarefy::solve(&case).unwrap().summary().conductance.unwrap();
    assert!(
        is_near(conductance.value, (NITROGEN * 300.0 / std::f64::consts::TAU).sqrt(), 2e-3),
        "{conductance:?}"
    );
}

#[test]
fn a_drawing_in_millimetres_is_the_body_in_metres() {
    let tube = Case::load("short-tube").unwrap();
    let metres = "{ points = [[0, 1e-3], [2e-3, 1e-3], [2e-3, 6e-3], [0, 6e-3]], T = 300 }";
    let rarefaction = |case: &Case| rarefy::plan(case).unwrap().rarefaction.unwrap();
    assert!(is_near(rarefaction(&tube).length, 1e-3, 1e-9));
    assert_eq!(rarefaction(&tube), rarefaction(&tube.set("body.wall", metres).unwrap()));
}

#[test]
fn the_regime_passes_over_a_groove_and_a_sealed_pocket() {
    let channel = r#"
        gas.name = "argon"
        space = { x = { from = 0, to = 0.02, cells = 40 }, y = { from = 0, to = 0.01, cells = 40 } }
        initial = { p = 10, T = 300 }
        boundary = { x = { type = "pressure", p = 10, T = 300 }, y = { type = "wall", T = 300 } }
        time.method = "steady"
    "#;
    for (solid, gap) in [
        ("y < 0.004 and not (abs(x - 0.01) < 0.0006 and y > 0.002)", 0.006),
        ("y < 0.006 and hypot(x - 0.01, y - 0.003) > 0.0008", 0.004),
        ("abs(y - 0.005) > 0.001 + 0.2*abs(x - 0.01)", 0.002),
    ] {
        let case =
            Case::from_toml_with(channel, [("body.floor", format!("{{ solid = '{solid}', T = 300 }}"))])
                .unwrap();
        let length = rarefy::plan(&case).unwrap().rarefaction.unwrap().length;
        assert!((length / gap - 1.0).abs() < 0.02, "{solid}: {length}");
    }
}
