//! A random survey of flows with exact answers, given by their physical keys alone.
//!
//! Each kind of flow states its own bound. A flow that fails is printed as a case file.

mod atmosphere;
mod dispersion;
mod draft;
mod random;
mod riemann;
mod streaming;
mod verdict;
mod wave;

use self::draft::Draft;
pub(super) use self::random::Random;
use self::verdict::{Answer, Finding, judge};
use crate::Bound::{AtLeast, AtMost, Exactly};
use crate::{Check, Group, Result, Trial};

/// Writes a flow into the draft, and returns its answer.
type Draw = fn(&mut Random, &mut Draft) -> Result<Answer>;

const KINDS: [(&str, Draw); 4] = [
    ("linear waves", wave::draw),
    ("free streaming", streaming::draw),
    ("atmospheres", atmosphere::draw),
    ("Riemann problems", riemann::draw),
];
/// Warnings must not become the way to pass: this share of each kind is within its bound.
const LEAST_RIGHT: f64 = 0.98;
/// At most this share of all flows is right and yet gets a warning.
const MOST_NEEDLESS: f64 = 0.01;

pub(super) fn checks() -> Vec<Check> {
    let check = |name: &str, flows: usize| {
        let claim = format!("Each of {flows} random flows with default settings is right, or says why not.");
        Check::new(Group::References, name, claim, move |trial| survey(trial, flows))
    };
    vec![check("random-flows-long", 2000).slow(), check("random-flows-quick", 200)]
}

/// A flow's number is its seed, so a longer survey starts with the flows of a shorter one.
fn survey(trial: &mut Trial, flows: usize) -> Result {
    let mut verdicts = Vec::new();
    for (number, &(kind, draw)) in KINDS.iter().cycle().take(flows).enumerate() {
        let mut random = Random::new(number as u64);
        let mut draft = Draft::new(&mut random);
        let answer = draw(&mut random, &mut draft)?;
        let (verdict, evidence) = judge(trial, &draft, &answer);
        if matches!(verdict, Finding::SilentMiss | Finding::BlowUp | Finding::NeedlessWarning) {
            eprintln!("# Flow {number}, {verdict:?}: {evidence}\n{}", draft.text);
        }
        verdicts.push((kind, verdict));
    }

    let count = |wanted: Finding| verdicts.iter().filter(|&&(_, verdict)| verdict == wanted).count() as f64;
    trial.measure("silent misses", count(Finding::SilentMiss), Exactly(0.0));
    trial.measure("blow-ups and refusals", count(Finding::BlowUp), Exactly(0.0));
    let needless = count(Finding::NeedlessWarning);
    trial.measure("warnings on right answers", needless, AtMost(MOST_NEEDLESS * flows as f64));
    let each = flows / KINDS.len();
    for (kind, _) in KINDS {
        let right = [(kind, Finding::Right), (kind, Finding::NeedlessWarning)];
        let found = verdicts.iter().filter(|verdict| right.contains(verdict)).count() as f64;
        trial.measure(
            format!("{kind} within their bound, of {each}"),
            found,
            AtLeast(LEAST_RIGHT * each as f64),
        );
    }
    Ok(())
}
