//! The widest stable level of telescopic integration.

use rarefy_time::Level;

use crate::Bound::Within;
use crate::{Check, Group};

pub(super) fn checks() -> Vec<Check> {
    let claim = "The largest M that keeps all of [0, 1] stable is the published one, for K = 1 to 6.";
    let check = Check::new(Group::References, "telescopic-levels", claim, |trial| {
        for (k, published) in (1..).zip([2.0, 3.0, 6.66, 8.32, 12.21, 14.24]) {
            trial.measure(format!("M for K = {k}"), Level::widest(k).m(), Within(0.005, published));
        }
        Ok(())
    });
    vec![check.credit("Gear and Kevrekidis; Melis and Samaey")]
}
