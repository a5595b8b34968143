use boxwood_cluster::{Error, ExtremeVertices};
use fastrand::Rng;

use crate::{Boxes, boxed, lattice, random_boxes, times_covered};

/// Pairs of lists of boxes, with their dimension.
fn cases() -> impl Iterator<Item = (usize, [Boxes; 2])> {
    let mut rng = Rng::with_seed(26);
    (0..60).map(move |case| {
        let dimension = 1 + case % 3;
        let counts = [rng.usize(0..25), rng.usize(0..25)];
        (
            dimension,
            counts.map(|count| random_boxes(&mut rng, count, dimension, 4)),
        )
    })
}

#[test]
fn membership_matches_the_solid_boxes_on_faces_too() {
    for (dimension, [mut boxes, _]) in cases() {
        let set = ExtremeVertices::from_boxes(dimension, &boxes).unwrap();
        boxes.retain(|sides| !sides.iter().any(|side| side.is_point()));
        for point in lattice(dimension, -0.5, 0.5, 15) {
            assert_eq!(set.contains(&point), Ok(times_covered(&boxes, &point) > 0));
        }
    }
}

#[test]
fn operations_match_cell_by_cell_and_convert_back() {
    for (dimension, lists) in cases() {
        let [a, b] = lists
            .each_ref()
            .map(|b| ExtremeVertices::from_boxes(dimension, b).unwrap());
        let check = |set: ExtremeVertices, rule: fn(bool, bool) -> bool| {
            let boxes = set.to_boxes();
            for centre in lattice(dimension, -0.5, 1.0, 8) {
                let [in_a, in_b] = lists
                    .each_ref()
                    .map(|list| times_covered(list, &centre) > 0);
                assert_eq!(
                    times_covered(&boxes, &centre),
                    usize::from(rule(in_a, in_b))
                );
            }
            assert_eq!(ExtremeVertices::from_boxes(dimension, &boxes), Ok(set));
        };
        check(a.union(&b).unwrap(), |a, b| a || b);
        check(a.intersection(&b).unwrap(), |a, b| a && b);
        check(a.difference(&b).unwrap(), |a, b| a && !b);
        check(a.symmetric_difference(&b).unwrap(), |a, b| a != b);
        check(a.complement(), |a, _| !a);
    }
}

#[test]
fn vertices_are_those_with_an_odd_neighbourhood() {
    for (dimension, [mut boxes, _]) in cases() {
        boxes.retain(|sides| sides.iter().all(|side| side.is_bounded()));
        let mut expected = lattice(dimension, 0.0, 1.0, 7);
        expected.retain(|vertex| {
            let filled = lattice(dimension, -0.5, 1.0, 2)
                .into_iter()
                .filter(|offset| {
                    let centre: Vec<f64> =
                        vertex.iter().zip(offset).map(|(x, dx)| x + dx).collect();
                    times_covered(&boxes, &centre) > 0
                });
            filled.count() % 2 == 1
        });
        expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
        let set = ExtremeVertices::from_boxes(dimension, &boxes).unwrap();
        assert_eq!(Vec::from_iter(set.vertices()), expected);
    }
}

#[test]
fn wrong_dimensions_are_refused() {
    let set =
        |dimension| ExtremeVertices::from_boxes(dimension, &[boxed(&vec![(0., 1.); dimension])]);
    assert_eq!(set(0), Err(Error::UnsupportedDimension { dimension: 0 }));
    assert_eq!(
        set(1000),
        Err(Error::UnsupportedDimension { dimension: 1000 })
    );
    assert!(set(2).unwrap().union(&set(3).unwrap()).is_err());
    assert!(set(2).unwrap().contains(&[0.0]).is_err());
}
