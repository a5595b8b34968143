//! Stated volumes.

use crate::*;

fn judge(tiles: &[Tile], lo: f64, hi: f64) -> Result<(), Doubt> {
    let problem = Problem::new();
    Verifier::new(&problem).verify_volume(&paving(tiles.to_vec()), Interval::new(lo, hi))
}

#[test]
fn bounds_may_be_looser_than_the_boxes_but_no_tighter() {
    let tiles = [
        Tile::new(Kind::Solution, sides(&[[7.0, 8.0], [7.0, 8.0]])),
        Tile::new(Kind::Inner, sides(&[[0.0, 2.0], [0.0, 3.0]])),
        Tile::new(Kind::Undecided, sides(&[[2.0, 3.0], [0.0, 1.0]])),
        Tile::new(Kind::Pending, sides(&[[2.0, 3.0], [1.0, 3.0]])),
    ];
    assert_eq!(judge(&tiles, 6.0, 9.0), Ok(()));
    assert_eq!(judge(&tiles, 0.0, f64::INFINITY), Ok(()));
    for (lo, hi) in [(6f64.next_up(), 9.0), (6.0, 9f64.next_down())] {
        assert!(matches!(judge(&tiles, lo, hi), Err(Doubt::Unconfirmed(_))));
    }
    for (lo, hi) in [(9.5, 10.0), (0.0, 5.5), (9.0, 6.0)] {
        assert!(matches!(judge(&tiles, lo, hi), Err(Doubt::Refuted(_))));
    }
    let ray = [Tile::new(Kind::Inner, sides(&[[0.0, f64::INFINITY]]))];
    assert_eq!(judge(&ray, f64::MAX, f64::INFINITY), Ok(()));
    assert!(judge(&ray, 0.0, f64::MAX).is_err());
}

#[test]
fn space_that_is_counted_twice_is_found_among_many_boxes() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let dimension = rng.usize(1..=4);
        let mut boxes = vec![vec![Interval::new(0.0, 1.0); dimension]];
        for _ in 0..rng.usize(1..300) {
            let (index, axis) = (rng.usize(..boxes.len()), rng.usize(..dimension));
            let (side, mut other) = (boxes[index][axis], boxes[index].clone());
            boxes[index][axis] = Interval::new(side.lo(), side.mid());
            other[axis] = Interval::new(side.mid(), side.hi());
            boxes.push(other);
        }
        rng.shuffle(&mut boxes);
        let mut tiles: Vec<Tile> = boxes
            .into_iter()
            .map(|sides| Tile::new(Kind::Inner, sides))
            .collect();
        assert_eq!(judge(&tiles, 1.0, 1.0), Ok(()), "{seed}");

        // The boxes fill the cube, so one that grows within it enters another.
        let side = (tiles[0].bounds_mut().iter_mut())
            .find(|side| side.width() < 1.0)
            .unwrap();
        *side = side.inflate(1e-9).intersect(Interval::new(0.0, 1.0));
        let doubt = judge(&tiles, 1.0, 2.0).unwrap_err();
        assert!(doubt.to_string().contains("overlap"), "{seed}: {doubt}");
    }
}
