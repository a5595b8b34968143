//! What `--plot` draws.

use crate::*;

const SKY: [u8; 3] = [0x56, 0xb4, 0xe9];

#[test]
fn a_png_shows_the_region_where_it_is() {
    let folder = Folder::with(DISC.replace("x^2 + y^2 <= 1", "y >= x"));
    folder.solve("--eps 0.5 --plot p.PNG");
    let file = fs::File::open(folder.0.join("p.PNG")).unwrap();
    let mut reader = png::Decoder::new(std::io::BufReader::new(file))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    let pixels: &[[u8; 3]] = bytes.as_chunks().0;
    let count = |x: usize, y: usize, test: fn([u8; 3]) -> bool| {
        (y..y + 100)
            .flat_map(|row| &pixels[row * width + x..][..100])
            .filter(|&&pixel| test(pixel))
            .count()
    };
    assert!(
        count(320, 180, |pixel| pixel == SKY) > 9000,
        "the upper left is inner"
    );
    assert_eq!(
        count(1050, 900, |pixel| pixel == SKY),
        0,
        "the lower right is not"
    );
    assert!(
        count(0, 550, |pixel| pixel[0] < 100) > 20,
        "the axis has a name"
    );
}

#[test]
fn an_svg_has_named_axes_a_legend_and_visible_roots() {
    let folder =
        Folder::with("Variables a in [-2, 2]; β; c; Constraints a^2 = 2; β = a + 1; c = -a; end");
    folder.solve("--plot p.svg --plot-x c --plot-y β");
    let svg = folder.read("p.svg");
    for part in [
        ">c</text>",
        "end\">β</text>",
        ">2 solutions</text>",
        "projected",
    ] {
        assert_has(&svg, part);
    }
    assert_eq!(
        svg.matches("r=\"3.5\"").count(),
        3,
        "two roots and the legend"
    );
}

#[test]
fn options_set_the_text_the_ranges_and_the_size() {
    let folder = Folder::with(DISC);
    let text = "--plot-title Disc --plot-x-label east --plot-y-label north";
    let view = "--plot-x-range -30,30 --plot-y-range -4,8 --plot-equal-aspect --plot-size 4x3in";
    folder.solve(&format!("--eps 0.5 --plot p.svg {text} {view}"));
    for part in [
        ">Disc<",
        ">east<",
        ">north<",
        ">−20<",
        ">5<",
        r#"width="384" height="288""#,
    ] {
        assert_has(&folder.read("p.svg"), part);
    }
    folder.solve("--eps 0.5 --plot p.pdf");
    assert!(
        fs::read(folder.0.join("p.pdf"))
            .unwrap()
            .starts_with(b"%PDF")
    );
}

#[test]
fn bad_options_are_refused_before_the_search() {
    let folder = Folder::with(DISC);
    for (options, cause) in [
        ("--plot-x-range 2,-2", "below the second"),
        ("--plot-y-range 2", "as in -2,2"),
        ("--plot-size 8x6", "have a unit"),
        ("--plot-y z", "--plot-y"),
        (
            "--plot-x x --plot-y x --plot-equal-aspect",
            "second variable",
        ),
    ] {
        let run = folder.expect(2, &format!("solve m --json r --plot p.svg {options}"));
        assert_has(&run.err, cause);
        assert!(!folder.0.join("r").exists());
    }
    assert_has(
        &folder.expect(2, "solve m --plot-title t").err,
        "--plot <FILE>",
    );
}

#[test]
fn clusters_get_a_colour_each() {
    let folder = Folder::with(ISLANDS);
    folder.solve("--eps 0.2 --cluster colonization --plot p.svg");
    let svg = folder.read("p.svg");
    let fills: std::collections::BTreeSet<_> = svg
        .lines()
        .filter(|line| line.contains("stroke="))
        .map(|line| &line[..20])
        .collect();
    assert_eq!(fills.len(), 8);
    assert_has(&svg, ">cluster 8<");
}

#[test]
fn odd_results_can_be_drawn() {
    for constraints in ["x^2 >= 2", "x^2 = -1", "x = 0", "x = 1e300", "x^2 >= -1"] {
        let folder = Folder::with(format!("Variables x; Constraints {constraints}; end"));
        folder.solve("--plot p.svg");
        let svg = folder.read("p.svg");
        assert!(
            !svg.contains("NaN") && !svg.contains("inf") && svg.ends_with("</svg>\n"),
            "{svg}"
        );
    }
}

#[test]
fn many_boxes_make_a_small_file() {
    let folder = Folder::with(DISC);
    let result = folder.solve("--search sivia --eps 0.0002 --plot p.svg");
    assert!(
        ["inner", "undecided"]
            .iter()
            .all(|kind| of_kind(&result, kind).len() > 10_000)
    );
    assert!(folder.read("p.svg").len() < 100_000);
}

#[cfg(unix)]
#[test]
fn a_file_name_stays_text() {
    let folder = Folder::with("");
    folder.write("<script>&\u{1b}", ROOTS);
    let run = folder.expect(0, "solve <script>&\u{1b} --plot p.svg");
    assert_has(&folder.read("p.svg"), ">&lt;script&gt;&amp;\u{fffd}<");
    assert!(!run.out.contains('\u{1b}'));
}
