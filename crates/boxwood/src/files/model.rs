//! Telling a model, which no output may replace, from other files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use boxwood_lang::limits::FILE_SIZE;

/// How JSON, CSV, SVG, PNG and PDF outputs begin, and no model does.
const OUTPUTS: [&[u8]; 5] = [b"{", b"kind,", b"<", b"\x89PNG", b"%PDF-"];

/// Whether the file exists and is a model, even a faulty one, by its name or by its content.
pub(super) fn is_model(path: &Path) -> bool {
    let mut bytes = Vec::new();
    if let Ok(file) = File::open(path) {
        let _ = (&file).take(8).read_to_end(&mut bytes);
        if OUTPUTS.iter().any(|start| bytes.starts_with(start)) {
            return false;
        }
        let _ = (&file).take(FILE_SIZE as u64).read_to_end(&mut bytes);
    }
    let is_named_so = path.extension().is_some_and(|extension| {
        let mut known = ["mbx", "bch", "rp", "nl"].into_iter();
        known.any(|known| extension.eq_ignore_ascii_case(known))
    });
    (is_named_so && path.exists()) || has_sections(&bytes) || boxwood_lang::load(&bytes, "").is_ok()
}

fn has_sections(bytes: &[u8]) -> bool {
    // Without its zero bytes, ASCII is the same in every encoding that a model may have.
    let text: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    let has = |keyword: &str| {
        let mut words = text.split(|byte| !byte.is_ascii_alphanumeric());
        words.any(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
    };
    has("variables")
        && ["constraints", "minimize", "objectives"]
            .into_iter()
            .any(has)
}
