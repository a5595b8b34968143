//! Rump's epsilon-inflation: widen a box until a fixed-point operator maps it into its interior.

use boxwood_interval::Interval;

use super::{IntervalMatrix, krawczyk};

/// The share of its width by which a side grows at each end.
const EPSILON: f64 = 0.1;

/// Inflation succeeds in the end if `ρ(|I − A|) < 1/(1 + 2ε)`, mostly within three rounds.
const ROUNDS: usize = 50;

/// `x + w(x)[−ε, ε]`, and a little more so that points grow too.
pub(crate) fn inflate(x: Interval) -> Interval {
    x.inflate(EPSILON * x.width() + 4.0 * f64::EPSILON * x.mag() + 1e-300)
}

/// A box that holds all solutions of a preconditioned system, whose matrix it proves regular.
pub(super) fn enclose(a: &IntervalMatrix, b: &[Interval]) -> Option<Vec<Interval>> {
    let mut image = b.to_vec();
    for _ in 0..ROUNDS {
        let x: Vec<_> = image.iter().copied().map(inflate).collect();
        krawczyk::image(a, b, &x, &mut image);
        if image
            .iter()
            .zip(&x)
            .all(|(image, &x)| image.is_interior_to(x))
        {
            return Some(image);
        }
    }
    None
}
