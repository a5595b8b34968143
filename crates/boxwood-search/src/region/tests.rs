//! Every method against planted solutions and against plain floating-point predicates.

use boxwood_cluster::{Clustering, components, volume};
use boxwood_contract::testkit::Planted;
use boxwood_contract::{Fbpd, Stop};
use boxwood_dag::{Constant, Constraint, Domain, Evaluator, Expr, Problem, Var};
use boxwood_interval::Interval;
use fastrand::Rng;

use super::{RegionMethod, RegionSearch};
use crate::{Control, Kind, Paving, Precision, Status, Tile};

fn searches() -> Vec<RegionSearch> {
    let mut searches: Vec<_> = RegionMethod::ALL
        .iter()
        .copied()
        .map(RegionSearch::new)
        .collect();
    searches.extend([
        RegionSearch::default()
            .memorise(true)
            .secondary_dimension(2)
            .merge(false),
        RegionSearch::default()
            .fragmentation_ratio(0.0)
            .restricted_dimensional(false),
        RegionSearch::default().box_splitting(false).affine(false),
        RegionSearch::new(RegionMethod::Sivia)
            .box_splitting(true)
            .memorise(true),
    ]);
    searches
}

fn one_thread() -> Control<'static> {
    Control::new().threads(1)
}

fn pave(search: RegionSearch, problem: &Problem, width: f64) -> Paving {
    search
        .precision(Precision::absolute(width))
        .run(problem, one_thread())
        .unwrap()
}

fn plane(
    x: impl Into<Domain>,
    y: impl Into<Domain>,
    constraint: fn(Var, Var) -> Constraint,
) -> Problem {
    let mut problem = Problem::new();
    let (x, y) = (problem.var("x", x).unwrap(), problem.var("y", y).unwrap());
    problem.require(constraint(x, y));
    problem
}

fn disc(x: Var, y: Var) -> Constraint {
    (x.sqr() + y.sqr()).at_most(1.0)
}

fn holds(tile: &Tile, point: &[f64]) -> bool {
    tile.bounds()
        .iter()
        .zip(point)
        .all(|(side, &x)| side.contains(x))
}

fn inner_share(paving: &Paving) -> f64 {
    volume(paving.of_kind(Kind::Inner)).lo() / volume(paving.tiles()).hi()
}

/// A point of the tile that is often on a face, or on a whole number, where edges and jumps are.
fn probe(rng: &mut Rng, tile: &Tile) -> Vec<f64> {
    let coordinate = |side: &Interval| {
        let within = side.lo() + rng.f64() * side.width();
        let x = [side.lo(), side.hi(), within, within.round()][rng.usize(..4)];
        if side.contains(x) { x } else { side.mid() }
    };
    tile.bounds().iter().map(coordinate).collect()
}

#[test]
fn planted_solutions_survive_and_no_inner_point_is_refuted() {
    let mut rng = Rng::with_seed(3);
    let (searches, mut probes) = (searches(), 0);
    let has_no_equation = |&seed: &u64| Planted::new(seed).problem().equations().next().is_none();
    for (case, seed) in (0..150)
        .chain((150..).filter(has_no_equation).take(350))
        .enumerate()
    {
        let mut planted = Planted::new(seed);
        let start = planted.surrounding_box();
        let widest = start.iter().map(|side| side.width()).fold(0.0, f64::max);
        let search = searches[case % searches.len()]
            .clone()
            .precision(Precision::absolute(widest.min(f64::MAX) / 7.0));
        let paving = search
            .run(
                planted.problem(),
                one_thread().start_from([start]).max_boxes(300),
            )
            .unwrap();
        assert!(
            paving
                .tiles()
                .iter()
                .any(|tile| planted.is_in(tile.bounds())),
            "seed {seed}"
        );

        let mut evaluator = Evaluator::new(planted.problem());
        for tile in paving.of_kind(Kind::Inner).flat_map(|tile| [tile; 12]) {
            let point: Vec<_> = probe(&mut rng, tile)
                .into_iter()
                .map(Interval::point)
                .collect();
            for (index, row) in planted.problem().tape().rows().iter().enumerate() {
                let residual = evaluator.evaluate_row(index, &point);
                assert!(
                    !row.relation().fails_throughout(residual),
                    "seed {seed}: {point:?} in {tile}"
                );
            }
            probes += 1;
        }
    }
    assert!(probes > 5000, "only {probes} inner points were tried");
}

