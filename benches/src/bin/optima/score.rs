//! How Boxwood fares beside one peer.

use crate::answer::Answer;

#[derive(Default)]
pub(crate) struct Score {
    peer: &'static str,
    /// The peer's seconds and ours, where both finish.
    times: Vec<[f64; 2]>,
    slower: Vec<String>,
    only_ours: usize,
    only_theirs: Vec<String>,
    apart: Vec<String>,
}

impl Score {
    pub(crate) fn new(peer: &'static str) -> Self {
        Self {
            peer,
            ..Self::default()
        }
    }

    /// Counts one model. Returns a note if the two enclosures do not meet.
    pub(crate) fn record(&mut self, model: &str, ours: &Answer, theirs: &Answer) -> Option<String> {
        match (theirs.seconds, ours.seconds) {
            (Some(theirs), Some(ours)) => {
                self.times.push([theirs, ours]);
                self.slower
                    .extend((ours > theirs).then(|| model.to_owned()));
            }
            (Some(_), None) => self.only_theirs.push(model.to_owned()),
            (None, Some(_)) => self.only_ours += 1,
            (None, None) => {}
        }
        let (ours, theirs) = ours.bounds.zip(theirs.bounds)?;
        let distance = ours[0].max(theirs[0]) - ours[1].min(theirs[1]);
        (distance > 0.0).then(|| {
            self.apart.push(model.to_owned());
            format!(
                "APART by {distance:.1e}: {ours:?}, but {} has {theirs:?}",
                self.peer
            )
        })
    }

    pub(crate) fn summary(&self, measurable: f64) -> String {
        let names = |models: &[String]| match models.len() {
            0 => "none".to_owned(),
            count => format!("{count} ({})", models.join(", ")),
        };
        let peer = self.peer;
        [
            format!("Beside {peer}:\n"),
            format!("- Both finish: {}", self.ratios(0.0)),
            format!(
                "- Those on which {peer} needs at least {measurable} s: {}",
                self.ratios(measurable)
            ),
            format!("- Boxwood is slower: {}", names(&self.slower)),
            format!("- Only Boxwood finishes: {}", self.only_ours),
            format!("- Only {peer} finishes: {}", names(&self.only_theirs)),
            format!("- The enclosures do not meet: {}", names(&self.apart)),
        ]
        .join("\n")
    }

    /// Of the models on which the peer needs at least this long.
    fn ratios(&self, seconds: f64) -> String {
        let times = self.times.iter().filter(|[theirs, _]| *theirs >= seconds);
        let ratios: Vec<f64> = times.map(|[theirs, ours]| theirs / ours).collect();
        let Some(least) = ratios.iter().copied().reduce(f64::min) else {
            return "none".to_owned();
        };
        let count = ratios.len();
        let mean = (ratios.into_iter().map(f64::ln).sum::<f64>() / count as f64).exp();
        format!(
            "{count}. The geometric mean of the ratio is {mean:.2}, and the least is {least:.2}."
        )
    }
}

#[test]
fn only_enclosures_that_do_not_meet_are_flagged() {
    const INF: f64 = f64::INFINITY;
    let answer = |seconds, bounds| Answer {
        seconds,
        bounds: Some(bounds),
        splits: None,
    };
    let mut score = Score::new("Peer");
    score.record(
        "touch",
        &answer(Some(1.0), [0.0, 1.0]),
        &answer(Some(8.0), [1.0, 2.0]),
    );
    score.record(
        "empty",
        &answer(Some(0.02), [INF; 2]),
        &answer(Some(0.01), [INF; 2]),
    );
    score.record(
        "below",
        &answer(None, [1.5, INF]),
        &answer(Some(1.0), [0.0, 1.0]),
    );
    score.record(
        "above",
        &answer(Some(1.0), [0.0, 1.0]),
        &answer(None, [INF; 2]),
    );
    assert_eq!(score.apart, ["below", "above"]);
    assert_eq!(
        (&score.slower[..], &score.only_theirs[..]),
        (&["empty".into()][..], &["below".into()][..])
    );
    assert!(score.ratios(0.0).contains("is 2.00, and the least is 0.50"));
    assert!(score.ratios(0.1).starts_with("1. "));
}
