use boxwood_cluster::merge_aligned;
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::{Boxes, boxed, lattice, random_boxes, times_covered};

#[test]
fn merging_keeps_the_points_and_leaves_no_aligned_pair() {
    let mut rng = Rng::with_seed(4);
    for case in 0..90 {
        let dimension = 1 + case % 3;
        let count = rng.usize(0..60);
        let boxes = random_boxes(&mut rng, count, dimension, 4);
        let merged = merge_aligned(&boxes).unwrap();
        for point in lattice(dimension, -0.5, 0.5, 15) {
            let (before, after) = (
                times_covered(&boxes, &point),
                times_covered(&merged, &point),
            );
            assert!(after <= before && (after == 0) == (before == 0));
        }
        for (k, a) in merged.iter().enumerate() {
            for b in &merged[..k] {
                let differing = a.iter().zip(b).filter(|(a, b)| a != b).count();
                assert!(differing > 1 || a.iter().zip(b).any(|(a, b)| !a.intersects(*b)));
            }
        }
    }
}

#[test]
fn a_shuffled_grid_becomes_one_box() {
    let cell = |corner: Vec<f64>| corner.iter().map(|&x| Interval::new(x, x + 1.0)).collect();
    let mut cells: Boxes = lattice(3, -3.0, 1.0, 7).into_iter().map(cell).collect();
    Rng::with_seed(1).shuffle(&mut cells);
    assert_eq!(merge_aligned(&cells).unwrap(), [boxed(&[(-3.0, 4.0); 3])]);
}

#[test]
fn the_sign_of_zero_does_not_matter() {
    let boxes = [
        boxed(&[(-0.0, 1.0), (0.0, 1.0)]),
        boxed(&[(0.0, 1.0), (1.0, 2.0)]),
    ];
    assert_eq!(merge_aligned(&boxes).unwrap().len(), 1);
}
