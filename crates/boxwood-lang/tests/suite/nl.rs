//! AMPL's .nl files.

use std::fs;

use boxwood_dag::{Evaluator, Sense};
use boxwood_interval::{Interval, Regularity};
use boxwood_lang::{ErrorKind, Language, Model, Sol, load, open};

use crate::{admits, assert_near, evaluated, names, proves, residuals};

/// A file as its header and its records. The records are separated by `;`, and a number with a
/// point is a double.
#[derive(Clone)]
struct File {
    /// Lines 2, 5, 7, 8 and 10.
    counts: [String; 5],
    records: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Text,
    Little,
    Big,
}

const FORMS: [Form; 3] = [Form::Text, Form::Little, Form::Big];

impl File {
    fn new(counts: [&str; 5], records: &str) -> Self {
        Self {
            counts: counts.map(String::from),
            records: records.into(),
        }
    }

    /// Three free variables and one constraint.
    fn of_constraint(records: &str) -> Self {
        let counts = ["3 1 0 0 1", "3 0 0", "0 0 0 0 0", "0 0", "0 0 0 0 0"];
        Self::new(counts, &format!("C 0; {records}; r; 4 0.; b; 3; 3; 3"))
    }

    fn bytes(&self, form: Form) -> Vec<u8> {
        let [sizes, nonlinear, discrete, terms, defined] = &self.counts;
        let (letter, arithmetic) = [('g', 0), ('b', 1), ('b', 2)][form as usize];
        let mut bytes = format!(
            "{letter}3 1 1 0\t# problem é\n {sizes}\n 0 0\n 0 0\n {nonlinear}\n 0 0 {arithmetic} 1\n \
            {discrete}\n {terms}\n 0 0\n {defined}\t# common exprs\n"
        )
        .into_bytes();
        // In the segments r and b, the digit that opens a record is a letter.
        let mut has_keys = false;
        for record in self.records.split(';').map(str::trim) {
            let is_segment = record.starts_with(char::is_alphabetic);
            let (key, fields) = record.split_at(usize::from(is_segment || has_keys));
            has_keys = matches!(key, "r" | "b") || (has_keys && !is_segment);
            bytes.extend(key.bytes());
            if form == Form::Text {
                let fields = if is_segment { fields.trim() } else { fields };
                bytes.extend(format!("{fields}\n").bytes());
                continue;
            }
            for field in fields.split_whitespace() {
                let (mut number, name) = match (field.parse::<i32>(), field.parse::<f64>()) {
                    (Ok(short), _) if key == "s" => ((short as i16).to_le_bytes().to_vec(), ""),
                    (Ok(integer), _) => (integer.to_le_bytes().to_vec(), ""),
                    (_, Ok(double)) => (double.to_le_bytes().to_vec(), ""),
                    _ => ((field.len() as i32).to_le_bytes().to_vec(), field),
                };
                if form == Form::Big {
                    number.reverse();
                }
                bytes.extend(number.into_iter().chain(name.bytes()));
            }
        }
        bytes
    }

    #[track_caller]
    fn models(&self) -> [Model; 3] {
        FORMS.map(|form| load(&self.bytes(form), "m").unwrap_or_else(|error| panic!("{error}")))
    }

    #[track_caller]
    fn assert_refused(&self, part: &str) {
        for form in FORMS {
            let error = load(&self.bytes(form), "m").unwrap_err();
            assert!(error.message().contains(part), "{form:?}: {error}");
        }
    }
}

