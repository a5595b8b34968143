//! Names and numbers as a paper prints them.

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

/// `theta1`, `theta_1`, `theta(1)` and `theta[1]` become `θ₁`. A longer word stays as it is.
pub(crate) fn variable(name: &str) -> String {
    let stem_end = name.find(|c: char| !c.is_alphabetic() || c.is_numeric());
    let (stem, index) = name.split_at(stem_end.unwrap_or(name.len()));
    let mut greek = GREEK.split(' ').skip_while(|&word| word != stem);
    let letter = greek.nth(1).filter(|_| stem.is_ascii());
    let letter = letter.unwrap_or(stem);
    let digits = index
        .trim_start_matches(['_', '(', '['])
        .trim_end_matches([')', ']']);
    let is_number = !digits.is_empty()
        && digits
            .chars()
            .all(|c| c.is_ascii_digit() || ('₀'..='₉').contains(&c));
    if letter.chars().count() == 1 && (index.is_empty() || is_number) {
        format!("{letter}{}", in_script(digits, "₀₁₂₃₄₅₆₇₈₉₋"))
    } else {
        name.to_owned()
    }
}

/// The text with its digits and minus signs taken from `script`.
fn in_script(text: &str, script: &str) -> String {
    let convert = |c| script.chars().nth("0123456789-".find(c)?);
    text.chars().map(|c| convert(c).unwrap_or(c)).collect()
}

/// `−0.50`.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    format!("{value:.decimals$}").replace('-', "−")
}

/// `−2.5×10⁸`.
pub(crate) fn scientific(value: f64) -> String {
    let text = format!("{value:e}");
    match text.split_once('e') {
        Some((digits, power)) if value != 0.0 => {
            format!(
                "{}×10{}",
                digits.replace('-', "−"),
                in_script(power, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
            )
        }
        _ => "0".to_owned(),
    }
}

/// `1 solution`, `2,500 inner boxes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('x') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(number))
}

fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_greek_letters_and_subscripts() {
        for name in [
            "theta1", "theta_1", "theta(1)", "theta[1]", "θ1", "θ₁", "theta₁",
        ] {
            assert_eq!(variable(name), "θ₁");
        }
        assert_eq!(variable("Omega"), "Ω");
        assert_eq!(variable("x12"), "x₁₂");
        for name in [
            "x", "β", "β_", "k_on", "speed2", "x(1,2)", "x[1][2]", "_1", "thetas", "",
        ] {
            assert_eq!(variable(name), name);
        }
    }
}
