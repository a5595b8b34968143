//! A polytope's rows in terms of the variables alone.

use boxwood_interval::{Interval, tight};
use boxwood_relax::Polytope;
use fastrand::Rng;

use crate::polytopes::{SHAPES, planted};

#[test]
fn planted_points_satisfy_every_row() {
    let mut slopes = Vec::new();
    for shape in SHAPES {
        for seed in 0..2000 {
            let planted = planted(&mut Rng::with_seed(seed), shape);
            for row in 0..planted.polytope.rows() {
                let value = planted.polytope.eliminate_auxiliaries(row, &mut slopes);
                assert!(slopes.is_sorted_by(|a, b| a.0 < b.0));
                let residual = slopes.iter().fold(value, |sum, &(j, slope)| {
                    let side = planted.domain[j];
                    assert!(side.is_bounded() && !side.is_point());
                    let offset = tight::add(planted.point[j].into(), (-side.mid()).into());
                    tight::add(sum, tight::mul(slope, offset))
                });
                assert!(residual.contains(0.0), "{shape:?}, seed {seed}, row {row}");
            }
        }
    }
}

#[test]
fn views_join_their_variable_and_other_columns_join_the_value() {
    let mut polytope = Polytope::new(&[Interval::new(0.0, 4.0), Interval::point(3.0)]);
    let view = polytope.add_view(0, 1.0, 0.5);
    let noise = polytope.add_column(Interval::new(-1.0, 1.0));
    let terms = [(view, 3.0), (1, 2.0), (0, -1.0), (noise, 0.25)];
    polytope.add_row(terms, Interval::ONE);

    // 6(x − 1) + 6 − x ± ¼ − 1 is 5(x − 2) + 9 ± ¼.
    let mut slopes = Vec::new();
    let value = polytope.eliminate_auxiliaries(0, &mut slopes);
    assert!(Interval::new(8.75, 9.25).is_subset_of(value) && value.width() < 0.5 + 1e-12);
    let [(0, slope)] = slopes[..] else {
        panic!("{slopes:?}")
    };
    assert!(slope.contains(5.0) && slope.width() < 1e-12);
}
