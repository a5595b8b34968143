//! Guesses at what a faulty model meant.
//!
//! People paste a hint without checking it. So none names a function, a number or a variable that
//! merely looks like the one that was written: `log10` is not `log`, and `x3` is not `x1`.

use crate::Language;
use crate::builtin::{Builtin, FUNCTIONS};
use crate::fault::{Fault, quote};

/// Comparing names takes quadratic time in their lengths, and there may be very many.
const LONGEST: usize = 64;
const MOST: usize = 20_000;

pub(crate) const EULER: &str = "for a power of Euler's number, write `exp(x)`";

/// Other names for the very same functions.
const SYNONYMS: [(&str, &str); 21] = [
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctg", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("arsinh", "asinh"),
    ("arcosh", "acosh"),
    ("artanh", "atanh"),
    ("tg", "tan"),
    ("ctg", "cot"),
    ("cotan", "cot"),
    ("cosec", "csc"),
    ("fabs", "abs"),
    ("signum", "sign"),
    ("ceiling", "ceil"),
    ("power", "pow"),
    ("square", "sqr"),
    ("gammaln", "lgamma"),
];

fn did_you_mean(name: &str) -> String {
    format!("did you mean {}?", quote(name))
}

/// Adds to a fault the keyword that `word` is most likely a misspelling of.
pub(crate) fn suggest_keyword(fault: Fault, word: &str, language: Language) -> Fault {
    let (lower, length) = (word.to_lowercase(), word.chars().count());
    let slack = length.div_ceil(3).min(length.saturating_sub(1));
    let nearest = language
        .keywords()
        .iter()
        .filter(|_| length <= LONGEST)
        .map(|keyword| (strsim::osa_distance(&lower, keyword), keyword))
        .filter(|&(distance, _)| distance <= slack)
        .min_by_key(|&(distance, _)| distance);
    fault.hint_if(nearest.map(|(_, keyword)| did_you_mean(keyword)))
}

/// For an unknown name before a parenthesis. `own` has the model's own names.
pub(crate) fn for_function<'a>(word: &str, own: impl Iterator<Item = &'a str>) -> String {
    let predefined = || FUNCTIONS.iter().map(|&(name, _)| name);
    let synonym = SYNONYMS
        .iter()
        .find(|(other, name)| other.eq_ignore_ascii_case(word) && Builtin::named(name).is_some());
    let known = predefined()
        .chain(["sum", "integer"])
        .map(|name| name as &str);
    synonym
        .map(|&(_, name)| name)
        .or_else(|| only_slip(word, known.chain(own), Slip::OfTheFingers))
        .map_or_else(
            || {
                format!(
                    "the predefined functions are {}",
                    predefined().collect::<Vec<_>>().join(" ")
                )
            },
            did_you_mean,
        )
}

/// For any other unknown name: the declared one that it misspells.
pub(crate) fn for_value<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    only_slip(word, names, Slip::AnyLetter).map(did_you_mean)
}

/// `x*y` for `xy`, if the word is a row of values' names. `tight` is whether `/` or `^` precedes it.
pub(crate) fn for_product(
    word: &str,
    tight: bool,
    is_value: impl Fn(&str) -> bool,
) -> Option<String> {
    let product = factors(word, is_value)?.join("*");
    let product = if tight {
        format!("({product})")
    } else {
        product
    };
    Some(format!("if this is a product, write {}", quote(&product)))
}

/// Two or more names that make up the word, if it can be cut into names in just one way.
pub(crate) fn factors(word: &str, is_value: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    if word.len() > LONGEST {
        return None;
    }
    // For each position: in how many ways the rest can be cut, and where its first name ends.
    let mut cuts = vec![(0u8, 0); word.len() + 1];
    cuts[word.len()].0 = 1;
    for start in (0..word.len()).rev() {
        for end in start + 1..=word.len() {
            if cuts[end].0 > 0
                && end - start < word.len()
                && word.get(start..end).is_some_and(&is_value)
            {
                cuts[start] = (cuts[start].0.saturating_add(cuts[end].0), end);
            }
        }
    }
    let next = |&start: &usize| (start < word.len()).then(|| cuts[start].1);
    let ends: Vec<usize> = std::iter::successors((cuts[0].0 == 1).then_some(0), next).collect();
    (ends.len() > 2).then(|| {
        ends.windows(2)
            .map(|pair| &word[pair[0]..pair[1]])
            .collect()
    })
}

/// For a word or symbol of logic between two constraints.
pub(crate) fn for_connective(word: &str, language: Language) -> Option<&'static str> {
    Some(match (word.to_ascii_lowercase().as_str(), language) {
        ("and" | "&" | "∧", Language::Minibex) => {
            "there is no `and`: all constraints must hold, so separate them by `;`"
        }
        ("and" | "&" | "∧", Language::RealPaver) => {
            "there is no `and`: separate constraints by `,`, each with its own guard, and join two guards as `a -> b -> c`"
        }
        ("and" | "&" | "∧", Language::RealPaver04) => {
            "there is no `and`: all constraints must hold, so separate them by `,`"
        }
        ("or" | "∨", _) => {
            "there is no `or`: where both `f` and `g` are defined, `f*g = 0` says that one is zero, and `min(f, g) <= 0` that one is at most zero"
        }
        _ => return None,
    })
}

/// For digits around a comma, which may have been meant as one number.
pub(crate) fn for_comma(number: &str, after_comma: bool) -> String {
    let (whole, rest) = number.split_once(',').unwrap_or_default();
    let grouped = whole != "0" && rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if grouped || after_comma || number.contains('.') {
        return "a number holds no comma: write thousands with no separator, and decimals after a point".into();
    }
    let point = quote(&number.replace(',', "."));
    format!("if {} has a decimal comma, write {point}", quote(number))
}

#[derive(Clone, Copy, PartialEq)]
enum Slip {
    /// The wrong case, two letters swapped, or one doubled or not doubled.
    OfTheFingers,
    /// Also one wrong, missing or extra letter inside a long name.
    AnyLetter,
}

fn only_slip<'a>(word: &str, names: impl Iterator<Item = &'a str>, slip: Slip) -> Option<&'a str> {
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<_>>();
    let written = (word.len() <= LONGEST).then(|| letters(word))?;
    let mut found = names
        .filter(|name| name.len().abs_diff(word.len()) <= 4)
        .take(MOST)
        .filter(|name| is_slip(&written, &letters(name), slip));
    found
        .next()
        .filter(|&first| found.all(|other| other == first))
}

/// Digits, and letters at either end, tell the members of a family apart: `v_x`, `v_y`, `dv_x`.
fn is_slip(a: &[char], b: &[char], slip: Slip) -> bool {
    let head = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let rests = a[head..].iter().rev().zip(b[head..].iter().rev());
    let tail = rests.take_while(|(a, b)| a == b).count();
    let (x, y) = (&a[head..a.len() - tail], &b[head..b.len() - tail]);
    let length = a.len().max(b.len());
    let inside = head > 0 && tail > 0;
    x.iter().chain(y).all(|c| !c.is_numeric())
        && match (x, y) {
            ([], []) => true,
            ([p, q], [r, s]) => (p, q) == (s, r) && length > 2,
            ([extra], []) | ([], [extra]) if inside && *extra == a[head - 1] => head > 1,
            ([_], [] | [_]) | ([], [_]) => slip == Slip::AnyLetter && inside && length > 4,
            _ => false,
        }
}