#[test]
fn inner_boxes_avoid_undefined_points_jumps_and_strict_faces() {
    type Case = (fn(Var, Var) -> Constraint, fn(f64, f64) -> bool);
    let cases: [Case; 11] = [
        (|x, _| x.sqrt().at_most(2.0), |x, _| x >= 0.0),
        (|x, y| (x + y).ln().at_most(5.0), |x, y| x + y > 0.0),
        (|x, _| (1.0 / x).at_least(1.0), |x, _| 0.0 < x && x <= 1.0),
        (|x, y| (y / x).sqr().at_least(0.0), |x, _| x != 0.0),
        (|x, y| (x.powi(-2) + y).at_least(-5.0), |x, _| x != 0.0),
        (|x, _| x.less_than(0.0), |x, _| x < 0.0),
        (
            |x, y| (x * y).greater_than(0.0),
            |x, y| x.signum() == y.signum() && x != 0.0 && y != 0.0,
        ),
        (|x, _| x.floor().at_most(0.0), |x, _| x < 1.0),
        (
            |x, y| (x.sign() + y.asin()).at_most(9.0),
            |_, y| y.abs() <= 1.0,
        ),
        (
            |x, y| x.pow(y).at_least(0.0),
            |x, y| x > 0.0 || (x == 0.0 && y > 0.0),
        ),
        (
            |x, y| Expr::chi(x, y, -y).at_most(0.0),
            |x, y| if x <= 0.0 { y <= 0.0 } else { y >= 0.0 },
        ),
    ];
    let mut rng = Rng::with_seed(15);
    for (case, (constraint, is_solution)) in cases.into_iter().enumerate() {
        let problem = plane(-2.0..=2.0, -2.0..=2.0, constraint);
        let domain = Tile::new(Kind::Pending, problem.domain());
        for search in searches() {
            let paving = pave(search.clone(), &problem, 0.07);
            assert!(inner_share(&paving) > 0.8, "case {case}: {search:?}");
            for tile in paving.of_kind(Kind::Inner).flat_map(|tile| [tile; 12]) {
                let point = probe(&mut rng, tile);
                assert!(
                    is_solution(point[0], point[1]),
                    "case {case}: {point:?}, {search:?}"
                );
            }
            for point in (0..100)
                .map(|_| probe(&mut rng, &domain))
                .filter(|p| is_solution(p[0], p[1]))
            {
                assert!(
                    paving.tiles().iter().any(|tile| holds(tile, &point)),
                    "case {case}: {point:?}"
                );
            }
        }
    }
}

#[test]
fn volumes_bracket_the_area_of_a_lens() {
    let mut problem = plane(-2.0..=2.0, -2.0..=2.0, disc);
    let [x, y] = [0, 1].map(|var| problem.variables()[var].var());
    problem.require((x * x - 2.0 * x + y.sqr()).at_most(0.0));
    let area = 2.0 * std::f64::consts::FRAC_PI_3 - 0.75f64.sqrt();
    for search in searches() {
        let search = search.precision(Precision::absolute(0.02));
        let custom = search.run_with(&problem, one_thread(), || Fbpd::new(&problem));
        for paving in [search.run(&problem, one_thread()).unwrap(), custom.unwrap()] {
            let (inner, all) = (
                volume(paving.of_kind(Kind::Inner)).hi(),
                volume(paving.tiles()).lo(),
            );
            assert!(
                inner < area && area < all && all - inner < 0.25,
                "{inner} {all} {search:?}"
            );
        }
    }
}

#[test]
fn unmerged_undecided_boxes_are_within_the_precision() {
    let problem = plane(-2.0..=2.0, -2.0..=2.0, disc);
    for search in searches() {
        let paving = pave(search.merge(false), &problem, 0.05);
        assert!(
            paving
                .of_kind(Kind::Undecided)
                .flat_map(Tile::bounds)
                .all(|side| side.width() <= 0.05)
        );
    }
}

#[test]
fn a_variable_is_not_split_once_its_constraints_hold() {
    let mut problem = plane(-2.0..=2.0, -2.0..=2.0, disc);
    let z = problem.var("z", 0.0..=1.0).unwrap();
    problem.require(z.exp().at_least(0.5));
    let paving = pave(RegionSearch::default().merge(false), &problem, 0.01);
    assert!(
        paving
            .tiles()
            .iter()
            .all(|tile| tile[z.id()] == Interval::new(0.0, 1.0))
    );
}

