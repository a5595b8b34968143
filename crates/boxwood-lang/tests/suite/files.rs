//! A model reads the same however it was typed and saved.

use std::io::ErrorKind::NotFound;

use boxwood_interval::Interval;
use boxwood_lang::{ErrorKind, Language, Model, load, open, read};

use crate::{model, names, residuals};

const MINIBEX: &str = "// é\nConstants\n c = 1e-2;\nVariables\n x in [-pi, oo];\n y[2];\nConstraints\n sin(x) - 2*c <= y'*y/3; // é\n x^2 >= -1;\nend\n";
const REALPAVER: &str = "# é\nVariables\n x in [-PI, +inf], # é\n y integer in [0, 3],\n z binary;\nConstraints\n x >= 0 -> sin(x) - 2*y <= z/3;\n";

fn meaning(model: &Model) -> (Language, Vec<Interval>, Vec<Interval>) {
    (
        model.language(),
        model.problem().domain(),
        residuals(model, &[0.5, 2.0, 1.0]),
    )
}

#[test]
fn encodings_line_endings_and_typography_change_nothing() {
    for clean in [MINIBEX, REALPAVER] {
        let marked = format!("\u{feff}{clean}");
        let mut variants = vec![
            marked.clone().into_bytes(),
            format!("{clean}\u{1a}").into_bytes(),
        ];
        for text in [clean, &marked] {
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            variants.push(
                text.chars()
                    .flat_map(|c| u32::from(c).to_le_bytes())
                    .collect(),
            );
            variants.push(
                text.chars()
                    .flat_map(|c| u32::from(c).to_be_bytes())
                    .collect(),
            );
        }
        variants.push(
            clean
                .replace(' ', "\u{a0}")
                .chars()
                .map(|c| c as u8)
                .collect(),
        );
        variants.extend([clean.to_uppercase(), clean.to_lowercase()].map(String::into_bytes));
        for (plain, typed) in [
            ("\n", "\r\n"),
            ("\n", "\r"),
            ("\n", "\u{2028}"),
            (" ", "\u{a0}"),
            (" ", "\t\u{200b}"),
            ("-", "−"),
            ("-", "–"),
            ("<=", "≤"),
            (">=", "≥"),
            ("pi", "π"),
            ("PI", "π"),
            ("oo", "∞"),
            (" in ", " ∈ "),
            ("*", "×"),
            ("*", "·"),
            ("'", "’"),
            ("^2", "²"),
            ("->", "→"),
            ("x", "θ"),
            ("x", "été₁"),
            ("(", "（"),
            ("3", "３"),
        ] {
            variants.push(clean.replace(plain, typed).into_bytes());
        }
        for bytes in variants {
            let found = read(&bytes[..], "-").unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(
                meaning(&found),
                meaning(&model(clean)),
                "{}",
                String::from_utf8_lossy(&bytes)
            );
            assert_eq!(found.warnings(), []);
        }
    }
}

#[test]
fn a_guessed_code_page_is_reported_where_it_matters() {
    let found = load(
        b"Variables d\xe9bit; Constraints d\xe9bit = \x961; end",
        "m",
    )
    .unwrap();
    assert_eq!(names(&found), ["débit"]);
    assert!(residuals(&found, &[-1.0])[0].contains(0.0));
    assert!(found.warnings()[0].message().contains("Windows-1252"));
    let greek_pi = load(b"Variables x; Constraints x = \xf0; end", "m").unwrap_err();
    assert!(greek_pi.to_string().contains("save it as UTF-8"));
}

#[test]
fn lines_are_counted_under_any_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = "\u{feff}Variables θ;\n\nConstraints\n θ = ?;".replace('\n', ending);
        let error = load(text.as_bytes(), "m.mbx").unwrap_err();
        assert!(error.to_string().starts_with("m.mbx:4:6: "), "{error}");
    }
}

#[test]
fn the_extension_decides_and_then_the_content() {
    let misnamed = load(MINIBEX.as_bytes(), "model.RP").unwrap_err();
    assert!(
        misnamed.to_string().contains("valid Minibex model"),
        "{misnamed}"
    );
    for (text, language) in [
        (
            "Variables x in [0, 1]; Constraints x <= 1;",
            Language::RealPaver,
        ),
        (
            "Variables x in [0, 1]; Constraints x <= 1; end",
            Language::Minibex,
        ),
        (
            "Variables x in [0, 1]; Constraints x <= 1 end;",
            Language::Minibex,
        ),
        (
            "Variables end in [0, 1]; Constraints 0 <= end;",
            Language::RealPaver,
        ),
        ("Variables x; Minimize x;", Language::Minibex),
        (
            "/* # */ Variables x; Constraints x == #0; end",
            Language::Minibex,
        ),
        (
            "#1 // end\nVariables x binary; Objectives MIN x;",
            Language::RealPaver,
        ),
    ] {
        assert_eq!(
            load(text.as_bytes(), "model.txt").unwrap().language(),
            language,
            "{text}"
        );
    }
}

#[test]
fn what_is_not_text_is_refused() {
    for bytes in [
        &b"PK\x03\x04\x14\0\0\0x"[..],
        b"\xff\xfeV\0a",
        b"\xff\xfe\0\xd8V\0",
    ] {
        assert_eq!(load(bytes, "m").unwrap_err().kind(), ErrorKind::Encoding);
    }
    let missing = open("no such model.mbx").unwrap_err();
    assert_eq!(
        (missing.kind(), missing.file()),
        (ErrorKind::Io(NotFound), Some("no such model.mbx"))
    );
}

#[test]
fn a_raised_dot_between_digits_draws_a_warning() {
    let read = |number: &str| model(&format!("Variables x; Constraints x = {number}; end"));
    assert!(
        read("1·5").warnings()[0]
            .to_string()
            .contains("write `1.5`")
    );
    for product in ["2·x", "2 · 3", "1.5·2", "2·10^3", "2·10⁻³"] {
        assert!(read(product).warnings().is_empty(), "{product}");
    }
}
