//! Draws results that are made by hand, and reads the files back.

use std::io::Cursor;

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_plot::{Error, Figure, Format, Picture, Plot, Range, Size, draw_bounds};
use boxwood_result::{Kind, Paving, Stats, Status, Tile};

const INF: f64 = f64::INFINITY;
const SKY: [u8; 3] = [0x56, 0xb4, 0xe9];
const BLUE: [u8; 3] = [0x00, 0x72, 0xb2];
const VERMILION: [u8; 3] = [0xd5, 0x5e, 0x00];

fn problem(names: &[&str]) -> Problem {
    let mut problem = Problem::new();
    for &name in names {
        problem.var(name, -9.0..=9.0).unwrap();
    }
    problem
}

fn tile(kind: Kind, x: [f64; 2], y: [f64; 2]) -> Tile {
    Tile::new(kind, [x, y].map(|[lo, hi]| Interval::new(lo, hi)).to_vec())
}

fn paving(tiles: &[Tile]) -> Paving {
    Paving::new(Status::Complete, tiles.to_vec(), Stats::default())
}

fn draw(figure: Figure, tiles: &[Tile]) -> Picture {
    let plot = Plot::new(&problem(&["theta1", "y"]), figure).unwrap();
    plot.draw(&paving(tiles)).unwrap()
}

fn small() -> Figure {
    Figure::new().size(Size::pixels(400, 250).unwrap())
}

fn range(low: f64, high: f64) -> Range {
    Range::new(low, high).unwrap()
}

fn bytes(picture: &Picture, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    picture.write(&mut bytes, format).unwrap();
    bytes
}

fn svg(picture: &Picture) -> String {
    String::from_utf8(bytes(picture, Format::Svg)).unwrap()
}

/// The rows of pixels.
fn raster(picture: &Picture) -> Vec<Vec<[u8; 3]>> {
    let decoder = png::Decoder::new(Cursor::new(bytes(picture, Format::Png)));
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    bytes
        .as_chunks()
        .0
        .chunks(width)
        .map(<[_]>::to_vec)
        .collect()
}

/// The columns and rows that a colour spans, from the top down to the first gap. That leaves out the legend.
fn patch(picture: &Picture, colour: [u8; 3]) -> [Interval; 2] {
    let rows = raster(picture).into_iter().enumerate();
    let rows =
        (rows.skip_while(|row| !row.1.contains(&colour))).take_while(|row| row.1.contains(&colour));
    let mut hull = [Interval::EMPTY; 2];
    for (y, row) in rows {
        for x in (0..row.len()).filter(|&x| row[x] == colour) {
            hull = [(0, x), (1, y)].map(|(axis, at)| hull[axis].hull(Interval::point(at as f64)));
        }
    }
    hull
}

fn length(side: Interval) -> f64 {
    side.hi() - side.lo()
}

#[test]
fn the_text_names_the_axes_and_counts_the_boxes() {
    let tiles = [0.0, 5.0].map(|x| tile(Kind::Solution, [x; 2], [x; 2]));
    let whole = svg(&draw(Figure::new().title("a < b & c"), &tiles));
    for text in ["a &lt; b &amp; c", "θ₁", "2 solutions"] {
        assert!(whole.contains(&format!(">{text}<")), "{text} in {whole}");
    }
    let cropped = svg(&draw(Figure::new().x_range(range(-1.0, 1.0)), &tiles));
    assert!(cropped.contains("1 box out of view") && !whole.contains("out of view"));
    assert!(svg(&draw(Figure::new(), &[])).contains(">no solution<"));
}

#[test]
fn equal_aspect_keeps_a_square_square() {
    let square = [tile(Kind::Inner, [0.0, 1.0], [0.0, 1.0])];
    let figures = [
        small(),
        small().x_range(range(-1.0, 5.0)),
        small().y_range(range(-1.0, 2.0)),
        small().x_range(range(-0.1, 1.1)).y_range(range(-1.0, 2.0)),
    ];
    for figure in figures {
        let [x, y] = patch(&draw(figure.equal_aspect(), &square), SKY).map(length);
        assert!(x > 30.0 && (x - y).abs() <= 1.0, "{x} by {y}");
    }
    let [x, y] = patch(&draw(small(), &square), SKY).map(length);
    assert!(x > 1.5 * y);
}