/// Every kind of segment. With t = v0² + 3·v2 and u = t + 1, it maximises u + 2·v1 subject to
/// 1 ≤ t·v1 + v3 ≤ 9, v0 + v1 = 2.5, v2 - v3 ≤ 4, v3 ≥ -2, and v0 < 1.5 or v1 = 0.
fn sample() -> File {
    File::new(
        ["4 5 1 1 1 1", "2 2 2", "1 1 0 0 0", "8 1", "1 0 0 0 1"],
        "S 4 1 scale; 0 2.5; S 0 1 priority; 1 7; V 4 1 0; 2 3.; o 5; v 0; s 2; \
        C 0; o 2; v 4; v 1; C 1; n 0.; C 2; l 0; C 3; n 0.; C 4; o 43; n -1.; \
        L 0; o 20; o 22; v 0; n 1.5; o 24; v 1; n 0.; V 5 0 7; o 0; v 4; n 1.; O 0 1; v 5; \
        d 1; 0 1.; x 2; 0 0.5; 3 1.; r; 0 1. 9.; 4 2.5; 1 4.; 2 -2.; 3; \
        b; 0 -4. inf; 1 8.; 3; 0 -inf 5.5; k 3; 2; 4; 5; \
        J 0 3; 0 0.; 1 0.; 3 1.; J 1 2; 0 1.; 1 1.; J 2 2; 2 1.; 3 -1.; J 3 1; 3 1.; G 0 1; 1 2.",
    )
}

#[test]
fn every_segment_is_read_in_every_form() {
    for model in sample().models() {
        assert_eq!(model.language(), Language::Nl);
        assert_eq!(names(&model), ["v0", "v1", "v2", "v3"]);
        let sides = [
            (-4.0, f64::INFINITY),
            (f64::NEG_INFINITY, 8.0),
            (0.0, 1.0),
            (f64::NEG_INFINITY, 5.0),
        ];
        let domain = sides.map(|(lo, hi)| Interval::new(lo, hi));
        assert_eq!(model.problem().domain(), domain);
        let point = [1.0, 1.5, 1.0, 2.0];
        assert_near(&residuals(&model, &point)[..5], &[-7., -1., 0., -5., -4.]);
        assert!(admits(&model, &point) && admits(&model, &[2.5, 0.0, 0.0, 1.0]));
        assert!(!admits(&model, &[1.5, 1.0, 1.0, 2.0]));

        let objective = model.objective().unwrap();
        assert_eq!(objective.sense(), Sense::Maximize);
        let mut problem = model.problem().without_constraints();
        problem.require(objective.expr().equals(0.0));
        let mut evaluator = Evaluator::new(&problem);
        evaluator.evaluate(&point.map(Interval::point));
        assert_near(&[evaluator.residual(0)], &[8.0]);
    }
}

#[test]
fn integers_end_each_group_of_variables() {
    let integers = |nonlinear: &str, discrete: &str| -> String {
        let counts = ["12 0 0", nonlinear, discrete, "0 0", "0 0 0 0 0"];
        let [model, ..] = File::new(counts, &format!("b{}", "; 3".repeat(12))).models();
        let variables = model.problem().variables().iter();
        let letter = |is_integer| if is_integer { 'i' } else { '.' };
        variables.map(|v| letter(v.domain().is_integer())).collect()
    };
    assert_eq!(integers("5 8 2", "1 2 1 2 1"), ".i.ii..i.iii");
    assert_eq!(integers("5 2 2", "0 0 0 1 0"), "....i.......");
    assert_eq!(integers("0 3 0", "2 0 0 0 3"), "iii.......ii");
    let counts = ["2 0 0", "2 1 1", "0 0 0 0 1", "0 0", "0 0 0 0 0"];
    File::new(counts, "b; 3; 3").assert_refused("do not add up");
}

