//! The options that a modelling system passes, as `keyword=value`.

use std::time::Duration;

use boxwood::Accuracy;

use crate::args::duration;
use crate::failure::Failure;
use crate::optimize::{finite, share};

const KEYWORDS: &str = "timeout, threads, max_boxes, rel_gap, abs_gap and equation_tolerance";
const QUOTES: [char; 2] = ['"', '\''];

#[derive(Debug, Default, PartialEq)]
pub(super) struct Keywords {
    pub(super) timeout: Option<Duration>,
    pub(super) threads: usize,
    pub(super) max_boxes: Option<usize>,
    pub(super) accuracy: Accuracy,
}

impl Keywords {
    /// Reads `keyword=value` or `keyword value` any number of times. The last one counts.
    pub(super) fn parse(environment: &str, arguments: &[String]) -> Result<Self, Failure> {
        let mut keywords = Self::default();
        // An argument's value may hold spaces without quotes.
        let pieces = arguments.iter().flat_map(|word| word.splitn(2, '='));
        let pieces = pieces.map(|piece| piece.trim_matches(QUOTES));
        let mut words = words(environment).chain(pieces.filter(|piece| !piece.is_empty()));
        while let Some(keyword) = words.next() {
            let value = words.next().unwrap_or_default();
            (keywords.set(keyword, value))
                .map_err(|cause| Failure::Usage(format!("{keyword}={value}: {cause}")))?;
        }
        Ok(keywords)
    }

    fn set(&mut self, keyword: &str, value: &str) -> Result<(), String> {
        let count = || value.parse().map_err(|_| "expected a whole number");
        let accuracy = self.accuracy;
        match keyword.to_ascii_lowercase().replace('-', "_").as_str() {
            "timeout" => self.timeout = Some(duration(value)?),
            "threads" => self.threads = count()?,
            "max_boxes" if count()? == 0 => return Err("it must be at least 1".into()),
            "max_boxes" => self.max_boxes = Some(count()?),
            "rel_gap" => self.accuracy = accuracy.with_rel_gap(share(value)?),
            "abs_gap" => self.accuracy = accuracy.with_abs_gap(finite(value)?),
            "equation_tolerance" => {
                self.accuracy = accuracy.with_equation_tolerance(finite(value)?);
            }
            _ => return Err(format!("no such keyword; there are {KEYWORDS}")),
        }
        Ok(())
    }
}

/// The pieces between spaces and equals signs. Quotes hold one together.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(QUOTES).enumerate();
    let words = parts.flat_map(|(position, part)| {
        let is_quoted = position % 2 == 1;
        part.split(move |c: char| !is_quoted && (c == '=' || c.is_whitespace()))
    });
    words.filter(|word| !word.is_empty())
}

#[test]
fn keywords_are_read_as_ampl_pyomo_and_jump_write_them() {
    let expected = Keywords {
        timeout: Some(Duration::from_secs(300)),
        threads: 2,
        max_boxes: None,
        accuracy: Accuracy::new().with_rel_gap(0.01),
    };
    for text in [
        "timeout=300 threads=2 rel_gap=0.01",
        "timeout 5m\nthreads = 2 rel-gap=1.0e-2",
        "threads=1 timeout=\"5 m\" rel_gap='0.01' threads=2",
    ] {
        assert_eq!(Keywords::parse(text, &[]).unwrap(), expected, "{text}");
    }
    let arguments = ["timeout=5 m", "rel_gap=\"0.01\"", "threads", "2"].map(String::from);
    assert_eq!(Keywords::parse("threads=1", &arguments).unwrap(), expected);
    for text in ["timeout", "threads=-1", "rel_gap=1", "max_boxes=0", "tol=1"] {
        assert!(Keywords::parse(text, &[]).is_err(), "{text}");
    }
}
