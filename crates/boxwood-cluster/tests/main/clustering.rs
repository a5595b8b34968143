use boxwood_cluster::{
    Cluster, Clustering, Error, components, components_within, volume, with_disjoint_hulls,
};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::{Boxes, boxed, random_boxes};

fn near(a: &[Interval], b: &[Interval], gaps: &[f64]) -> bool {
    (0..a.len()).all(|k| a[k].lo() - b[k].hi() <= gaps[k] && b[k].lo() - a[k].hi() <= gaps[k])
}

fn flood_fill(boxes: &Boxes, gaps: &[f64]) -> Vec<Vec<usize>> {
    let mut left: Vec<usize> = (0..boxes.len()).collect();
    let mut pieces = Vec::new();
    while !left.is_empty() {
        let mut piece = vec![left.remove(0)];
        let mut next = 0;
        while let Some(&from) = piece.get(next) {
            piece.extend(left.extract_if(.., |k| near(&boxes[from], &boxes[*k], gaps)));
            next += 1;
        }
        piece.sort_unstable();
        pieces.push(piece);
    }
    pieces
}

fn cut_by_slabs(boxes: &Boxes, group: Vec<usize>) -> Vec<Vec<usize>> {
    for axis in 0..boxes[0].len() {
        for &k in &group {
            let cut = boxes[k][axis].hi();
            let (below, above): (Vec<usize>, Vec<usize>) =
                group.iter().partition(|&&j| boxes[j][axis].hi() <= cut);
            if !above.is_empty() && above.iter().all(|&j| boxes[j][axis].lo() > cut) {
                let mut groups = [cut_by_slabs(boxes, below), cut_by_slabs(boxes, above)].concat();
                groups.sort();
                return groups;
            }
        }
    }
    vec![group]
}

fn members(clusters: &[Cluster]) -> Vec<Vec<usize>> {
    clusters
        .iter()
        .map(|cluster| cluster.members().to_vec())
        .collect()
}

fn refines(fine: &[Vec<usize>], coarse: &[Vec<usize>]) -> bool {
    fine.iter().all(|part| {
        coarse
            .iter()
            .any(|whole| part.iter().all(|k| whole.contains(k)))
    })
}

fn cases() -> impl Iterator<Item = Boxes> {
    let mut rng = Rng::with_seed(8);
    (0..400).map(move |case| {
        let (count, extent) = (rng.usize(1..90), rng.i32(2..45));
        random_boxes(&mut rng, count, 1 + case % 4, extent)
    })
}

#[test]
fn components_match_a_flood_fill() {
    for boxes in cases() {
        let dimension = boxes[0].len();
        let pieces = flood_fill(&boxes, &[0.0; 4]);
        assert_eq!(members(&components(&boxes).unwrap()), pieces);
        assert_eq!(members(&Clustering::Omcc.cluster(&boxes).unwrap()), pieces);
        let gaps = &[2.0, 0.0, 1.5, 3.0][..dimension];
        assert_eq!(
            members(&components_within(&boxes, gaps).unwrap()),
            flood_fill(&boxes, gaps)
        );
    }
}

#[test]
fn mcc_matches_exhaustive_cutting() {
    for boxes in cases() {
        let expected = cut_by_slabs(&boxes, (0..boxes.len()).collect());
        assert_eq!(members(&Clustering::Mcc.cluster(&boxes).unwrap()), expected);
    }
}

#[test]
fn clusterings_are_nested_partitions_with_exact_hulls() {
    for boxes in cases() {
        let run = |clustering: Clustering| {
            let clusters = clustering.cluster(&boxes).unwrap();
            let mut all = members(&clusters).concat();
            all.sort_unstable();
            assert_eq!(all, Vec::from_iter(0..boxes.len()));
            for cluster in &clusters {
                for (axis, &side) in cluster.hull().iter().enumerate() {
                    let sides = cluster.members().iter().map(|&k| boxes[k][axis]);
                    assert_eq!(Some(side), sides.reduce(Interval::hull));
                }
            }
            members(&clusters)
        };
        let osdc = run(Clustering::Osdc);
        assert!(refines(&run(Clustering::Sdc), &osdc));
        assert!(refines(&run(Clustering::Colonization), &osdc));
        assert!(refines(&osdc, &run(Clustering::Mcc)));
    }
}

