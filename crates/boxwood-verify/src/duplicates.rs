//! Roots that are reported twice.

use boxwood_result::Tile;

use crate::Doubt;
use crate::arithmetic::Real;

/// The `solution` boxes whose root may be that of another. Each root comes with its box's position.
pub(crate) fn duplicates(tiles: &[Tile], roots: Vec<(usize, Vec<Real>)>) -> Vec<(usize, Doubt)> {
    // Boxes that meet have shadows that meet, and on a slanted line few others do.
    let shadow = |root: &[Real]| {
        root.iter().zip(2..).fold(Real::ZERO, |sum, (&side, k)| {
            sum + side * Real::point(f64::from(k).ln().sqrt())
        })
    };
    let mut roots: Vec<_> = roots
        .into_iter()
        .map(|(index, root)| (shadow(&root), index, root))
        .collect();
    roots.sort_by(|a, b| a.0.lo().total_cmp(&b.0.lo()).then(a.1.cmp(&b.1)));
    let lies_in = |root: &[Real], index: usize| {
        root.iter()
            .zip(tiles[index].bounds())
            .all(|(a, &b)| a.is_within(Real(b)))
    };
    let mut doubts = Vec::new();
    // The roots so far that repeat none, and whose shadows reach the present one.
    let mut near: Vec<&(Real, usize, Vec<Real>)> = Vec::new();
    for entry @ (shadow, b, root) in &roots {
        near.retain(|earlier| earlier.0.hi() >= shadow.lo());
        let meets = |other: &[Real]| root.iter().zip(other).all(|(a, &b)| !a.meet(b).is_empty());
        match near.iter().find(|earlier| meets(&earlier.2)) {
            None => near.push(entry),
            Some((_, a, other)) if lies_in(other, *b) || lies_in(root, *a) => {
                let reason = format!("it repeats the solution of box {a}");
                doubts.push((*b, Doubt::Refuted(reason)));
            }
            Some((_, a, _)) => {
                let reason = format!("it may repeat the solution of box {a}");
                doubts.push((*b, Doubt::Unconfirmed(reason)));
            }
        }
    }
    doubts
}
