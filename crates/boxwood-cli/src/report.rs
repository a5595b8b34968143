//! The report for people: the boxes first, and last, where the eye rests, what was proved.

use std::io::{self, Write};

use boxwood::{Interval, Kind, Reason, Status};

use crate::text::{count, grouped, printable};
use boxwood::result::{Outcome, hull, solution_volume};

/// Unless all is asked for, a list of solutions takes about this many lines at most.
const SOLUTION_LINES: usize = 500;
const LISTED_SOLUTIONS: usize = 64;
const LISTED_OTHERS: usize = 10;
const LISTED_VARIABLES: usize = 30;

pub(crate) struct Report<'a> {
    pub(crate) outcome: Outcome<'a>,
    pub(crate) title: &'a str,
    /// The file from which the run can be resumed.
    pub(crate) saved: Option<&'a str>,
    pub(crate) lists_all: bool,
}

impl Report<'_> {
    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let problem = self.outcome.problem();
        let equations = problem.equations().count();
        let sizes = [
            (problem.variables().len(), "variable"),
            (equations, "equation"),
            (problem.constraints().len() - equations, "inequality"),
        ];
        let sizes: Vec<String> = sizes
            .iter()
            .filter(|size| size.0 > 0)
            .map(|&(size, noun)| count(size, noun))
            .collect();
        writeln!(out, "{}: {}", printable(self.title), sizes.join(", "))?;
        Kind::ALL
            .iter()
            .try_for_each(|&kind| self.boxes(out, kind))?;
        self.clusters(out)?;
        self.summary(out)
    }

    fn number_of(&self, kind: Kind) -> usize {
        self.outcome.paving().of_kind(kind).count()
    }

    /// The volume of the solutions, unless it is of no interest.
    fn volume(&self) -> Option<Interval> {
        let is_region =
            self.outcome.problem().equations().next().is_none() || self.number_of(Kind::Inner) > 0;
        is_region
            .then(|| solution_volume(self.outcome.paving().tiles().iter()))
            .filter(|volume| volume.hi() > 0.0)
    }

    /// Lists the boxes of one kind, and gives the hull of those that it leaves out.
    fn boxes(&self, out: &mut impl Write, kind: Kind) -> io::Result<()> {
        let total = self.number_of(kind);
        let lines = self
            .outcome
            .problem()
            .variables()
            .len()
            .min(LISTED_VARIABLES)
            + 2;
        let listed = match kind {
            _ if self.lists_all || total == 1 => total,
            Kind::Solution if total <= LISTED_SOLUTIONS && total * lines <= SOLUTION_LINES => total,
            Kind::Solution => LISTED_OTHERS.min(total - 2),
            Kind::Undecided | Kind::Inner if total <= LISTED_OTHERS => total,
            _ => 0,
        };
        let noun = if kind == Kind::Solution {
            "solution".to_owned()
        } else {
            format!("{} box", kind.name())
        };
        let mut tiles = self.outcome.paving().of_kind(kind);
        for (number, tile) in (1..).zip(tiles.by_ref().take(listed)) {
            write!(out, "\n{}{} {number}", noun[..1].to_uppercase(), &noun[1..])?;
            for (position, var) in tile.parameters().iter().enumerate() {
                let name = self.outcome.problem().variables()[var.index()].name();
                write!(
                    out,
                    "{}{name}",
                    if position == 0 { ", for each " } else { ", " }
                )?;
            }
            if let Some(reason) = tile.reason() {
                write!(out, " ({})", phrases(reason).0)?;
            }
            writeln!(out)?;
            self.sides(out, tile.bounds())?;
        }
        if let Some(hull) = hull(tiles) {
            let more = if listed > 0 { "more " } else { "" };
            writeln!(
                out,
                "\n{} (--all lists them), within",
                count(total - listed, &format!("{more}{noun}"))
            )?;
            self.sides(out, &hull)?;
        }
        Ok(())
    }

    fn clusters(&self, out: &mut impl Write) -> io::Result<()> {
        let clusters = self.outcome.clusters().unwrap_or_default();
        let listed = if self.lists_all {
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
            self.sides(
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

    fn sides(&self, out: &mut impl Write, bounds: &[Interval]) -> io::Result<()> {
        let listed = if self.lists_all || bounds.len() <= LISTED_VARIABLES {
            bounds.len()
        } else {
            LISTED_OTHERS
        };
        let variables = &self.outcome.problem().variables()[..listed];
        let width = variables
            .iter()
            .map(|variable| variable.name().chars().count())
            .max()
            .unwrap_or(0);
        for (variable, &side) in variables.iter().zip(bounds) {
            writeln!(out, "  {:width$} {}", variable.name(), value(side))?;
        }
        if listed < bounds.len() {
            writeln!(
                out,
                "  and {} (--all lists them)",
                count(bounds.len() - listed, "more variable")
            )?;
        }
        Ok(())
    }

    fn summary(&self, out: &mut impl Write) -> io::Result<()> {
        let paving = self.outcome.paving();
        writeln!(out, "\n{}", self.verdict())?;
        let present = Kind::ALL
            .iter()
            .map(|&kind| (kind, self.number_of(kind)))
            .filter(|&(_, total)| total > 0);
        let rows: Vec<(Kind, String)> = present
            .map(|(kind, total)| (kind, count(total, &format!("{} box", kind.name()))))
            .collect();
        let width = rows
            .iter()
            .map(|(_, label)| label.len() + 1)
            .max()
            .unwrap_or(0);
        for (kind, label) in rows {
            let meaning = match kind {
                Kind::Solution => "proved to hold exactly one solution per box",
                Kind::Manifold => "proved to hold one solution for each value of the parameters",
                Kind::Inner => "proved to hold nothing but solutions",
                Kind::Pending => "not yet searched",
                _ => "not proved, and may hold solutions",
            };
            writeln!(out, "  {:width$} {meaning}", label + ":")?;
            if kind == Kind::Undecided {
                self.reasons(out)?;
            }
        }
        if let Some(volume) = self.volume() {
            writeln!(out, "The volume of the solutions is in {volume:.6}.")?;
        }
        if let Some(clusters) = self.outcome.clusters() {
            writeln!(out, "The boxes form {}.", count(clusters.len(), "cluster"))?;
        }
        let (splits, seconds) = (
            paving.stats().splits(),
            paving.stats().elapsed().as_secs_f64(),
        );
        writeln!(
            out,
            "{} split{} in {seconds:.3} s.",
            grouped(splits),
            if splits == 1 { "" } else { "s" }
        )?;
        match self.saved {
            _ if paving.status() == Status::Complete => Ok(()),
            Some(file) => writeln!(out, "To go on, run again with --resume {}", printable(file)),
            None => writeln!(out, "A run that is saved with --json FILE can be resumed."),
        }
    }

    fn number_for(&self, reason: Reason) -> usize {
        let tiles = self.outcome.paving().tiles().iter();
        tiles.filter(|tile| tile.reason() == Some(reason)).count()
    }

    /// Why the undecided boxes are undecided, and what might help.
    fn reasons(&self, out: &mut impl Write) -> io::Result<()> {
        for &reason in Reason::ALL {
            let (total, (label, meaning)) = (self.number_for(reason), phrases(reason));
            if total > 0 {
                writeln!(out, "    {label} ({}): {meaning}.", grouped(total as u64))?;
                // The rim of a region is undecided at any precision.
                let advice = match reason {
                    Reason::Precision if self.volume().is_some() => {
                        "A finer --eps makes them thinner."
                    }
                    _ => reason.advice(),
                };
                writeln!(out, "      {advice}")?;
            }
        }
        Ok(())
    }

    fn verdict(&self) -> String {
        let (paving, solutions) = (self.outcome.paving(), self.number_of(Kind::Solution));
        let cause = match paving.status() {
            Status::Complete if paving.tiles().is_empty() => {
                return "Proved: the model has no solution.".into();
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
        let wide = self.number_for(Reason::GivenUp) + self.number_for(Reason::Overflow);
        let cause = match (paving.status(), count(wide, "wide box")) {
            _ if wide == 0 => cause.to_owned(),
            (Status::Complete, boxes) => format!("The search ended, but gave up on {boxes}"),
            (_, boxes) => format!("{cause}, and gave up on {boxes}"),
        };
        format!("{cause}. Every solution lies in one of these:")
    }
}

/// A reason's label, and what it means.
fn phrases(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::Precision => (
            "precision reached",
            "split as finely as was asked, or as doubles allow",
        ),
        Reason::Singular => (
            "singular",
            "a multiple root, a kink, a pole or a jump may lie there",
        ),
        Reason::Overflow => (
            "overflow",
            "values there are too large or too small for doubles",
        ),
        _ => ("given up", "further splitting seemed to have no end"),
    }
}

/// `= 2` or `in [1.414, 1.415]`, rounded outward, with the digits that the width makes meaningful.
fn value(side: Interval) -> String {
    let agreeing = (side.mag() / side.width()).log10();
    let digits = if side.is_point() {
        16
    } else {
        (agreeing as usize).saturating_add(2).clamp(6, 16)
    };
    let text = format!("{side:.digits$}");
    match text.trim_matches(['[', ']']).split_once(", ") {
        Some((lo, hi)) if lo == hi => format!("= {lo}"),
        _ => format!("in {text}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_rounded_outward_and_equal_only_when_exact() {
        assert_eq!(value(Interval::point(-2.5)), "= -2.5");
        assert_eq!(value(Interval::ZERO), "= 0");
        assert_eq!(value(Interval::point(0.1)), "in [0.1, 0.1000000000000001]");
        assert_eq!(
            value(Interval::new(-1.0 / 3.0, 2.0 / 3.0)),
            "in [-0.333334, 0.666667]"
        );
        assert_eq!(value(Interval::ENTIRE), "in [-inf, inf]");
    }
}
