//! The loops over rows of the tableau, written so that the compiler vectorises them.
//!
//! None fuses a multiplication with an addition, and each fixes its order of summation, so the
//! results are the same with and without AVX2.

/// Rows are padded with zeros to a multiple of this many entries.
pub(super) const LANES: usize = 8;

/// Runs `body` compiled for AVX2 if the processor has it. Only code that is inlined into `body`
/// benefits, hence the `#[inline(always)]` throughout this solver.
#[inline(always)]
pub(super) fn vectorized<T>(body: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        #[allow(unsafe_code)]
        // SAFETY: the processor has just been seen to support AVX2.
        return unsafe { with_avx2(body) };
    }
    body()
}

/// Replaces each entry `t` of `target` by `new(t, s)`, with `s` from `source`.
#[inline(always)]
pub(super) fn update(target: &mut [f64], source: &[f64], new: impl Fn(f64, f64) -> f64) {
    for (t, s) in target
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(source.as_chunks::<LANES>().0)
    {
        *t = std::array::from_fn(|k| new(t[k], s[k]));
        keep_loop_order();
    }
}

/// Replaces each entry `t` of `target` by `new(t)`.
#[inline(always)]
pub(super) fn map(target: &mut [f64], new: impl Fn(f64) -> f64) {
    for t in target.as_chunks_mut::<LANES>().0 {
        *t = std::array::from_fn(|k| new(t[k]));
        keep_loop_order();
    }
}

/// `target += factor · source`
#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    update(target, source, |t, s| t + factor * s);
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut s = [0.0; LANES];
    for (a, b) in a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0)
    {
        s = std::array::from_fn(|k| s[k] + a[k] * b[k]);
    }
    // Left to see the sum below, the compiler would halve the width of the loop above to suit it.
    let s: [f64; 4] = std::hint::black_box(std::array::from_fn(|k| s[k] + s[k + 4]));
    (s[0] + s[2]) + (s[1] + s[3])
}

/// The greatest magnitude in `row`, or 1 if that is more.
#[inline(always)]
pub(super) fn size(row: &[f64]) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let mut s = [1.0; LANES];
    for block in row.as_chunks::<LANES>().0 {
        s = std::array::from_fn(|k| larger(s[k], block[k].abs()));
    }
    let s: [f64; 4] = std::array::from_fn(|k| larger(s[k], s[k + 4]));
    larger(larger(s[0], s[2]), larger(s[1], s[3]))
}

/// The part of `row` between its leading and trailing blocks of zeros.
#[inline(always)]
pub(super) fn nonzero_span(row: &[f64]) -> std::ops::Range<usize> {
    let blocks = row.as_chunks::<LANES>().0;
    let is_used = |block: &[f64; LANES]| block.iter().any(|&entry| entry != 0.0);
    let first = blocks.iter().position(is_used).unwrap_or(0);
    let last = blocks.iter().rposition(is_used).unwrap_or(0);
    first * LANES..(last + 1) * LANES
}

/// Stops the compiler from vectorising across blocks, which shuffles and is several times slower
/// than vectorising within each. It emits no instruction.
#[inline(always)]
fn keep_loop_order() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}
