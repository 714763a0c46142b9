//! The grammar, values and errors of expressions.

use rarefy_case::{Expression, ExpressionError};

fn parse(text: &str) -> Result<Expression, ExpressionError> {
    Expression::parse(text, &["x", "rho"])
}

#[test]
fn values_follow_mathematical_precedence() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1*4", 2.0),
        ("1/2", 0.5),
        ("10 - x - 2", 5.0),
        ("36/x/2*rho", 24.0),
        ("1 + 2*x^2 - -1", 20.0),
        ("1.5e1 + .5 + 25E-2", 15.75),
        ("rho^0.5", 2.0),
        ("not x < 2 and rho == 4", 1.0),
        ("1 or 1 and 0", 1.0),
        ("0 < x < 2", 0.0),
        ("2 < x <= 3 != rho", 1.0),
        ("if(x > 0, 7, sqrt(-x))", 7.0),
        ("min(x, rho, 2) + max(x, rho)", 6.0),
        ("sign(0) + sign(-x) + floor(2.5) + ceil(2.5)", 4.0),
        ("log(e) + log10(100) + pow(2, x) + cos(pi)", 10.0),
        ("atan2(1, 0)", std::f64::consts::FRAC_PI_2),
    ] {
        assert_eq!(parse(text).unwrap().eval(&[3.0, 4.0]), value, "{text}");
    }
    assert!(parse("max(sqrt(-x), 1)").unwrap().eval(&[3.0]).is_nan());
    assert_eq!(parse("if(1 < 2, 2*3, 0)").unwrap().as_constant(), Some(6.0));
    assert_eq!(parse("0*x").unwrap().as_constant(), None);
}

#[test]
fn errors_give_the_position_and_a_fix() {
    for (text, span, help) in [
        ("1 + roh", 4..7, "`rho`"),
        ("sqr(x)", 0..3, "`sqrt`"),
        ("2x", 1..2, "`*`"),
        ("x = 1", 2..3, "`==`"),
        ("(x", 2..2, "parentheses"),
        ("if(x, 1)", 0..2, "condition"),
        ("1e999", 0..5, "1e-3"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!(error.span, span, "{text}");
        assert!(error.help.contains(help), "{text}: {}", error.help);
    }
}

#[test]
fn size_is_bounded() {
    assert_eq!(parse(&format!("{}x", "x+".repeat(20_000))).unwrap().eval(&[1.0]), 20_001.0);
    for piece in ["(", "-", "x^", "not ", "sin("] {
        assert_eq!(parse(&piece.repeat(10_000)).unwrap_err().message, "nested too deeply");
    }
    assert!(parse(&"1+".repeat(1_000_000)).unwrap_err().message.contains("characters"));
}
