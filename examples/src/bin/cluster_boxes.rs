//! Covers the set sin x · sin y ≥ ½ with cells of a grid, and sums the cover up.

use boxwood_cluster::{Error, components, merge_aligned, volume};
use boxwood_interval::Interval;

fn main() -> Result<(), Error> {
    let cut = |i: i32| f64::from(i) / 16.0;
    let sides = || (0..96).map(|i| Interval::new(cut(i), cut(i + 1)));
    let boxes: Vec<[Interval; 2]> = sides()
        .flat_map(|x| sides().map(move |y| [x, y]))
        .filter(|[x, y]| (x.sin() * y.sin()).hi() >= 0.5)
        .collect();

    let merged = merge_aligned(&boxes)?;
    println!("{} cells merge into {} boxes", boxes.len(), merged.len());

    let pieces = components(&merged)?;
    println!("{} connected pieces", pieces.len());
    for piece in pieces {
        let area = volume(piece.members().iter().map(|&member| &merged[member]));
        let hull = piece.hull();
        println!("  within {} × {}, of area {area:.4}", hull[0], hull[1]);
    }
    Ok(())
}
