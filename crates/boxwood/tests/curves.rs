//! Curves and surfaces at the default precision.

use boxwood::{Interval, Kind, Paving, Solver, Status, Tile};

use crate::{control, parse, solve};

/// Solves a model, and checks that it ends and covers the points `at(s, t)` for s and t in [0, 1].
fn cover(text: &str, at: impl Fn(f64, f64) -> Vec<f64>) -> Paving {
    let problem = parse(text);
    let paving = solve(&problem);
    assert_eq!(paving.status(), Status::Complete, "{text}");
    let rng = &mut fastrand::Rng::with_seed(7);
    let corners = [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)];
    for (s, t) in (0..300).map(|_| (rng.f64(), rng.f64())).chain(corners) {
        let point = at(s, t);
        let near =
            |(side, &x): (&Interval, &f64)| side.inflate(1e-13 * (1.0 + x.abs())).contains(x);
        let holds = |tile: &Tile| tile.bounds().iter().zip(&point).all(near);
        assert!(paving.tiles().iter().any(holds), "{text}: {point:?}");
    }
    #[cfg(feature = "verify")]
    {
        let report = boxwood::verify::Verifier::new(&problem).verify(&paving);
        assert!(report.is_verified(), "{text}: {:?}", report.doubts());
    }
    paving
}

/// The greatest width that an undecided box has in one variable.
fn doubt(paving: &Paving, var: usize) -> f64 {
    let undecided = paving.of_kind(Kind::Undecided);
    undecided.fold(0.0, |most, tile| tile.bounds()[var].width().max(most))
}

fn is_proved(paving: &Paving) -> bool {
    paving
        .tiles()
        .iter()
        .all(|tile| tile.kind() == Kind::Manifold)
}

#[test]
fn a_curve_on_a_face_is_proved() {
    for constraints in [
        "x = 1; y = z^2",
        "(x - 1)*(2 + y) = 0; y = z^2",
        "x^2 = 1; x*y = z^2",
        "x = 1; x*y = z^2; x^3 <= 1",
    ] {
        let text = format!("x in [0, 1]; y in [-1, 2]; z in [0, 1]; {constraints}");
        assert!(
            is_proved(&cover(&text, |s, _| vec![1.0, s * s, s])),
            "{text}"
        );
    }
    assert!(is_proved(&cover(
        "x in [0, 1]; y in [0, 1]; x = 1",
        |s, _| vec![1.0, s]
    )));
}

#[test]
fn a_curve_that_only_comes_close_to_a_face_is_not_moved_onto_it() {
    for offset in ["1e-30", "1e-30*(y + 1)", "1e-30*(y - 0.3)^2"] {
        let paving = solve(&parse(&format!(
            "x in [0, 1]; y in [0, 1]; x = 1 + {offset}"
        )));
        assert!(paving.of_kind(Kind::Manifold).next().is_none(), "{offset}");
    }
}

#[test]
fn a_gap_in_a_curve_leaves_a_thin_strip() {
    for range in ["", "y in [-2, 2];"] {
        let text = format!("x in [-1, 1]; {range} y = sin(x)/x");
        let at = |s: f64, _| vec![2.0 * s - 1.0, (2.0 * s - 1.0).sin() / (2.0 * s - 1.0)];
        let paving = cover(&text, at);
        let mut undecided = paving.of_kind(Kind::Undecided);
        assert!(
            undecided.all(|tile| tile.bounds()[0].mag() < 0.01),
            "{text}"
        );
    }
}

#[test]
fn a_band_is_proved_up_to_its_corners() {
    let text = "x in [0, 1]; y in [0, 1]; y = [0.999, 1.001]*x";
    let paving = cover(text, |s, t| {
        vec![0.999 * s, 0.999 * s * (0.999 + 0.002 * t)]
    });
    let mut undecided = paving.of_kind(Kind::Undecided);
    assert!(undecided.all(|tile| !tile.bounds()[0].intersects(Interval::new(0.01, 0.99))));
}

#[test]
fn the_rim_of_a_surface_is_scaled_to_its_size() {
    for radius in [1e-4, 1.0, 1e5f64] {
        let text = format!("x^2 + y^2 + z^2 = {radius}^2; x + y >= 0");
        let paving = cover(&text, |s, t| {
            let (across, z) = (std::f64::consts::PI * (s - 0.25), 1.8 * t - 0.9);
            let ring = (1.0 - z * z).sqrt();
            [ring * across.cos(), ring * across.sin(), z]
                .map(|x| radius * x)
                .to_vec()
        });
        for tile in paving.of_kind(Kind::Undecided) {
            assert!((tile.bounds()[0] + tile.bounds()[1]).mag() < 0.04 * radius);
        }
    }
}

#[test]
fn a_few_ends_and_crossings_are_located_as_finely_as_roots() {
    let arc = cover("x^2 + y^2 = 1; x + y >= 0.5", |s, _| vec![s.cos(), s.sin()]);
    assert!((1e-17..1e-7).contains(&doubt(&arc, 0)));
    // The bounds are far wider than the curve, and give no measure of it.
    let ring = cover(
        "x in [-1e6, 1e6]; y in [-1e6, 1e6]; x*x - x*y + y*y = 1",
        |_, _| vec![1.0, 1.0],
    );
    assert!(is_proved(&ring));
}

#[test]
fn a_width_for_the_pieces_holds_beside_a_rim() {
    let problem = parse("x in [-1, 1]; y in [-1, 1]; y = [0.999999, 1.000001]*x");
    let solver = Solver::new(&problem).manifold_width(0.001);
    let paving = solver.control(control()).solve().unwrap();
    assert_eq!(paving.status(), Status::Complete);
    let mut pieces = paving.of_kind(Kind::Manifold);
    assert!(pieces.all(|tile| tile.bounds()[0].width() <= 0.001));
}

#[test]
fn dependent_equations_give_their_curve() {
    type Curve = fn(f64, f64) -> Vec<f64>;
    let models: [(&str, Curve); 2] = [
        (
            "x in [0, 1]; y in [0, 1]; x - y = 0; 2*x - 2*y = 0",
            |s, _| vec![s, s],
        ),
        (
            "x in [-1, 1]; y in [-2, 2]; z in [-2, 4]; x + y + z = 1; 2*x + 2*y + 2*z = 2; x = y",
            |s, _| vec![s, s, 1.0 - 2.0 * s],
        ),
    ];
    for (text, at) in models {
        let paving = cover(text, at);
        assert!(paving.of_kind(Kind::Manifold).next().is_some() && doubt(&paving, 0) < 1e-7);
    }
}

#[test]
fn a_curve_that_cannot_be_proved_is_outlined() {
    for text in [
        "x^2 + y^2 = 1; (x^2 + y^2)^3 = 1",
        "x^4 + 2*x^2*y^2 + y^4 - 2*(x^2 + y^2) + 1 = 0; x in [-2, 2]; y in [-2, 2]",
    ] {
        let paving = cover(text, |s, _| vec![(7.0 * s).cos(), (7.0 * s).sin()]);
        for tile in paving.tiles() {
            let square = tile.bounds()[0].sqr() + tile.bounds()[1].sqr();
            assert!(
                square.is_subset_of(Interval::new(0.3, 2.0)),
                "{text}: {tile}"
            );
        }
    }
}
