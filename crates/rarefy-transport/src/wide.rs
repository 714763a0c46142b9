//! Arithmetic on a line of nodes, in however many packs that takes.

use std::ops::{Mul, Neg, Sub};

use rarefy_grid::simd::{Lanes, MAX_LANES, Pack, Simd};

/// As many nodes of a row as fill a cache line.
pub(crate) type Line = [f64; MAX_LANES];

/// The values of a line, in registers.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S> {
    simd: S,
    values: Line,
}

impl<S: Simd> Wide<S> {
    /// The packs of a line.
    const PACKS: usize = MAX_LANES / S::F64_LANES;

    /// The line whose packs are a function of their number.
    #[inline(always)]
    pub(crate) fn from_packs(simd: S, pack: impl Fn(usize) -> Pack<S>) -> Self {
        let mut values = [0.0; MAX_LANES];
        for index in 0..Self::PACKS {
            simd.write(&mut values, Self::PACKS).set(index, pack(index));
        }
        Self { simd, values }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, line: &Line) -> Self {
        Self::from_packs(
            simd,
            #[inline(always)]
            |index| simd.read(line, Self::PACKS).at(index),
        )
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        Self::from_packs(
            simd,
            #[inline(always)]
            |_| simd.splat(value),
        )
    }

    #[inline(always)]
    pub(crate) fn store(self, line: &mut Line) {
        for index in 0..Self::PACKS {
            self.simd.write(line, Self::PACKS).set(index, self.pack(index));
        }
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, term: Self) -> Self {
        Self::from_packs(
            self.simd,
            #[inline(always)]
            |index| self.pack(index).mul_add(factor.pack(index), term.pack(index)),
        )
    }

    #[inline(always)]
    fn pack(&self, index: usize) -> Pack<S> {
        self.simd.read(&self.values, Self::PACKS).at(index)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<S: Simd> $trait for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_packs(
                    self.simd,
                    #[inline(always)]
                    |index| self.pack(index).$method(other.pack(index)),
                )
            }
        }
    };
}

operator!(Mul, mul);
operator!(Sub, sub);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_packs(
            self.simd,
            #[inline(always)]
            |index| -self.pack(index),
        )
    }
}