/// Writes a random expression, and gives its value by the definitions in the format's report.
/// NaN is undefined. Arguments are multiples of a half, so that ties occur and are exact.
fn random(rng: &mut fastrand::Rng, depth: u32, point: &[f64], out: &mut Vec<String>) -> f64 {
    const EXACT: &[u8] = &[
        0, 1, 2, 6, 11, 12, 13, 14, 15, 16, 20, 21, 22, 23, 24, 28, 29, 30, 34, 35, 54, 59, 64, 70,
        71, 72, 73,
    ];
    const ROUNDED: &[u8] = &[
        3, 4, 5, 5, 5, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 55,
    ];
    let half = |rng: &mut fastrand::Rng| f64::from(rng.i8(-4..=4)) / 2.0;
    if depth == 0 {
        let (index, number) = (rng.usize(..6), half(rng));
        out.push((point.get(index)).map_or(format!("n {number:?}"), |_| format!("v {index}")));
        return point.get(index).copied().unwrap_or(number);
    }
    let codes = if out.is_empty() && rng.bool() {
        ROUNDED
    } else {
        EXACT
    };
    let code = codes[rng.usize(..codes.len())];
    out.push(format!("o {code}"));
    if code == 64 {
        let ([s, t, u], at) = ([(); 3].map(|()| half(rng)), half(rng));
        out.push(format!(
            "3; n {s:?}; n {at:?}; n {t:?}; n {:?}; n {u:?}",
            at + 1.0
        ));
        let x = random(rng, 0, point, out);
        let slope = |y: f64| [s, t, u][usize::from(y > at) + usize::from(y > at + 1.0)];
        let steps = (0..(2.0 * x.abs()) as i32).map(|i| (f64::from(i) / 2.0 + 0.25) * x.signum());
        return steps.map(|y| slope(y) * 0.5 * x.signum()).sum();
    }
    let count = match code {
        11 | 12 | 54 | 70 | 71 => rng.usize(1..5),
        35 | 72 => 3,
        59 => 1,
        13..=16 | 34 | 37..=47 | 49..=53 => 1,
        _ => 2,
    };
    if matches!(code, 11 | 12 | 54 | 59 | 70 | 71) {
        out.push(count.to_string());
    }
    if code == 59 {
        out.push("o 34".into());
    }
    let mut operand = |_| {
        let depth = rng.u32(..depth);
        random(rng, depth, point, out)
    };
    let all: Vec<f64> = (0..count).map(&mut operand).collect();
    let (a, b) = (all[0], all[count - 1]);
    let value = match code {
        0 | 54 => all.iter().sum(),
        1 => a - b,
        2 => a * b,
        3 => a / b,
        4 => a % b,
        5 => a.powf(b),
        6 => (a - b).max(0.0),
        11 => all.iter().copied().fold(a, f64::min),
        12 => all.iter().copied().fold(a, f64::max),
        13 => a.floor(),
        14 => a.ceil(),
        15 => a.abs(),
        16 => -a,
        20 | 71 => all.iter().any(|&x| x != 0.0).into(),
        21 | 70 => all.iter().all(|&x| x != 0.0).into(),
        22 => (a < b).into(),
        23 => (a <= b).into(),
        24 => (a == b).into(),
        28 => (a >= b).into(),
        29 => (a > b).into(),
        30 => (a != b).into(),
        34 | 59 => (a == 0.0).into(),
        35 | 72 => all[1 + usize::from(a == 0.0)],
        37 => a.tanh(),
        38 => a.tan(),
        39 => a.sqrt(),
        40 => a.sinh(),
        41 => a.sin(),
        42 => a.log10(),
        43 => a.ln(),
        44 => a.exp(),
        45 => a.cosh(),
        46 => a.cos(),
        47 => a.atanh(),
        48 if (a, b) == (0.0, 0.0) => f64::NAN,
        48 => (a + 0.0).atan2(b),
        49 => a.atan(),
        50 => a.asinh(),
        51 => a.asin(),
        52 => a.acosh(),
        53 => a.acos(),
        55 => (a / b).trunc(),
        _ => ((a == 0.0) == (b == 0.0)).into(),
    };
    if value.is_finite() { value } else { f64::NAN }
}

#[test]
fn random_expressions_have_the_values_that_doubles_give() {
    let mut rng = fastrand::Rng::with_seed(14);
    let (rounds, mut tight) = (6000, 0);
    for round in 0..rounds {
        let point = [(); 3].map(|()| f64::from(rng.i8(-4..=4)) / 2.0);
        let mut records = Vec::new();
        let value = random(&mut rng, 3, &point, &mut records);
        let records = records.join("; ");
        let bytes = File::of_constraint(&records).bytes(FORMS[round % 3]);
        let mut evaluator = evaluated(&load(&bytes, "m").unwrap(), &point);
        let found = evaluator.residual(0);
        let slack = 1e-12 * (1.0 + value.abs());
        let is_enclosed = match value.is_nan() {
            true => found.is_empty() || evaluator.regularity(0) < Regularity::Defined,
            false => found.intersects(Interval::new(value - slack, value + slack)),
        };
        assert!(is_enclosed, "{records} at {point:?}: {found} for {value}");
        tight += usize::from(found.is_empty() || found.width() < slack);
    }
    // Rounding before a jump leaves both of its sides possible.
    assert!(tight > rounds * 9 / 10, "only {tight} were tight");
}