#[test]
fn a_root_is_drawn_where_it_lies() {
    let mut rng = fastrand::Rng::with_seed(1);
    for scale in [1e-30, 1.0, 1e200] {
        let [x, y] = [(); 2].map(|()| 0.1 + 0.8 * rng.f64());
        let tiles = [
            tile(Kind::Solution, [x * scale; 2], [y * scale; 2]),
            tile(Kind::Inner, [0.0, scale], [0.0, scale]),
        ];
        let picture = draw(small(), &tiles);
        let ([across, down], dot) = (patch(&picture, SKY), patch(&picture, BLUE));
        assert!((dot[0].mid() - (across.lo() + x * length(across))).abs() < 2.0);
        assert!((dot[1].mid() - (down.hi() - y * length(down))).abs() < 2.0);
    }
}

#[test]
fn inner_boxes_do_not_hide_a_thin_boundary() {
    let tiles = [
        tile(Kind::Inner, [0.0, 1.0], [0.0, 1.0]),
        tile(Kind::Inner, [1.0, 1.0001], [0.0, 1.0]),
        tile(Kind::Undecided, [1.0001, 1.0002], [0.0, 1.0]),
    ];
    assert!(length(patch(&draw(small(), &tiles), VERMILION)[1]) > 100.0);
}

#[test]
fn every_format_has_the_size_that_was_asked_for() {
    let sized = |size: &str| draw(Figure::new().size(size.parse().unwrap()), &[]);
    let pixels = |size| {
        let rows = raster(&sized(size));
        [rows[0].len(), rows.len()]
    };
    assert_eq!(pixels("901x707"), [901, 707]);
    for size in ["2x3in", "144x216pt", "5.08x7.62cm", "50.8mm x 76.2mm"] {
        assert_eq!(pixels(size), [600, 900]);
        assert!(svg(&sized(size)).contains(r#"width="192" height="288""#));
        let pdf = bytes(&sized(size), Format::Pdf);
        assert!(String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 144 216]"));
    }
}

#[test]
fn a_pdf_embeds_its_glyphs_with_their_licence() {
    let pdf = bytes(&draw(small(), &[]), Format::Pdf);
    let starts = (0..pdf.len()).filter_map(|at| pdf[at..].strip_prefix(b"\nstream\n"));
    let streams = starts.map(|data| miniz_oxide::inflate::decompress_to_vec_zlib(data).unwrap());
    let streams: Vec<Vec<u8>> = streams.collect();
    let font = streams
        .iter()
        .find_map(|data| ttf_parser::Face::parse(data, 0).ok())
        .unwrap();
    let mut notices = font.names().into_iter().filter_map(|name| name.to_string());
    assert!(notices.any(|text| text.contains("Permission is hereby granted")));
    assert!(font.number_of_glyphs() < 50 && pdf.len() < 20_000);
}

#[test]
fn bad_options_are_refused() {
    for text in [
        "",
        "1",
        "2,1",
        "1,1",
        "0,inf",
        "nan,1",
        "1,2,3",
        "1,1.0000000000001",
    ] {
        assert!(
            matches!(text.parse::<Range>(), Err(Error::Range(_))),
            "{text}"
        );
    }
    for text in [
        "",
        "800",
        "8x6",
        "0x0cm",
        "nanx5cm",
        "9x6ft",
        "9cmx6in",
        "99999x300",
        "-5x5in",
    ] {
        assert!(
            matches!(text.parse::<Size>(), Err(Error::Size(_))),
            "{text}"
        );
    }
    let (line, plane) = (problem(&["x"]), problem(&["x", "y"]));
    let sliver = small().x_range(range(0.0, 1.0)).y_range(range(0.0, 99.0));
    let refusals = [
        (Plot::new(&problem(&[]), small()), "no variable"),
        (Plot::with_axes(&plane, None, Some("z"), small()), "`z`"),
        (Plot::new(&line, small().equal_aspect()), "second variable"),
        (
            Plot::new(&line, small().y_range(range(0.0, 1.0))),
            "second variable",
        ),
        (Plot::new(&plane, sliver.equal_aspect()), "20 times"),
    ];
    for (plot, cause) in refusals {
        assert!(plot.unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert!(matches!(
        draw(small(), &[]).save("p.gif"),
        Err(Error::Extension(_))
    ));
}

#[test]
fn foreign_boxes_and_clusters_are_refused() {
    let square = paving(&[tile(Kind::Inner, [0.0, 1.0], [0.0, 1.0])]);
    let plot = |names| Plot::new(&problem(names), small()).unwrap();
    assert!(matches!(
        plot(&["x"]).draw(&square),
        Err(Error::Mismatch(_))
    ));
    let clustered = plot(&["x", "y"]).draw_clusters(&square, &[vec![1]]);
    assert!(matches!(clustered, Err(Error::Mismatch(_))));
}

const ODD: [f64; 13] = [
    -INF,
    f64::MIN,
    -1e200,
    -3.0,
    -1e-300,
    0.0,
    5e-324,
    1.0,
    1.0 + 1e-15,
    1.0 + 1e-8,
    1e20,
    f64::MAX,
    INF,
];

fn odd_side(rng: &mut fastrand::Rng) -> [f64; 2] {
    let lo = rng.usize(..ODD.len() - 1);
    [ODD[lo], ODD[rng.usize(lo.max(1)..ODD.len())]]
}

fn odd_figure(rng: &mut fastrand::Rng) -> Figure {
    let size = Size::pixels(rng.u32(200..900), rng.u32(200..700)).unwrap();
    let mut figure = Figure::new()
        .size(size)
        .title("long ".repeat(rng.usize(..40)));
    for choose in [Figure::x_range, Figure::y_range] {
        let [low, high] = odd_side(rng);
        if let Ok(range) = Range::new(low, high) {
            figure = choose(figure, range);
        }
    }
    if rng.bool() {
        figure.equal_aspect()
    } else {
        figure
    }
}

#[test]
fn odd_values_give_finite_pictures() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut drawn = 0;
    for _ in 0..200 {
        let figure = odd_figure(&mut rng);
        let tiles: Vec<Tile> = (0..rng.usize(..4))
            .map(|_| {
                tile(
                    *rng.choice(Kind::ALL).unwrap(),
                    odd_side(&mut rng),
                    odd_side(&mut rng),
                )
            })
            .collect();
        let samples = [0.0, rng.f64(), 1e9].map(|seconds| {
            let [lower, upper] = odd_side(&mut rng);
            (seconds, lower, upper)
        });
        let y = rng.choice(["x", "y", "y"]);
        let plot = Plot::with_axes(&problem(&["x", "y"]), Some("x"), y, figure.clone());
        let boxes = plot.map(|plot| plot.draw(&paving(&tiles)).unwrap());
        let bounds = draw_bounds(&samples[..rng.usize(..=3)], &figure);
        for svg in boxes.iter().chain(&bounds).map(svg) {
            assert!(
                !svg.contains("NaN") && !svg.contains("inf"),
                "{figure:?} {tiles:?} {samples:?}"
            );
            drawn += 1;
        }
    }
    assert!(drawn > 300);
}

#[test]
fn a_bound_is_drawn_from_when_it_is_finite() {
    let samples = [
        (0.0, -INF, INF),
        (1.0, 0.0, INF),
        (3.0, 0.0, 1.0),
        (4.0, 0.0, 1.0),
    ];
    let picture = draw_bounds(&samples, &small().x_range(range(0.0, 4.0))).unwrap();
    let (lower, upper) = (patch(&picture, BLUE), patch(&picture, VERMILION));
    assert!(upper[1].hi() < lower[1].lo());
    assert!((length(lower[0]) / length(upper[0]) - 3.0).abs() < 0.15);
}

#[test]
fn a_bad_sample_is_named() {
    for bad in [
        (0.5, 0.0, 1.0),
        (INF, 0.0, 1.0),
        (2.0, f64::NAN, 1.0),
        (2.0, 1.0, 0.0),
    ] {
        let chart = draw_bounds(&[(1.0, 0.0, 1.0), bad], &small());
        assert!(
            matches!(chart, Err(Error::Sample { index: 1, .. })),
            "{bad:?}"
        );
    }
}
