//! The report on an optimum: the point and the boxes first, and last what was proved.

use std::io::{self, Write};

use boxwood::dag::Variable;
use boxwood::{Interval, Kind, Optimum, Problem, Reason, Sense, Status};

use crate::listing::{Listing, footer, heading, value};

/// The words that depend on the sense.
pub(super) struct Words {
    pub(super) optimum: &'static str,
    /// The bound that the point proves.
    pub(super) attained: &'static str,
    /// The bound that the search proves.
    pub(super) searched: &'static str,
    /// How the point's value compares with its bound.
    pub(super) relation: &'static str,
    direction: &'static str,
}

impl Words {
    pub(super) fn of(sense: Sense) -> Self {
        let [optimum, attained, searched, relation, direction] = match sense {
            Sense::Minimize => ["minimum", "upper", "lower", "at most", "below"],
            Sense::Maximize => ["maximum", "lower", "upper", "at least", "above"],
        };
        Self {
            optimum,
            attained,
            searched,
            relation,
            direction,
        }
    }
}

pub(super) struct Report<'a> {
    problem: &'a Problem,
    optimum: &'a Optimum,
    listing: Listing<'a>,
    words: Words,
}

impl<'a> Report<'a> {
    pub(super) fn new(problem: &'a Problem, optimum: &'a Optimum, lists_all: bool) -> Self {
        let listing = Listing {
            names: problem.variables().iter().map(Variable::name).collect(),
            tiles: optimum.tiles(),
            lists_all,
        };
        Self {
            problem,
            optimum,
            listing,
            words: Words::of(optimum.sense()),
        }
    }

    /// `saved` is the file from which the run can be resumed.
    pub(super) fn write(
        &self,
        out: &mut impl Write,
        title: &str,
        saved: Option<&str>,
    ) -> io::Result<()> {
        let optimum = self.optimum;
        heading(out, title, self.problem)?;
        if let Some(point) = optimum.point() {
            writeln!(out, "\nBest point")?;
            self.listing.sides(out, point)?;
        }
        for &kind in Optimum::KINDS {
            self.listing.boxes(out, kind)?;
        }
        writeln!(out)?;
        if optimum.is_infeasible() {
            writeln!(
                out,
                "Proved: the model is infeasible. It has no solution at which the objective is defined."
            )?;
        } else {
            self.enclosure(out)?;
            self.gap(out)?;
        }
        tolerance(out, self.problem, optimum)?;
        self.boxes(out)?;
        footer(out, optimum.status(), optimum.stats(), saved)
    }

    fn enclosure(&self, out: &mut impl Write) -> io::Result<()> {
        let Words {
            optimum,
            attained,
            relation,
            ..
        } = self.words;
        let range = value(Interval::new(self.optimum.lower(), self.optimum.upper()));
        writeln!(
            out,
            "Proved: the {optimum} is {}.",
            range.trim_start_matches("= ")
        )?;
        match self.optimum.point() {
            Some(_) => writeln!(
                out,
                "The best point is proved to hold a solution whose objective is {relation} the {attained} bound."
            ),
            None => Ok(()),
        }
    }

    fn gap(&self, out: &mut impl Write) -> io::Result<()> {
        let optimum = self.optimum;
        let cause = match optimum.status() {
            Status::Complete => "the search can refine nothing further",
            Status::Timeout => "the search ran out of time",
            Status::Limit => "the search reached its limit on boxes or memory",
            _ => "the search was interrupted",
        };
        let gap = optimum.bounds().gap();
        if optimum.is_closed() {
            return match optimum.status() {
                Status::Complete if gap == 0.0 => Ok(()),
                Status::Complete => writeln!(out, "The gap is closed, at {gap:.1e}."),
                _ => writeln!(out, "The gap is closed, at {gap:.1e}, but {cause}."),
            };
        }
        if gap.is_finite() {
            writeln!(out, "The gap is OPEN, at {gap:.1e}: {cause}.")?;
        } else {
            writeln!(out, "The gap is OPEN: {cause}.")?;
        }
        let cost = optimum.bounds().in_sense(optimum.sense());
        let Words {
            searched,
            direction,
            ..
        } = self.words;
        if optimum.point().is_none() {
            writeln!(
                out,
                "  No point was proved feasible, so the model may be infeasible."
            )?;
        }
        if cost.lower() <= -f64::MAX {
            writeln!(
                out,
                "  No {searched} bound was proved, so the objective may be unbounded {direction}."
            )?;
        } else if optimum.status() == Status::Complete
            && self.problem.equations().next().is_some()
            && optimum.accuracy().equation_tolerance() == 0.0
        {
            writeln!(
                out,
                "  If the equations cannot be proved to hold exactly, --equation-tolerance loosens them."
            )?;
        }
        Ok(())
    }

    fn boxes(&self, out: &mut impl Write) -> io::Result<()> {
        if self.optimum.tiles().is_empty() {
            return Ok(());
        }
        if self.optimum.accuracy().minimizers() {
            let optimum = self.words.optimum;
            writeln!(
                out,
                "Every point at which the {optimum} is attained lies in one of these:"
            )?;
        } else if self.optimum.point().is_some() {
            writeln!(
                out,
                "If the optimum beats the best point by more than the gap asked for, it lies in one of these:"
            )?;
        } else {
            writeln!(
                out,
                "If any point is feasible, the optimum lies in one of these:"
            )?;
        }
        let has_point = self.optimum.point().is_some();
        let meaning = |kind| match kind {
            Kind::Minimizer => "narrow, and not ruled out",
            Kind::Pending => "not yet searched",
            _ => "neither ruled out nor split further",
        };
        self.listing.tally(out, Optimum::KINDS, meaning, |reason| {
            explain(reason, has_point)
        })
    }
}

/// Says so if the result is about loosened equations.
pub(super) fn tolerance(
    out: &mut impl Write,
    problem: &Problem,
    optimum: &Optimum,
) -> io::Result<()> {
    let tolerance = optimum.accuracy().equation_tolerance();
    if tolerance > 0.0 && problem.equations().next().is_some() {
        writeln!(
            out,
            "A tolerance was used: each equation may miss by {tolerance:e}. With exact equations the {} may be far worse.",
            Words::of(optimum.sense()).optimum
        )?;
    }
    Ok(())
}

/// Why boxes are undecided, and what might help.
fn explain(reason: Reason, has_point: bool) -> [&'static str; 2] {
    match reason {
        Reason::Precision => [
            "split as finely as doubles allow",
            if has_point {
                "Try a wider --rel-gap or --abs-gap, or loosen any constraint that only just holds."
            } else {
                "Try loosening any constraint that only just holds."
            },
        ],
        Reason::Singular => [
            "the objective has no bound there, as at a pole",
            "Try bounding the variables away from the spot.",
        ],
        Reason::Overflow => [
            "values there are too large for doubles",
            "Try tighter bounds on the variables, or other units.",
        ],
        _ => [
            "further splitting seemed to have no end",
            "They may hold a curve of optimal points, or feasible points that cannot be proved.",
        ],
    }
}