#[test]
fn the_second_phase_leaves_hulls_apart() {
    for boxes in cases() {
        let pieces = components(&boxes).unwrap();
        let joined = with_disjoint_hulls(pieces.clone()).unwrap();
        assert!(refines(&members(&pieces), &members(&joined)));
        assert!(refines(
            &members(&joined),
            &members(&Clustering::Mcc.cluster(&boxes).unwrap())
        ));
        for (k, a) in joined.iter().enumerate() {
            assert!(
                joined[..k]
                    .iter()
                    .all(|b| !near(a.hull(), b.hull(), &[0.0; 4]))
            );
        }
    }
}

#[test]
fn a_box_in_the_crook_of_another_piece_is_found_only_by_colonization() {
    let boxes = [
        [(0., 2.), (0., 1.)],
        [(0., 1.), (1., 3.)],
        [(2., 3.), (2., 3.)],
    ]
    .map(|b| boxed(&b));
    assert_eq!(members(&components(&boxes).unwrap()), [vec![0, 1], vec![2]]);
    assert_eq!(Clustering::Mcc.cluster(&boxes).unwrap().len(), 1);
}

fn cells(size: i32, keep: impl Fn(f64, f64) -> bool) -> Boxes {
    let corners = (0..size * size).map(|k| (f64::from(k / size), f64::from(k % size)));
    corners
        .filter(|&(x, y)| keep(x, y))
        .map(|(x, y)| boxed(&[(x, x + 1.), (y, y + 1.)]))
        .collect()
}

#[test]
fn sdc_follows_hollows_and_keeps_a_solid_whole() {
    assert_eq!(
        Clustering::Sdc
            .cluster(&cells(30, |_, _| true))
            .unwrap()
            .len(),
        1
    );

    let comb = cells(64, |x, y| y < 1.0 || x % 5.0 < 1.0);
    let clusters = Clustering::Sdc.cluster(&comb).unwrap();
    assert!(volume(clusters.iter().map(Cluster::hull)).hi() < 0.5 * 64.0 * 64.0);
    assert_eq!(Clustering::Osdc.cluster(&comb).unwrap().len(), 1);
}

/// Each of these takes some 10⁸ steps or more, or overflows the stack, if done naively.
#[test]
fn awkward_large_inputs_finish() {
    let count = 20_000;
    let at = |k: usize| k as f64;
    let end = at(count);
    let copies = vec![boxed(&[(0., 1.), (0., 1.)]); count];
    let bars = |length: &dyn Fn(f64) -> (f64, f64)| -> Boxes {
        let bar = |k: usize| {
            let mut sides = boxed(&[(at(k), at(k) + 0.5), length(at(k))]);
            sides.rotate_left(k % 2);
            sides
        };
        (0..count).map(bar).collect()
    };
    let weave = bars(&|_| (0.0, end));
    let herringbone = bars(&|k| (k, end));
    for (boxes, pieces) in [(copies, 1), (weave, 1), (herringbone, count)] {
        for &clustering in Clustering::ALL {
            assert_eq!(
                clustering.cluster(&boxes).unwrap().len(),
                pieces,
                "{clustering}"
            );
        }
    }
}

#[test]
fn high_dimensions_and_no_dimension_work() {
    let mut boxes = vec![vec![Interval::new(0.0, 1.0); 3000]; 40];
    for (k, sides) in boxes.iter_mut().enumerate() {
        sides[2017] = Interval::point((k % 4) as f64);
    }
    for &clustering in Clustering::ALL {
        assert_eq!(clustering.cluster(&boxes).unwrap().len(), 4);
        assert_eq!(clustering.cluster(&vec![Vec::new(); 5]).unwrap().len(), 1);
        assert_eq!(clustering.cluster(&Boxes::new()).unwrap(), []);
        assert_eq!(clustering.name().parse(), Ok(clustering));
    }
}

#[test]
fn empty_boxes_are_left_out_and_bad_input_is_refused() {
    let boxes = [[Interval::EMPTY], [Interval::ONE]];
    assert_eq!(members(&components(&boxes).unwrap()), [[1]]);
    let ragged = [vec![Interval::ONE], vec![]];
    assert!(matches!(
        components(&ragged),
        Err(Error::RaggedBoxes { index: 1, .. })
    ));
    assert!(matches!(
        components_within(&boxes, &[f64::NAN]),
        Err(Error::InvalidGap { .. })
    ));
    assert!(matches!(
        components_within(&boxes, &[]),
        Err(Error::DimensionMismatch { .. })
    ));
}

#[test]
fn volumes_of_flat_and_unbounded_boxes() {
    assert_eq!(volume([[Interval::ENTIRE, Interval::ONE]]), Interval::ZERO);
    let infinite = volume([[Interval::ENTIRE, Interval::new(0.0, 1.0)]]);
    assert!(infinite.lo() > 1e300 && infinite.hi() == f64::INFINITY);
}