#[test]
fn decimal_bounds_leave_one_sliver_for_each_patch_of_a_face() {
    let tenths = |lo, hi| Domain::between(Constant::decimal(lo).ok(), Constant::decimal(hi).ok());
    let mut problem = plane(-1.0..=7.0, -2.0..=2.0, |x, y| {
        (x.cos() - y.sqr()).at_least(0.0)
    });
    let z = problem.var("z", tenths("0.1", "0.3")).unwrap();
    let paving = pave(RegionSearch::default(), &problem, 0.05);

    let (outer, inner) = (problem.domain()[2], problem.inner_domain()[2]);
    assert!(
        paving
            .of_kind(Kind::Inner)
            .all(|tile| tile[z.id()] == inner)
    );
    let slivers: Vec<_> = paving
        .tiles()
        .iter()
        .filter(|tile| tile[z.id()].width() < 1e-15)
        .collect();
    assert_eq!(slivers.len(), 4);
    for point in [[0.0, 0.0, outer.lo()], [6.0, 0.5, outer.hi()]] {
        assert!(slivers.iter().any(|tile| holds(tile, &point)));
    }
    assert_eq!(components(paving.tiles()).unwrap().len(), 2);

    problem.var("w", tenths("0.1", "0.1")).unwrap();
    assert_eq!(
        pave(RegionSearch::default(), &problem, 0.05)
            .of_kind(Kind::Inner)
            .count(),
        0
    );
}

#[test]
fn integers_are_inner_only_when_fixed() {
    let whole = Domain::from(-9.0..=9.0).integer();
    let lattice = plane(whole, whole, |x, y| (x.sqr() + y.sqr()).at_most(26.5));
    let mixed = plane(whole, -9.0..=9.0, |x, y| (x.sqr() + y.sqr()).at_most(26.5));
    for search in searches() {
        let paving = pave(search.clone(), &lattice, 3.0);
        assert_eq!(
            (paving.of_kind(Kind::Inner).count(), paving.tiles().len()),
            (89, 89)
        );
        assert!(
            paving
                .tiles()
                .iter()
                .flat_map(Tile::bounds)
                .all(|side| side.is_point())
        );

        let paving = pave(search, &mixed, 0.1);
        assert!(
            paving
                .of_kind(Kind::Inner)
                .all(|tile| tile.bounds()[0].is_point())
        );
        assert!((-5..=5).all(|x| {
            paving
                .of_kind(Kind::Inner)
                .any(|tile| holds(tile, &[x.into(), 0.01]))
        }));
    }
}

#[test]
fn the_default_precision_finds_a_small_region_and_ends_on_an_unbounded_one() {
    let run = |problem: Problem| RegionSearch::default().run(&problem, one_thread()).unwrap();
    assert!(inner_share(&run(plane(.., .., disc))) > 0.99);
    let ellipse = plane(-1e6..=1e6, -1e6..=1e6, |x, y| {
        (x.sqr() + x * y + y.sqr()).at_most(1e-4)
    });
    assert!(inner_share(&run(ellipse)) > 0.99);
    assert!(
        run(plane(.., .., |x, y| (x.sqr() + y.sqr()).at_most(-1.0)))
            .tiles()
            .is_empty()
    );

    let parabola = run(plane(.., .., |x, y| y.at_least(x.sqr())));
    assert_eq!(parabola.status(), Status::Complete);
    for point in [[0.0, 0.3], [-30.0, 2000.0], [5.0, 1e300]] {
        assert!(
            parabola
                .of_kind(Kind::Inner)
                .any(|tile| holds(tile, &point)),
            "{point:?}"
        );
    }
    assert!(
        parabola
            .tiles()
            .iter()
            .any(|tile| holds(tile, &[1e100, 1e201]))
    );
}

#[test]
fn overflow_and_rounding_noise_do_not_keep_a_search_going() {
    let cubic = plane(.., 0.0..=1.0, |x, _| (x.powi(3) - x.sqr()).at_least(0.0));
    let paving = pave(RegionSearch::default(), &cubic, 0.01);
    assert!(
        paving
            .of_kind(Kind::Inner)
            .any(|tile| holds(tile, &[1e90, 0.5]))
    );
    assert!(paving.tiles().iter().any(|tile| holds(tile, &[1e300, 0.5])));

    let hyperbola = plane(1e17..=1e18, 0.0..=1.0, |x, _| {
        (x.sqr() + 1.0).sqrt().at_least(x)
    });
    let paving = pave(RegionSearch::default(), &hyperbola, 0.01);
    assert_eq!(
        paving.tiles(),
        [Tile::new(Kind::Undecided, hyperbola.domain())]
    );

    let ellipse = plane(.., .., |x, y| (x.sqr() + x * y + y.sqr()).at_most(1.0));
    let paving = pave(RegionSearch::default(), &ellipse, 0.01);
    assert_eq!(paving.status(), Status::Complete);
    assert!((3.55..3.628).contains(&volume(paving.of_kind(Kind::Inner)).lo()));
}

