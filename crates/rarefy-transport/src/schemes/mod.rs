//! The table of schemes. Each has a file of its own, and one entry here.

mod fields;
mod reconstruction;
mod shared;
mod upwind;
mod weno3;
mod weno5;
mod weno5_z;

use num_complex::Complex64;
use rarefy_grid::Gas;
use rarefy_grid::simd::Lanes;

pub(crate) use self::fields::Fields;
pub(crate) use self::reconstruction::{Reconstruction, Smoothness, WithReconstruction, limited};

macro_rules! schemes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal => $reconstruction:ty,)+) => {
        /// How the value at a face is reconstructed from the cells on its upwind side.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Scheme {
            $($(#[$doc])* $variant,)+
        }

        impl Scheme {
            /// Every scheme.
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            /// Its name in a case file.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// The share of the limit that sound sets to its [symbol](Self::symbol), which holds at any amplitude.
            #[doc(hidden)]
            pub fn sound_limit(self) -> f64 {
                match self { $(Self::$variant => <$reconstruction>::SOUND_LIMIT,)+ }
            }

            /// The share of that linear limit which a plan takes.
            #[doc(hidden)]
            pub fn step_safety(self) -> f64 {
                match self { $(Self::$variant => <$reconstruction>::STEP_SAFETY,)+ }
            }

            /// How many cells on each side of a face its value depends on.
            #[inline(always)]
            pub fn reach(self) -> usize {
                match self { $(Self::$variant => <$reconstruction>::REACH,)+ }
            }

            /// Whether face values are held between 0 and twice the upwind cell's.
            #[doc(hidden)]
            pub fn is_limited(self) -> bool {
                match self { $(Self::$variant => <$reconstruction>::IS_LIMITED,)+ }
            }

            /// Whether all nodes of a cell share their weights, which come from the gas.
            #[doc(hidden)]
            pub fn is_shared(self) -> bool {
                match self { $(Self::$variant => <$reconstruction>::IS_SHARED,)+ }
            }

            /// Whether the faces of two axes may share a loop.
            #[doc(hidden)]
            #[inline(always)]
            pub fn is_light(self) -> bool {
                match self { $(Self::$variant => <$reconstruction>::IS_LIGHT,)+ }
            }

            /// The weights of the cells centred on the upwind one, in smooth flow.
            #[doc(hidden)]
            #[inline(always)]
            pub fn linear_weights(self) -> &'static [f64] {
                match self { $(Self::$variant => <$reconstruction>::LINEAR_WEIGHTS,)+ }
            }

            #[inline(always)]
            pub(crate) fn dispatch(self, smoothness: Smoothness, work: impl WithReconstruction) {
                match self { $(Self::$variant => work.with(<$reconstruction>::new(smoothness)),)+ }
            }
        }
    };
}

schemes! {
    /// The upwind cell's value.
    Upwind1 = "upwind1" => upwind::Upwind<1>,
    /// The parabola through three cells.
    Upwind3 = "upwind3" => upwind::Upwind<3>,
    /// The quartic through five cells.
    Upwind5 = "upwind5" => upwind::Upwind<5>,
    /// Jiang and Shu's blend of two lines.
    Weno3 = "weno3" => weno3::Weno3,
    /// Jiang and Shu's blend of three parabolas.
    Weno5 = "weno5" => weno5::Weno5,
    /// The same parabolas with the weights of Borges and others, which smear less.
    Weno5Z = "weno5-z" => weno5_z::Weno5Z,
    /// The two lines, with weights that come from ρ, u and T and serve all nodes.
    Weno3Shared = "weno3-shared" => shared::Shared<3>,
    /// The same for the three parabolas.
    Weno5Shared = "weno5-shared" => shared::Shared<5>,
}

impl Scheme {
    /// The order of accuracy in smooth flow.
    pub fn order(self) -> usize {
        self.linear_weights().len()
    }

    /// The linear scheme that it tends to in smooth flow.
    #[doc(hidden)]
    pub fn linear(self) -> Self {
        let is_twin = |other: &&Self| !other.is_limited() && other.linear_weights() == self.linear_weights();
        *Self::ALL.iter().find(is_twin).expect("the table has the linear scheme of every limited one")
    }

    /// The linear scheme that damps as it does where f changes much from cell to cell.
    ///
    /// WENO then gives each face about the value of its upwind cell, and so does the fallback of a failed step.
    #[doc(hidden)]
    pub fn rough(self) -> Self {
        if self.is_limited() { Self::Upwind1 } else { self }
    }

    /// The value at the face after the middle one of five positive values, which are ordered along the flow.
    ///
    /// Shared weights come from the `gas` of those cells.
    #[doc(hidden)]
    pub fn face_value(self, cells: [f64; 5], gas: [Gas; 5]) -> f64 {
        struct Once<'a>([f64; 5], [Gas; 5], &'a mut f64);
        impl WithReconstruction for Once<'_> {
            fn with<R: Reconstruction>(self, scheme: R) {
                let scheme = scheme.weighed(self.1.map(Fields::of).each_ref());
                *self.2 = scheme.face(self.0.map(|value| pulp::Scalar.splat(value))).sum();
            }
        }
        let mut value = 0.0;
        self.dispatch(Smoothness { scale: cells[2].powi(-2) }, Once(cells, gas, &mut value));
        value
    }

    /// s(θ), such that the scheme turns v ∂ₓ e^(ikx) into (|v| Re s + i v Im s) e^(ikx)/Δx, with θ = kΔx.
    ///
    /// WENO enters by the linear weights that it tends to in smooth flow.
    pub fn symbol(self, theta: f64) -> Complex64 {
        let offsets = 1 - self.reach() as i32..;
        let terms = self.linear_weights().iter().zip(offsets);
        let face: Complex64 = terms.map(|(w, offset)| w * Complex64::cis(f64::from(offset) * theta)).sum();
        face * (1.0 - Complex64::cis(-theta))
    }
}
