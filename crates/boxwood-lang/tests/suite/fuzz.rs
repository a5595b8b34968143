//! Damaged models give a problem or an error, never a panic. `BOXWOOD_FUZZ_ROUNDS` makes a longer run.

use boxwood_lang::{load, parse_inline};

const SEEDS: [&str; 5] = [
    "Constants n = 2; c[2][2] = ((1, 2); (3, [4, 5])); *e in <0.1, 1e-3>; t[2][1][2] = 1;
     Variables x[n] in [-pi, oo], y; /* note */ m[2][2] in c;
     function f(a[2], b) s = a'*a; return diff(s*b, a, b); end
     Minimize y;
     Constraints for i=1:n; u = sum(j=1:i, c(i,j)*x[j-1]); u <= y²; end; integer(y); // note
     f(x, y)(1:2) = m(:,1)'; (chi(y, ln(-y), #3ff0000000000000) > 3^-2*trace(t(1)'*t(2))); x in [0, 1]; end",
    "Variables x, y; Constraints max(x, y, 1)/atan2(x, -y) = sqrt(|x|)^0.5 - 2^x^y; (x; y) >= 0; end",
    "Constants g = 9.81; Functions f(a, b) = a*g + pow(b, 2); # note
     Variables x real in [-PI, +inf] tol(0.1, 1e-3), n integer in {1, [2, 3]}, b binary, r in {0.5, 1.5} tol 1e-2A;
     Aliases s = |x| + n; Objectives MIN s;
     Constraints b == 1 -> f(x, s) in [0, 2], table({x, n}, {1, 1, 1.5, 2}),
     piecewise(x, {[0, 1]: log(x) == r, [1, 2]: n >= 2 -> r < 1});",
    "Variables x in {1, 2, PI}, y in [0, 1]; Constraints table({x, y}, {1, 0, 1e400, [0, 1]}) -> y == 0;",
    "Branch precision = 0.1, number = 2; Consistency strong = 3B; Constants k = [1..2]; % note
     Variables int $n[1..2] in ]0, succ 3[, x in [-@pi, +oo[; Constraints _c: x^(1/3) = k*n[2], x in k;",
];

const EXTRAS: &str = "0 -1 0.5 1e400 1e-400 2147483647 -2147483648 1e18 1e999999999999 oo - ' : :: ( ) [ ] { } , ; | < > = ^ \
    end for return sum diff in inf mid [0,oo] (1;2) (1,2) () # /* // \r \u{feff} − ⁻ ² π ∞ é \u{301} \0";

/// Cuts text into words, numbers and single symbols.
fn pieces(text: &str) -> Vec<&[u8]> {
    let word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || *byte == b'.';
    text.as_bytes()
        .chunk_by(|a, b| (word(a) && word(b)) || *b == b' ')
        .collect()
}

#[test]
fn damaged_models_never_panic() {
    let rounds = std::env::var("BOXWOOD_FUZZ_ROUNDS").map_or(20_000, |n| n.parse().unwrap());
    let seeds = SEEDS.map(pieces);
    let extras: Vec<&[u8]> = EXTRAS.split(' ').map(str::as_bytes).collect();
    SEEDS.iter().for_each(|seed| drop(crate::model(seed)));
    let mut rng = fastrand::Rng::with_seed(4);
    let mut accepted = 0;
    for _ in 0..rounds {
        let seed = &seeds[rng.usize(..seeds.len())];
        let mut tokens = seed.clone();
        for _ in 0..rng.usize(1..=3) {
            let at = rng.usize(..tokens.len());
            let pool = if rng.bool() { seed } else { &extras };
            let other = pool[rng.usize(..pool.len())];
            match rng.u8(..4) {
                0 => drop(tokens.remove(at)),
                1 => tokens.insert(at, other),
                _ => tokens[at] = other,
            }
        }
        let mut bytes = tokens.concat();
        match (rng.u8(..20), rng.usize(..bytes.len())) {
            (0, at) => bytes.truncate(at),
            (1, at) => bytes[at] = rng.u8(..),
            _ => {}
        }
        let name = ["m", "m", "m", "m.mbx", "m.rp"][rng.usize(..5)];
        let outcome = std::panic::catch_unwind(|| match load(&bytes, name) {
            Ok(model) => {
                model.problem().validate().unwrap();
                model
                    .warnings()
                    .iter()
                    .all(|warning| warning.to_string().starts_with(name))
            }
            Err(error) => {
                assert!(error.to_string().starts_with(name));
                false
            }
        });
        accepted +=
            usize::from(outcome.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&bytes))));
    }
    assert!(accepted > rounds / 50, "only {accepted} were valid");
}

#[test]
fn damaged_bare_constraints_never_panic() {
    let seed = pieces(
        "x^2 + sum(i=1:2, y^i) = 1\n y >= diff(sqrt(x*y), x); x in [-2, 2]; integer(n); xy < 1,000",
    );
    let extras: Vec<&[u8]> = EXTRAS.split(' ').map(str::as_bytes).collect();
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..3000 {
        let mut tokens = seed[..rng.usize(1..=seed.len())].to_vec();
        let (at, pool) = (
            rng.usize(..tokens.len()),
            if rng.bool() { &seed } else { &extras },
        );
        tokens[at] = pool[rng.usize(..pool.len())];
        match parse_inline(&String::from_utf8_lossy(&tokens.concat())) {
            Ok(model) => model.problem().validate().unwrap(),
            Err(error) => assert!(error.to_string().contains(error.message())),
        }
    }
}
