//! The built-in cases.

const CASES: [(&str, &str); 1] = [("sod", include_str!("../cases/sod.toml"))];

pub(crate) fn find(name: &str) -> Option<&'static str> {
    CASES.iter().find(|case| case.0 == name).map(|case| case.1)
}

pub(crate) fn names() -> Vec<&'static str> {
    CASES.iter().map(|case| case.0).collect()
}
