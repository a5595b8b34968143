//! One single-precision number for each of sixteen LPs.

use fearless_simd::{f32x16, prelude::*};

pub(super) const LANES: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, value: f32x16<S>) {
        value.store_array(&mut self.0);
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, value: f32x16<S>) {
        self.set(self.get(value.simd) + value);
    }
}

pub(super) fn zero(lanes: &mut Vec<Lanes>, len: usize) {
    lanes.clear();
    lanes.resize(len, Lanes::default());
}

/// Rounds to single precision, and keeps subnormal numbers out of the loops.
#[inline(always)]
pub(super) fn flush(x: f64) -> f32 {
    if x.abs() < 1e-12 { 0.0 } else { x as f32 }
}
