//! No text makes a reader panic or hang, and what is accepted reads back the same.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rarefy_case::{Case, CaseError, Expression, Source};

const CASE: &str = r#"[space]
x = { from = 0, to = 1, cells = 10 }
[velocity]
x = { from = -8, to = 8, nodes = 20 }
y = { rule = "gauss-hermite", nodes = 6 }
[collision]
model = "shakhov"
epsilon = 1e-5
[initial]
rho = "if(x < 0.5, 1, 0.125)"
T = 1
[boundary]
x_lower = { type = "wall", uy = 0.1 }
[time]
end = 0.15
step = 0.004
k = 2
[output]
every = 0.05
probes = [0.5]
"#;
const TOKENS: &str =
    "x y π 1 0 .5 1e308 1e 1.2.3 + - * / ^ ** ( ( ) ) , < <= == = not and or if( min( sqrt( − é";
const SYNTAX: &str = "[ ] [[ { } \" ' = , . # \\ \n \r \0 é \u{feff} - e 9 99999999999999999999 x";
const KEYS: &str = "space space.x space.x.cells space.x.to space.y.from space.x.spacing space.x.faces \
    velocity.x.rule velocity.y.nodes \
    velocity.reduced collision.model collision.frequency initial.f initial.p initial.file boundary.x \
    boundary.x.T boundary.x_lower.type force.y time.end time.cfl time.method time.inner_step output.times \
    output.every output.probes output.formats time.end.x . é";
const VALUES: &str = "0 1 2 -1 4 0.5 1e-320 1e308 inf nan true x 1/0 rho*T none rk4 periodic inflow midpoint \
    es-bgk [] [[0.5]] [0.1,0] {} {type='wall'} 1979-05-27 \" é";

fn one_of(words: &'static str) -> impl Strategy<Value = &'static str> {
    select(words.split(' ').collect::<Vec<_>>())
}

fn parse(text: &str, overrides: &[(String, String)]) -> Result<Case, CaseError> {
    Case::parse(Source { name: "case".into(), text: text.into(), folder: Default::default() }, overrides)
}

fn check(outcome: Result<Case, CaseError>) {
    match outcome {
        Ok(case) => {
            assert_eq!(parse(&case.to_toml(), &[]).unwrap().to_toml(), case.to_toml());
            assert!(case.output.frame_times(case.time.end).is_sorted());
        }
        Err(error) => assert!(!error.message().is_empty() && !error.help_text().is_empty(), "{error}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_expression_has_a_value_or_a_place_at_fault(tokens in prop::collection::vec(one_of(TOKENS), 0..8)) {
        for text in [tokens.concat(), tokens.join(" ")] {
            match Expression::parse(&text, &["x"]) {
                Ok(expression) => {
                    let bracketed = Expression::parse(&format!("({text})"), &["x"]).unwrap();
                    prop_assert_eq!(expression.eval(&[0.3]).to_bits(), bracketed.eval(&[0.3]).to_bits());
                }
                Err(error) => prop_assert!(text.get(error.span).is_some()),
            }
        }
    }

    #[test]
    fn a_damaged_case_reads_back_or_is_explained(
        edits in prop::collection::vec((any::<Index>(), 0..6_usize, one_of(SYNTAX)), 1..3),
    ) {
        let mut text = CASE.to_owned();
        for (at, length, piece) in edits {
            let from = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(from..text.floor_char_boundary(from + length), piece);
        }
        check(parse(&text, &[]));
    }

    #[test]
    fn any_overrides_read_back_or_are_explained(
        pairs in prop::collection::vec((one_of(KEYS), one_of(VALUES)), 1..4),
    ) {
        let overrides: Vec<_> = pairs.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        check(parse(CASE, &overrides));
        check(parse(CASE, &[]).unwrap().with_overrides(&overrides));
    }
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    for opening in ["(", "-", "not ", "2^", "sin(", "if(1,1,"] {
        let error = Expression::parse(&(opening.repeat(9000) + "1"), &[]).unwrap_err();
        assert_eq!(error.message, "nested too deeply");
    }
    for opening in ["[", "{a="] {
        let value = opening.repeat(100_000);
        assert!(parse(&format!("a = {value}"), &[]).is_err());
        assert!(parse(CASE, &[("output.times".into(), value)]).is_err());
    }
    assert!(parse(&format!("{}a = 1", "a.".repeat(100_000)), &[]).is_err());
}