#[test]
fn only_the_chosen_branch_need_be_defined() {
    // if v0 > 0 and log(v0) >= 0 then sqrt(v0 - 1) else 0
    let records = "o 35; o 21; o 29; v 0; n 0.; o 28; o 43; v 0; n 0.; o 39; o 1; v 0; n 1.; n 0.";
    for model in File::of_constraint(records).models() {
        assert!(admits(&model, &[-1.0, 0.0, 0.0]) && admits(&model, &[0.5, 0.0, 0.0]));
        assert!(!admits(&model, &[2.0, 0.0, 0.0]));
    }
}

#[test]
fn decimals_are_exact_and_doubles_are_themselves() {
    let [text, binary, _] = File::of_constraint("o 1; o 2; n 0.1; n 30.; n 3.").models();
    assert!(proves(&text, &[0.0; 3]));
    assert!(!proves(&binary, &[0.0; 3]));
}

#[test]
fn a_complementary_body_is_zero_unless_its_variable_is_at_a_bound() {
    let counts = ["2 1 0", "0 0 0", "0 0 0 0 0", "1 0", "0 0 0 0 0"];
    let [model, ..] = File::new(counts, "C 0; n 0.; r; 5 3 1; b; 0 0. 2.; 3; J 0 1; 1 1.").models();
    for x in [0.0, 1.0, 2.0] {
        for body in [-1.0, 0.0, 1.0] {
            let holds = body == 0.0 || (x == 0.0 && body > 0.0) || (x == 2.0 && body < 0.0);
            assert_eq!(admits(&model, &[x, body]), holds, "{x}, {body}");
        }
    }
}

#[test]
fn bounds_that_cross_leave_no_solution() {
    let counts = ["1 0 0", "0 0 0", "0 0 0 0 0", "0 0", "0 0 0 0 0"];
    let [model, ..] = File::new(counts, "b; 0 2. 1.").models();
    assert!([1.0, 1.5, 2.0].iter().all(|&x| !admits(&model, &[x])));
}

#[test]
fn what_is_lacking_or_wrong_is_refused_by_name() {
    for (records, part) in [
        ("o 57; v 0; n 2.", "`round` (o57)"),
        ("o 74; 2; v 0; v 1", "`alldiff`"),
        ("o 99; v 0", "no operator o99"),
        ("n 0.; F 0 1 -1 gsl_sf_zeta", "function `gsl_sf_zeta`"),
        ("n 0.; S 0 1 sosno; 0 1", "special ordered sets"),
        ("v 3", "no variable 3"),
        ("n inf", "must be finite"),
        ("n 0.; C 0; n 1.", "given twice"),
        ("n 0.; V 1 0 0; n 1.", "declared twice"),
        ("o 11; 0", "at least one operand"),
    ] {
        File::of_constraint(records).assert_refused(part);
    }
    let mut circular = File::of_constraint("n 0.; V 3 0 0; v 3");
    circular.counts[4] = "1 0 0 0 0".into();
    circular.assert_refused("before its definition");

    let file = File::of_constraint("o 57; v 0; n 2.");
    let [text, binary, _] = FORMS.map(|form| load(&file.bytes(form), "m.nl").unwrap_err());
    assert_eq!(text.location().unwrap().line(), 12);
    assert!(binary.message().starts_with("at byte "));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for form in FORMS {
        let bytes = sample().bytes(form);
        for length in 0..bytes.len() {
            assert!(
                load(&bytes[..length], "m.nl").is_err(),
                "{form:?}, {length}"
            );
        }
    }
}

