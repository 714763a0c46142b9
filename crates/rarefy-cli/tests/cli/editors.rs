//! `rarefy schema` and `rarefy completions`.

use rarefy::{Case, builtin_cases};
use serde_json::Value;

use crate::sandbox::Sandbox;

/// Validates by the keywords of draft 7 that the schema uses, and fails on any other.
fn allows(root: &Value, schema: &Value, value: &Value) -> bool {
    schema.as_object().unwrap().iter().all(|(keyword, rule)| {
        let rules = rule.as_array().map_or(std::slice::from_ref(rule), Vec::as_slice);
        let compare =
            |holds: fn(f64, f64) -> bool| value.as_f64().is_none_or(|x| holds(x, rule.as_f64().unwrap()));
        let mut entries = value.as_object().into_iter().flatten();
        match keyword.as_str() {
            "type" => rules.iter().any(|name| name == type_of(value)),
            "enum" => rules.contains(value),
            "anyOf" => rules.iter().any(|rule| allows(root, rule, value)),
            "allOf" => rules.iter().all(|rule| allows(root, rule, value)),
            "$ref" => allows(root, root.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value),
            "properties" => {
                entries.all(|(key, value)| rule.get(key).is_none_or(|rule| allows(root, rule, value)))
            }
            "additionalProperties" => entries.all(|(key, value)| {
                schema["properties"].get(key).is_some() || (rule.is_object() && allows(root, rule, value))
            }),
            "propertyNames" => entries.all(|(key, _)| allows(root, rule, &key.as_str().into())),
            "minItems" => value.as_array().is_none_or(|items| items.len() as u64 >= rule.as_u64().unwrap()),
            "maxItems" => value.as_array().is_none_or(|items| items.len() as u64 <= rule.as_u64().unwrap()),
            "required" => rules.iter().all(|key| value.get(key.as_str().unwrap()).is_some()),
            "items" => value.as_array().into_iter().flatten().all(|item| allows(root, rule, item)),
            "pattern" => {
                let pattern = regex::bytes::RegexBuilder::new(rule.as_str().unwrap()).unicode(false).build();
                value.as_str().is_none_or(|text| pattern.unwrap().is_match(text.as_bytes()))
            }
            "minLength" => value.as_str().is_none_or(|text| text.len() as u64 >= rule.as_u64().unwrap()),
            "minimum" => compare(|x, bound| x >= bound),
            "exclusiveMinimum" => compare(|x, bound| x > bound),
            "maximum" => compare(|x, bound| x <= bound),
            "multipleOf" => compare(|x, unit| x % unit == 0.0),
            "$schema" | "$comment" | "title" | "description" | "default" | "definitions" => true,
            _ => panic!("unknown keyword {keyword}"),
        }
    })
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

fn schema() -> Value {
    serde_json::from_str(&Case::schema()).unwrap()
}

fn is_valid(text: &str) -> bool {
    allows(&schema(), &schema(), &toml::from_str(text).unwrap())
}

#[test]
fn the_committed_schema_is_current() {
    let committed = include_str!("../../../../docs/case.schema.json").replace("\r\n", "\n");
    assert!(Sandbox::new().succeeds("schema") == committed, "run `rarefy schema > docs/case.schema.json`");
}

#[test]
fn the_built_in_cases_validate_as_written_and_as_run() {
    for case in builtin_cases() {
        assert!(is_valid(case.text()), "{}", case.name());
        assert!(is_valid(&Case::load(case.name()).unwrap().to_toml()), "{}", case.name());
    }
}

#[test]
fn the_schema_and_the_parser_agree_on_single_values() {
    let base = "space.x = { from = 0, to = '2*pi', cells = 1e2 }\ncollision.epsilon = 1\n\
                initial = { rho = 1, T = 1 }\ntime.end = 1\n";
    let good = ["space.scheme = 'WENO5'", "collision.model = 'Linearized_BGK'", "output.formats = 'csv'"];
    let bad =
        ["space.scheme = 'weno7'", "time.stpe = 1", "time.k = 1.5", "time.step = 0", "boundary.x.T = 1"];
    for line in good.iter().chain(&bad) {
        let (text, expected) = (format!("{base}{line}"), good.contains(line));
        assert_eq!((is_valid(&text), Case::from_toml(&text).is_ok()), (expected, expected), "{line}");
    }
}

/// The parser lists its choices when it meets nonsense. The schema and the manual must have them all.
#[test]
fn every_key_and_word_is_in_the_schema_and_the_manual() {
    let (schema, manual) = (
        schema(),
        [include_str!("../../../../docs/case-file.md"), include_str!("../../../../docs/geometry.md")]
            .concat(),
    );
    let choices = |key: &str| {
        let outline = [("body.cylinder.points", "[[0, 0], [1, 0], [0, 1]]"), ("time", "{ end = 1 }")];
        let error =
            Case::load_with("cylinder", outline).unwrap().set(key, "qqqqqqqq").unwrap_err().to_string();
        let mut choices: Vec<_> =
            error.split_once("choose from ").unwrap().1.split(", ").map(String::from).collect();
        for choice in &choices {
            assert!(
                [format!("`{choice}`"), format!("`[{choice}]`"), format!("`[{choice}.NAME]`")]
                    .iter()
                    .any(|form| manual.contains(form)),
                "{choice}"
            );
        }
        choices.sort();
        choices
    };
    let keys = |object: &Value| object["properties"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let (tables, definitions) = (&schema["properties"], &schema["definitions"]);
    let side = &definitions["boundary"]["anyOf"][1];
    assert_eq!(choices("qqqq"), keys(&schema));
    let inner = [("space.x", &definitions["space-axis"]), ("velocity.x", &definitions["velocity-axis"])];
    // The case chooses the names of its parameters.
    let declared = tables.as_object().unwrap().iter().filter(|(name, _)| *name != "parameters");
    let outer = declared.map(|(name, table)| match name.as_str() {
        "body" => ("body.cylinder", &table["additionalProperties"]),
        name => (name, table),
    });
    for (path, object) in outer.chain(inner).chain([("boundary.x_lower", side)]) {
        assert_eq!(choices(&format!("{path}.qqqq")), keys(object));
        for (key, property) in object["properties"].as_object().unwrap() {
            let single = property["anyOf"].get(1).filter(|_| key == "formats").unwrap_or(property);
            if let Some(words) = single["anyOf"][0]["enum"].as_array() {
                let mut words: Vec<_> =
                    words.iter().filter_map(Value::as_str).filter(|&word| word != "csv").collect();
                words.sort_unstable();
                assert_eq!(choices(&format!("{path}.{key}")), words);
            }
        }
    }
}

#[test]
fn completions_offer_the_built_in_cases() {
    let sandbox = Sandbox::new();
    assert!(sandbox.succeeds("completions zsh").contains("{_files; compadd sod sod-transitional"));
    assert!(
        sandbox.succeeds("completions fish").contains("converge sweep cases\" -a \"sod sod-transitional")
    );
    assert!(sandbox.succeeds("completions powershell").contains("--no-plots"));
    let bash = sandbox.succeeds("completions bash");
    assert!(bash.lines().any(|line| line.contains("--threads") && line.contains("shock-bubble")));
}