#[test]
fn a_stopped_search_covers_the_region_and_resumes() {
    let problem = plane(-2.0..=2.0, -2.0..=2.0, disc);
    let search = RegionSearch::default().precision(Precision::absolute(1e-3));
    let stop = Stop::new();
    stop.request();
    let unstarted = search.run(&problem, one_thread().stop_on(stop)).unwrap();
    assert_eq!(
        unstarted.tiles(),
        [Tile::new(Kind::Pending, problem.domain())]
    );

    let partial = search.run(&problem, one_thread().max_boxes(500)).unwrap();
    assert_eq!(partial.status(), Status::Limit);
    assert!(volume(partial.tiles()).lo() > std::f64::consts::PI);
    let whole = search.run(&problem, one_thread().resume(partial)).unwrap();
    assert_eq!(whole.status(), Status::Complete);
    assert!(
        inner_share(&whole) > 0.997
            && (std::f64::consts::PI - 1e-9..3.15).contains(&volume(whole.tiles()).lo())
    );
}

#[test]
fn eight_bumps_are_eight_clusters_on_any_number_of_threads() {
    let problem = plane(0.0..=12.0, 0.0..=12.0, |x, y| {
        (x.sin() * y.sin()).at_least(0.5)
    });
    let search = RegionSearch::default().precision(Precision::absolute(0.01));
    let [one, three] = [1, 3].map(|threads| {
        search
            .run(&problem, Control::new().threads(threads))
            .unwrap()
    });
    assert_eq!(one.tiles(), three.tiles());
    for &clustering in Clustering::ALL {
        let count = clustering.cluster(one.tiles()).unwrap().len();
        assert!(
            count == 8 || (count > 8 && clustering == Clustering::Sdc),
            "{clustering}: {count}"
        );
    }
}

/// A model of `n` like variables and one constraint, searched to the end or to `boxes` boxes.
fn pave_large(
    n: usize,
    domain: Domain,
    boxes: usize,
    constraint: fn(&[Var]) -> Constraint,
) -> Paving {
    let mut problem = Problem::new();
    let declare = |i| problem.var(format!("x{i}"), domain).unwrap();
    let x: Vec<_> = (0..n).map(declare).collect();
    problem.require(constraint(&x));
    RegionSearch::default()
        .run(&problem, one_thread().max_boxes(boxes))
        .unwrap()
}

#[test]
fn thousands_of_variables_do_not_make_thousands_of_slabs_at_once() {
    let paving = pave_large(5000, (-9.0..=9.0).into(), 1, |x| {
        Expr::sum(x.iter().map(|x| x.sqr())).at_least(1.0)
    });
    assert!(paving.tiles().len() < 500);
    let mut rng = Rng::with_seed(1);
    for axis in (0..20).map(|_| rng.usize(..5000)) {
        let mut point = vec![0.0; 5000];
        point[axis] = 2.0;
        assert!(paving.tiles().iter().any(|tile| holds(tile, &point)));
    }
}

#[test]
fn thousands_of_decimal_bounds_make_no_slivers_and_no_false_inner_box() {
    let [lo, hi] = ["0.1", "0.9"].map(|bound| Constant::decimal(bound).ok());
    let domain = Domain::between(lo, hi);
    let paving = pave_large(5000, domain, 9, |x| x[0].at_most(1.0));
    assert_eq!(
        paving.tiles(),
        [Tile::new(Kind::Undecided, vec![domain.outer(); 5000])]
    );
}

#[test]
fn thousands_of_partial_functions_hide_no_undefined_point() {
    let paving = pave_large(5000, (-1.0..=1.0).into(), 1, |x| {
        Expr::sum(x.iter().map(|&x| (1.0 / x).atan())).at_most(1e9)
    });
    assert_eq!(paving.of_kind(Kind::Inner).count(), 0);
    assert!(paving.tiles().iter().any(|tile| holds(tile, &[0.5; 5000])));
}

#[test]
fn a_variance_of_thousands_of_variables_keeps_its_solutions() {
    let paving = pave_large(5000, (-1.0..=1.0).into(), 1, |x| {
        let mean = Expr::sum(x.iter().copied()) / 5000.0;
        Expr::sum(x.iter().map(|&x| (x - &mean).sqr())).at_most(1.0)
    });
    assert!(paving.tiles().iter().any(|tile| holds(tile, &[0.5; 5000])));
}
