//! Quadratures for the direction e along which two molecules exchange their velocities.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

const ROOT_THIRD: f64 = 0.577_350_269_189_625_7;
const FACE: [f64; 3] = [0.0, 0.0, 1.0];
const EDGE: [f64; 3] = [0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];
const CORNER: [f64; 3] = [ROOT_THIRD; 3];

/// A point that stands for its images under the symmetries of a cube, and the share of the sphere of each.
type Orbit = ([f64; 3], f64);

/// The rules of degree 7, 9, 11 and 15 of Lebedev, "Quadratures on a sphere", 1976.
const LEBEDEV: [&[Orbit]; 4] = [
    &[(FACE, 1.0 / 21.0), (EDGE, 4.0 / 105.0), (CORNER, 9.0 / 280.0)],
    &[
        (FACE, 1.0 / 105.0),
        (CORNER, 9.0 / 280.0),
        ([0.0, 0.459_700_843_380_983_1, 0.888_073_833_977_115_3], 1.0 / 35.0),
    ],
    &[
        (FACE, 4.0 / 315.0),
        (EDGE, 64.0 / 2835.0),
        (CORNER, 27.0 / 1280.0),
        ([0.301_511_344_577_763_6, 0.301_511_344_577_763_6, 0.904_534_033_733_290_9], 14641.0 / 725_760.0),
    ],
    &[
        (FACE, 0.011_544_011_544_011_54),
        (CORNER, 0.011_943_909_085_856_28),
        (
            [0.369_602_846_454_150_2, 0.369_602_846_454_150_2, 0.852_518_311_701_267_6],
            0.011_110_555_710_603_4,
        ),
        (
            [0.189_063_552_885_394_98, 0.694_354_006_602_666_4, 0.694_354_006_602_666_4],
            0.011_876_501_294_537_14,
        ),
        ([0.0, 0.374_243_039_090_341_2, 0.927_330_657_151_172_5], 0.011_812_303_746_904_48),
    ],
];

/// The number of directions of each of those rules.
pub(super) const ON_SPHERE: [usize; 4] = [13, 19, 25, 43];

/// A unit vector and its weight. It stands for its opposite too.
pub(super) type Direction = ([f64; 3], f64);

/// The midpoint rule on half a circle. A quarter turn only swaps the two molecules, so a quarter serves twice.
pub(super) fn on_circle(count: usize) -> Vec<Direction> {
    let weight = PI / count as f64;
    let direction = |index: usize| {
        let (sine, cosine) = (0.5 * weight * (index as f64 + 0.5)).sin_cos();
        ([cosine, sine, 0.0], weight)
    };
    (0..count).map(direction).collect()
}

/// Half of a Lebedev rule, whose weights add up to 2π. The count is one of [`ON_SPHERE`].
pub(super) fn on_sphere(count: usize) -> Vec<Direction> {
    let rule = ON_SPHERE.iter().position(|&other| other == count).expect("the count has been checked");
    let mut directions: Vec<Direction> = Vec::new();
    for &(point, share) in LEBEDEV[rule] {
        for order in [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [2, 1, 0]] {
            for signs in [[1.0, 1.0, 1.0], [1.0, 1.0, -1.0], [1.0, -1.0, 1.0], [-1.0, 1.0, 1.0]] {
                let image = [0, 1, 2].map(|d| signs[d] * point[order[d]]);
                if !directions.iter().any(|&(known, _)| known == image || known == image.map(|x| -x)) {
                    directions.push((image, 4.0 * PI * share));
                }
            }
        }
    }
    directions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_on_the_sphere_has_its_count_and_its_degree() {
        for (count, degree) in ON_SPHERE.into_iter().zip([7, 9, 11, 15]) {
            let directions = on_sphere(count);
            assert_eq!(directions.len(), count);
            for power in (0..degree).step_by(2) {
                let cosine = |[x, y, z]: [f64; 3]| (2.0 * x + 3.0 * y + 6.0 * z) / 7.0;
                let sum: f64 = directions.iter().map(|&(e, weight)| weight * cosine(e).powi(power)).sum();
                assert!((sum - 2.0 * PI / f64::from(power + 1)).abs() < 1e-13, "{count}, {power}");
            }
        }
    }
}
