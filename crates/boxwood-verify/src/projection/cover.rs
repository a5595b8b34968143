//! Whether some boxes leave no value of the universal variables out.

use crate::arithmetic::Real;

/// The test gives up once the uncovered part is in this many pieces.
const MOST_PIECES: usize = 1 << 16;

/// Whether the boxes cover `whole` on some axes. Each axis is marked if only its integers count.
///
/// The pieces that are left keep their faces. That loses nothing, since a union of boxes is closed.
pub(super) fn covers<'a>(
    boxes: impl Iterator<Item = &'a [Real]>,
    whole: &[Real],
    axes: &[(usize, bool)],
) -> bool {
    let own = |sides: &[Real]| -> Vec<Real> {
        let side = |&(var, is_integer): &(usize, bool)| match is_integer {
            true => Real::new(sides[var].lo().ceil(), sides[var].hi().floor()),
            false => sides[var],
        };
        axes.iter().map(side).collect()
    };
    let mut left = vec![own(whole)];
    for hole in boxes.map(own) {
        let bites = |piece: &mut Vec<Real>| {
            (piece.iter().zip(&hole).zip(axes)).all(|((&side, &hole), &(_, is_integer))| {
                let common = side.meet(hole);
                !common.is_empty() && (is_integer || common == side || !common.0.is_point())
            })
        };
        for mut piece in left.extract_if(.., bites).collect::<Vec<_>>() {
            for (axis, (&hole, &(_, is_integer))) in hole.iter().zip(axes).enumerate() {
                // Where doubles are sparse, a step is rounded towards the hole.
                let (side, step) = (piece[axis], Real::point(f64::from(is_integer)));
                if side.lo() < hole.lo() {
                    piece[axis] = Real::new(side.lo(), (Real::point(hole.lo()) - step).hi());
                    left.push(piece.clone());
                }
                if hole.hi() < side.hi() {
                    piece[axis] = Real::new((Real::point(hole.hi()) + step).lo(), side.hi());
                    left.push(piece.clone());
                }
                piece[axis] = side.meet(hole);
            }
        }
        if left.len() > MOST_PIECES {
            return false;
        }
    }
    left.is_empty()
}

#[test]
fn a_cover_is_what_leaves_no_point_of_a_finer_grid_out() {
    let (mut rng, mut covered) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let axes = [(0, rng.bool()), (1, rng.bool())];
        let mut side = || {
            let [a, b] = [(); 2].map(|()| f64::from(rng.i8(-2..6).clamp(0, 3)));
            Real::new(a.min(b), a.max(b))
        };
        let whole = [side(), side()];
        let boxes: Vec<[Real; 2]> = (0..4).map(|_| [side(), side()]).collect();
        let holds = |sides: &[Real; 2], at: [f64; 2]| (0..2).all(|i| sides[i].0.contains(at[i]));
        let expected = (0..49)
            .map(|cell| [cell / 7, cell % 7].map(|at| 0.5 * f64::from(at)))
            .filter(|&at| holds(&whole, at) && (0..2).all(|i| !axes[i].1 || at[i].fract() == 0.0))
            .all(|at| boxes.iter().any(|sides| holds(sides, at)));
        let found = covers(boxes.iter().map(|sides| &sides[..]), &whole, &axes);
        assert_eq!(found, expected, "{whole:?} {boxes:?} {axes:?}");
        covered += usize::from(found);
    }
    assert!((500..2500).contains(&covered), "{covered}");
}