#[test]
fn the_limits_on_size_apply() {
    let kind = |file: File| load(&file.bytes(Form::Text), "m").map_err(|error| error.kind());
    for sizes in ["1000001 0 0", "1 2000000000 0"] {
        let mut file = File::of_constraint("n 0.");
        file.counts[0] = sizes.into();
        assert_eq!(kind(file).err(), Some(ErrorKind::Limit));
    }
    let deep = File::of_constraint(&format!("{}v 0", "o 41; ".repeat(200_000)));
    assert!(kind(deep).is_ok());
    // A defined variable of 10,000 terms, in each of 4,000 constraints.
    let uses: String = (0..4000).map(|row| format!("C {row}; v 1; ")).collect();
    let (terms, ranges) = ("v 0; ".repeat(10_000), "4 0.; ".repeat(4000));
    let shared = File::new(
        ["1 4000 0", "1 0 0", "0 0 0 0 0", "0 0", "0 1 0 0 0"],
        &format!("V 1 0 0; o 54; 10000; {terms}{uses}r; {ranges}b; 3"),
    );
    assert_eq!(kind(shared).err(), Some(ErrorKind::Limit));
}

#[test]
fn damaged_files_never_panic() {
    let rounds = std::env::var("BOXWOOD_FUZZ_ROUNDS").map_or(20_000, |n| n.parse().unwrap());
    let seeds = FORMS.map(|form| sample().bytes(form));
    let extras = "2147483647 -1 1e400 1e-999999999999 nan inf o64\n2\n o35\n o5\n v5\n # \r é";
    let extras: Vec<&str> = extras.split(' ').collect();
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(5), 0);
    for round in 0..rounds {
        let mut bytes = seeds[round % 3].clone();
        for _ in 0..rng.usize(1..=3) {
            let at = rng.usize(..bytes.len());
            match rng.u8(..5) {
                0 => drop(bytes.remove(at)),
                1 => bytes[at] = rng.u8(..),
                2 => bytes[at] = rng.u8(b'0'..=b'9'),
                3 => bytes[at] = bytes[rng.usize(..bytes.len())],
                _ => drop(bytes.splice(at..=at, extras[rng.usize(..extras.len())].bytes())),
            }
        }
        let outcome = std::panic::catch_unwind(|| match load(&bytes, "m.nl") {
            Ok(model) => model.problem().validate().map(|()| 1).unwrap(),
            Err(error) => {
                assert!(error.to_string().starts_with("m.nl"));
                0
            }
        });
        accepted += outcome.unwrap_or_else(|_| panic!("{}", bytes.escape_ascii()));
    }
    assert!(accepted > rounds / 50, "only {accepted} were valid");
}

#[test]
fn names_come_from_the_col_file_if_it_fits() {
    let path = format!("{}/{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let (nl, col) = (format!("{path}.nl"), format!("{path}.col"));
    fs::write(&nl, File::of_constraint("v 0").bytes(Form::Little)).unwrap();
    for (lines, expected, warnings) in [
        ("x[1]\r\nx['a b']\r\ny\r\n", ["x[1]", "x['a b']", "y"], 0),
        ("x\ny\n", ["v0", "v1", "v2"], 1),
        ("x\ny\nx\n", ["v0", "v1", "v2"], 1),
    ] {
        fs::write(&col, lines).unwrap();
        let model = open(&nl).unwrap();
        assert_eq!(names(&model), expected);
        assert_eq!(model.warnings().len(), warnings);
    }
    [nl, col]
        .iter()
        .for_each(|file| fs::remove_file(file).unwrap());
}

#[test]
fn an_answer_repeats_the_options_and_their_tolerance() {
    let text = String::from_utf8(File::of_constraint("v 0").bytes(Form::Text)).unwrap();
    let model = crate::model(&text.replace("g3 1 1 0", "g3 1 3 0 0.001"));
    assert_eq!(
        Sol::new(&model, 400, "One\n\ntwo")
            .best_bound(-2.0)
            .to_string(),
        "One\ntwo\n\nOptions\n5\n1\n3\n0\n1\n0\n3\n0\n0.001\nobjno 0 400\n\
        suffix 6 1 10 0 0\nbestbound\n0 -2.0\n"
    );
}
