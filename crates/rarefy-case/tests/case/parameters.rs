//! What `[parameters]` stands for, and what it refuses.

use rarefy_case::{Case, CaseError, Source, split_override};

fn parse(parameters: &str, rest: &str, sets: &[&str]) -> Result<Case, CaseError> {
    let text = format!("{rest}\n[parameters]\n{parameters}");
    let sets: Vec<_> = sets.iter().map(|set| split_override(set).unwrap()).collect();
    Case::parse(Source { name: "case".into(), text, folder: Default::default() }, &sets)
}

const NAMED: &str = "space.x = { from = '-L', to = 'L', cells = '2*n' }
collision.epsilon = 'Kn*L'
initial = { rho = '1 + bump^2', T = 1 }
time.end = 'a^2'";
const VALUES: &str = "Kn = '1/n'\nL = 2\nn = 8\nbump = 'x/L - 1'\na = -3";

#[test]
fn a_parameter_is_one_operand_wherever_it_is_used() {
    let case = parse(VALUES, NAMED, &[]).unwrap();
    assert_eq!((case.space.axes[0].mesh().cells, case.space.axes[0].mesh().face(0)), (16, -2.0));
    assert_eq!((case.collision.epsilon.as_constant(), case.time.end), (Some(0.25), 9.0));
    let saved = Source { text: case.to_toml(), ..Source::default() };
    assert!(saved.text.contains("1 + (x/2.0 - 1)^2"), "{}", saved.text);
    assert_eq!(Case::parse(saved, &[]).unwrap(), case);
}

#[test]
fn an_override_reaches_all_that_depends_on_it_by_either_name() {
    for set in ["n=4", "parameters.n=L^2"] {
        let case = parse(VALUES, NAMED, &[set]).unwrap();
        assert_eq!((case.space.axes[0].mesh().cells, case.collision.epsilon.as_constant()), (8, Some(0.5)));
    }
}

#[test]
fn bad_parameters_are_refused_by_name() {
    for (set, key, words) in [
        ("parameters.n=1/Kn", "parameters.Kn", "Kn → n → Kn"),
        ("parameters.L=L + 1", "parameters.L", "depends on itself"),
        ("parameters.L=1/0", "parameters.L", "finite"),
        ("parameters.L=[1, 2]", "parameters.L", "neither a number nor an expression"),
        ("parameters.pi=3", "parameters.pi", "has a meaning"),
        ("parameters.x=3", "parameters.x", "has a meaning"),
        ("parameters.kn=3", "parameters.kn", "did you mean `Kn`"),
        ("n=2.25", "space.x.cells", "whole"),
        ("parameters.a=x", "time.end", "x"),
    ] {
        let error = parse(VALUES, NAMED, &[set]).unwrap_err();
        assert!(
            error.key() == key && format!("{error} {}", error.help_text()).contains(words),
            "{set}: {error:?}"
        );
    }
}

#[test]
fn parameters_that_double_at_every_link_are_refused_before_they_fill_the_memory() {
    let links: String = (1..80).map(|link| format!("b{link} = 'b{0} + b{0}'\n", link - 1)).collect();
    let error = parse(&format!("{VALUES}\nb0 = 'x'\n{links}"), NAMED, &[]).unwrap_err();
    assert!(error.to_string().contains("written out in full"), "{error}");
}
