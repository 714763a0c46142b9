//! Runge-Kutta methods as data.

use crate::error::{Error, require};
use crate::order::order;

const ROUND_OFF: f64 = 1e-12;

/// The Butcher tableau of an explicit Runge-Kutta method.
#[derive(Clone, Debug, PartialEq)]
pub struct Tableau {
    /// Row s holds aₛ₁ … aₛ,ₛ₋₁, and one more row holds the weights b.
    rows: Vec<Vec<f64>>,
}

impl Tableau {
    /// The method with the rows of `a` below the diagonal, from the second stage on, and the weights `b`.
    /// The nodes c are the row sums.
    ///
    /// ```
    /// let ralston = rarefy_time::Tableau::new(&[&[2.0 / 3.0]], &[0.25, 0.75]).unwrap();
    /// assert_eq!(ralston.stages(), 2);
    /// ```
    pub fn new(a: &[&[f64]], b: &[f64]) -> Result<Self, Error> {
        let tableau = Self::from_rows(a, b);
        let is_triangular = tableau.rows.iter().enumerate().all(|(stage, row)| row.len() == stage);
        require(is_triangular, "the rows of a need 1, 2, … entries, and b one more than the last of them")?;
        require(tableau.rows.iter().flatten().all(|entry| entry.is_finite()), "a and b must be finite")?;
        require((b.iter().sum::<f64>() - 1.0).abs() < ROUND_OFF, "the weights b must add up to 1")?;
        Ok(tableau)
    }

    pub(crate) fn from_rows(a: &[&[f64]], b: &[f64]) -> Self {
        let rows = [&[][..]].into_iter().chain(a.iter().copied()).chain([b]);
        Self { rows: rows.map(<[f64]>::to_vec).collect() }
    }

    /// Forward Euler.
    pub fn forward_euler() -> Self {
        Self::from_rows(&[], &[1.0])
    }

    /// Heun's second-order method, which is strong-stability preserving.
    pub fn rk2() -> Self {
        Self::from_rows(&[&[1.0]], &[0.5, 0.5])
    }

    /// Shu and Osher's third-order method, which is strong-stability preserving.
    pub fn rk3() -> Self {
        Self::from_rows(&[&[1.0], &[0.25, 0.25]], &[1.0 / 6.0, 1.0 / 6.0, 2.0 / 3.0])
    }

    /// The classical fourth-order method.
    pub fn rk4() -> Self {
        Self::from_rows(
            &[&[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
            &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
        )
    }

    /// The number of stages S.
    pub fn stages(&self) -> usize {
        self.rows.len() - 1
    }

    /// The order of accuracy, from the order conditions. It is counted up to 8.
    pub fn order(&self) -> usize {
        order(&[&self.rows])
    }

    /// The coefficients of a stage, counted from 0. Row S holds the weights b.
    #[doc(hidden)]
    pub fn row(&self, stage: usize) -> &[f64] {
        &self.rows[stage]
    }

    /// The node c of a stage.
    pub(crate) fn node(&self, stage: usize) -> f64 {
        if stage == self.stages() { 1.0 } else { self.rows[stage].iter().sum() }
    }

    /// The first stage after the start whose node c is 0. A projective stage divides by c, so it allows none.
    #[doc(hidden)]
    pub fn stage_without_node(&self) -> Option<usize> {
        (1..self.stages()).find(|&stage| self.node(stage).abs() < ROUND_OFF)
    }

    /// The conditions under which Melis, Rey and Samaey prove stability.
    pub(crate) fn check_projective(&self) -> Result<(), Error> {
        let weights_fit = self.row(self.stages()).iter().all(|b| (0.0..=1.0).contains(b));
        require(weights_fit, "a projective method needs every weight b in [0, 1]")?;
        let nodes_fit = (1..self.stages()).all(|s| self.node(s) > 0.0 && self.node(s) <= 1.0 + ROUND_OFF);
        require(nodes_fit, "a projective method needs every node c after the first in (0, 1]")
    }
}

/// An implicit-explicit pair whose first stage is the old state and whose last stage is the new one.
///
/// The last property, global stiff accuracy, makes every step end in equilibrium as the stiffness grows.
/// The ARS pairs are from Ascher, Ruuth and Spiteri (1997).
#[derive(Clone, Debug, PartialEq)]
pub struct ImexTableau {
    pub(crate) explicit: Tableau,
    /// Row s − 1 holds the coefficients of the implicit slopes 1 … s in stage s.
    pub(crate) implicit: Vec<Vec<f64>>,
}

impl ImexTableau {
    /// ARS(2,2,2), of second order.
    pub fn ars222() -> Self {
        let gamma = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
        let delta = 1.0 - 0.5 / gamma;
        Self {
            explicit: Tableau::from_rows(&[&[gamma]], &[delta, 1.0 - delta]),
            implicit: vec![vec![gamma], vec![1.0 - gamma, gamma]],
        }
    }

    /// ARS(4,4,3), of third order.
    pub fn ars443() -> Self {
        Self {
            explicit: Tableau::from_rows(
                &[&[0.5], &[11.0 / 18.0, 1.0 / 18.0], &[5.0 / 6.0, -5.0 / 6.0, 0.5]],
                &[0.25, 1.75, 0.75, -1.75],
            ),
            implicit: vec![vec![0.5], vec![1.0 / 6.0, 0.5], vec![-0.5, 0.5, 0.5], vec![1.5, -1.5, 0.5, 0.5]],
        }
    }

    /// The order of accuracy while nothing is stiff, from the order conditions of the pair.
    pub fn order(&self) -> usize {
        // No stage uses the implicit slope of the old state.
        let later = self.implicit.iter().map(|row| [&[0.0], &row[..]].concat());
        let implicit: Vec<Vec<f64>> = [Vec::new()].into_iter().chain(later).collect();
        order(&[&self.explicit.rows, &implicit])
    }

    /// The number of evaluations of each part in a step.
    pub fn stages(&self) -> usize {
        self.explicit.stages()
    }
}
