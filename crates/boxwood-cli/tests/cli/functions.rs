//! Equations in the handbook functions are solved, and the solutions verified.

use crate::*;

#[test]
fn roots_are_proved_to_nine_digits_and_verified() {
    for (domain, equation, roots) in ROOTS {
        let folder = Folder::with(format!(
            "Variables x in {domain}; Constraints {equation}; end"
        ));
        let result = folder.solve("--threads 1");
        let solutions = of_kind(&result, "solution");
        assert_eq!(solutions.len(), roots.len(), "{equation}");
        for (solution, root) in solutions.into_iter().zip(*roots) {
            let tolerance = if *root == 0.0 {
                1e-15
            } else {
                1e-9 * root.abs()
            };
            let errors = side(solution, 0).map(|bound| (bound - root).abs());
            assert!(
                errors.iter().all(|&error| error <= tolerance),
                "{equation}: {solution}"
            );
        }
        folder.expect(0, "verify m r");
    }
}

const ROOTS: &[(&str, &str, &[f64])] = &[
    ("[0, 1]", "-log10(x) = 4.75", &[1.77827941004e-05]),
    ("[-9, 9]", "log2(x) = x - 1.5", &[0.5, 3.15986117792]),
    ("[-99, 99]", "cbrt(x) = -2.4", &[-13.824]),
    ("[0.1, 3]", "x*cot(x) = -1", &[2.02875783811]),
    (
        "[0.1, 1.5]",
        "sec(x) + csc(x) = 4",
        &[0.347501799142, 1.22329452765],
    ),
    ("[-oo, oo]", "erf(x) = 0.95", &[1.38590382435]),
    ("[-oo, oo]", "erfc(x) = 1e-100", &[15.0655747026]),
    (
        "[-2, 9]",
        "gamma(x) = 3",
        &[
            -1.78118797146,
            -1.33980199358,
            0.299197622817,
            3.40586998631,
        ],
    ),
    (
        "[-3, -2]",
        "lgamma(x) = 0",
        &[-2.74768264673, -2.45702473822],
    ),
    ("[0, 9]", "diff(gamma(x), x) = 0", &[1.46163214497]),
    ("[0, 9]", "trigamma(x) = 2", &[0.876664077464]),
    (
        "[-5, 5]",
        "besselj(1, x) = 0",
        &[-3.83170597021, 0.0, 3.83170597021],
    ),
    (
        "[1, 13]",
        "besselj(5, x) = 0",
        &[8.77148381596, 12.3386041975],
    ),
    (
        "[0, 9]",
        "bessely(3, x) = 0",
        &[4.52702466115, 8.09755376286],
    ),
    (
        "[0.5, 7]",
        "besselj(0, x)*bessely(0, 2*x) = besselj(0, 2*x)*bessely(0, x)",
        &[3.1230309196, 6.27343571399],
    ),
];
