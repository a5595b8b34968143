//! The report for people: the boxes first, and last, where the eye rests, what was proved.

use std::io::{self, Write};

use boxwood::result::{Outcome, hull, solution_volume};
use boxwood::{Interval, Kind, Quantifiers, Reason, Status};

use crate::listing::{LISTED_OTHERS, Listing, footer, heading};
use crate::text::{count, printable};

pub(crate) struct Report<'a> {
    outcome: Outcome<'a>,
    listing: Listing<'a>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(outcome: Outcome<'a>, lists_all: bool) -> Self {
        let listing = Listing {
            names: outcome.names(),
            tiles: outcome.paving().tiles(),
            lists_all,
        };
        Self { outcome, listing }
    }

    /// `saved` is the file from which the run can be resumed.
    pub(crate) fn write(
        &self,
        out: &mut impl Write,
        title: &str,
        saved: Option<&str>,
    ) -> io::Result<()> {
        let paving = self.outcome.paving();
        heading(out, title, self.outcome.problem())?;
        if let Some(quantifiers) = paving.quantifiers() {
            writeln!(out, "{}", printable(&self.question(quantifiers)))?;
        }
        for &kind in Kind::ALL {
            self.listing.boxes(out, kind)?;
        }
        self.clusters(out)?;
        self.summary(out)?;
        footer(out, paving.status(), paving.stats(), saved)
    }

    /// Says in words which points are the solutions of a projection.
    fn question(&self, quantifiers: &Quantifiers) -> String {
        let list = |names: &[String]| match names {
            [first @ .., last] if (1..LISTED_OTHERS).contains(&first.len()) => {
                format!("{} and {last}", first.join(", "))
            }
            [only] => only.clone(),
            _ => format!("{} and {} more", names[..3].join(", "), names.len() - 3),
        };
        let (projected, universal) = (quantifiers.projected(), quantifiers.universal());
        let variables = self.outcome.problem().variables().iter();
        let mut hidden: Vec<String> = variables.map(|var| var.name().to_owned()).collect();
        hidden.retain(|name| !projected.contains(name) && !universal.contains(name));
        let mut text = format!("A solution is a value of {} at which", list(projected));
        if !universal.is_empty() {
            text += &format!(", for all {},", list(universal));
        }
        text += &match quantifiers.outlier_count() {
            0 => " the constraints hold".to_owned(),
            outliers => format!(" all but {outliers} of the constraints hold"),
        };
        if !hidden.is_empty() {
            text += &format!(" for some {}", list(&hidden));
        }
        text + "."
    }

    /// The volume of the solutions, unless it is of no interest.
    fn volume(&self) -> Option<Interval> {
        let is_region = self.outcome.problem().equations().next().is_none()
            || self.outcome.paving().quantifiers().is_some()
            || self.listing.number_of(Kind::Inner) > 0;
        is_region
            .then(|| solution_volume(self.outcome.paving().tiles().iter()))
            .filter(|volume| volume.hi() > 0.0)
    }

    fn clusters(&self, out: &mut impl Write) -> io::Result<()> {
        let clusters = self.outcome.clusters().unwrap_or_default();
        let listed = if self.listing.lists_all {
            usize::MAX
        } else {
            2 * LISTED_OTHERS
        };
        let has_volume = !clusters.is_empty() && self.volume().is_some();
        for (number, cluster) in (1..).zip(clusters.iter().take(listed)) {
            write!(out, "\nCluster {number}: {}", count(cluster.len(), "box"))?;
            if has_volume {
                write!(
                    out,
                    ", volume in {:.6}",
                    solution_volume(self.outcome.members(cluster))
                )?;
            }
            writeln!(out)?;
            self.listing.sides(
                out,
                &hull(self.outcome.members(cluster)).unwrap_or_default(),
            )?;
        }
        if clusters.len() > listed {
            writeln!(
                out,
                "\n{} (--all lists them)",
                count(clusters.len() - listed, "more cluster")
            )?;
        }
        Ok(())
    }

    fn summary(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "\n{}", self.verdict())?;
        (self.listing).tally(out, Kind::ALL, meaning, |reason| self.explain(reason))?;
        if let Some(volume) = self.volume() {
            writeln!(out, "The volume of the solutions is in {volume:.6}.")?;
        }
        if let Some(clusters) = self.outcome.clusters() {
            writeln!(out, "The boxes form {}.", count(clusters.len(), "cluster"))?;
        }
        Ok(())
    }

    /// Why boxes are undecided, and what might help.
    fn explain(&self, reason: Reason) -> [&'static str; 2] {
        let meaning = match reason {
            Reason::Precision => "split as finely as was asked, or as doubles allow",
            Reason::Singular => "a multiple root, a kink, a pole or a jump may lie there",
            Reason::Overflow => "values there are too large or too small for doubles",
            _ => "further splitting seemed to have no end",
        };
        // The rim of a region is undecided at any precision.
        let advice = match reason {
            Reason::Precision if self.volume().is_some() => "A finer --eps makes them thinner.",
            _ => reason.advice(),
        };
        [meaning, advice]
    }

    fn verdict(&self) -> String {
        let (paving, solutions) = (
            self.outcome.paving(),
            self.listing.number_of(Kind::Solution),
        );
        let cause = match paving.status() {
            Status::Complete if paving.tiles().is_empty() => {
                let subject = paving
                    .quantifiers()
                    .map_or("the model", |_| "this question");
                return format!("Proved: {subject} has no solution.");
            }
            Status::Complete if paving.tiles().len() == solutions => {
                return format!(
                    "Proved: the model has exactly {}.",
                    count(solutions, "solution")
                );
            }
            Status::Complete => "The search is complete",
            Status::Timeout => "The search ran out of time",
            Status::Limit => "The search reached --max-solutions or --max-boxes",
            _ => "The search was interrupted",
        };
        let wide =
            self.listing.number_for(Reason::GivenUp) + self.listing.number_for(Reason::Overflow);
        let cause = match (paving.status(), count(wide, "wide box")) {
            _ if wide == 0 => cause.to_owned(),
            (Status::Complete, boxes) => format!("The search ended, but gave up on {boxes}"),
            (_, boxes) => format!("{cause}, and gave up on {boxes}"),
        };
        format!("{cause}. Every solution lies in one of these:")
    }
}

fn meaning(kind: Kind) -> &'static str {
    match kind {
        Kind::Solution => "proved to hold exactly one solution per box",
        Kind::Manifold => "proved to hold one solution for each value of the parameters",
        Kind::Inner => "proved to hold nothing but solutions",
        Kind::Pending => "not yet searched",
        _ => "not proved, and may hold solutions",
    }
}
