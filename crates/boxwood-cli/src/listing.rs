//! The parts that every report has: a heading, lists of boxes, their tally, and the cost.

use std::io::{self, Write};

use boxwood::result::hull;
use boxwood::{Interval, Kind, Problem, Reason, Stats, Status, Tile};

use crate::text::{count, grouped, printable};

/// Unless all is asked for, a list of solutions takes about this many lines at most.
const SOLUTION_LINES: usize = 500;
const LISTED_SOLUTIONS: usize = 64;
pub(crate) const LISTED_OTHERS: usize = 10;
const LISTED_VARIABLES: usize = 30;

pub(crate) struct Listing<'a> {
    /// The variable on each side of a box.
    pub(crate) names: Vec<&'a str>,
    pub(crate) tiles: &'a [Tile],
    pub(crate) lists_all: bool,
}

impl Listing<'_> {
    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().filter(move |tile| tile.kind() == kind)
    }

    pub(crate) fn number_of(&self, kind: Kind) -> usize {
        self.of_kind(kind).count()
    }

    pub(crate) fn number_for(&self, reason: Reason) -> usize {
        let tiles = self.tiles.iter();
        tiles.filter(|tile| tile.reason() == Some(reason)).count()
    }

    /// Lists the boxes of one kind, and gives the hull of those that it leaves out.
    pub(crate) fn boxes(&self, out: &mut impl Write, kind: Kind) -> io::Result<()> {
        let total = self.number_of(kind);
        let lines = self.names.len().min(LISTED_VARIABLES) + 2;
        let listed = match kind {
            _ if self.lists_all || total == 1 => total,
            Kind::Solution if total <= LISTED_SOLUTIONS && total * lines <= SOLUTION_LINES => total,
            Kind::Solution => LISTED_OTHERS.min(total - 2),
            Kind::Manifold | Kind::Pending => 0,
            _ if total <= LISTED_OTHERS => total,
            _ => 0,
        };
        let noun = if kind == Kind::Solution {
            "solution".to_owned()
        } else {
            format!("{} box", kind.name())
        };
        let mut tiles = self.of_kind(kind);
        for (number, tile) in (1..).zip(tiles.by_ref().take(listed)) {
            write!(out, "\n{}{} {number}", noun[..1].to_uppercase(), &noun[1..])?;
            for (position, var) in tile.parameters().iter().enumerate() {
                let name = self.names[var.index()];
                write!(
                    out,
                    "{}{name}",
                    if position == 0 { ", for each " } else { ", " }
                )?;
            }
            if let Some(reason) = tile.reason() {
                write!(out, " ({})", label(reason))?;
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

    pub(crate) fn sides(&self, out: &mut impl Write, bounds: &[Interval]) -> io::Result<()> {
        let listed = if self.lists_all || bounds.len() <= LISTED_VARIABLES {
            bounds.len()
        } else {
            LISTED_OTHERS
        };
        let names = &self.names[..listed];
        let width = names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0);
        for (name, &side) in names.iter().zip(bounds) {
            writeln!(out, "  {name:width$} {}", value(side))?;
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

    /// Counts the boxes of these kinds, and says what each kind means. For the undecided boxes,
    /// `explain` gives what a reason means and what might help.
    pub(crate) fn tally(
        &self,
        out: &mut impl Write,
        kinds: &[Kind],
        meaning: impl Fn(Kind) -> &'static str,
        explain: impl Fn(Reason) -> [&'static str; 2],
    ) -> io::Result<()> {
        let rows: Vec<(Kind, String)> = (kinds.iter())
            .map(|&kind| (kind, self.number_of(kind)))
            .filter(|&(_, total)| total > 0)
            .map(|(kind, total)| (kind, count(total, &format!("{} box", kind.name())) + ":"))
            .collect();
        let width = rows.iter().map(|(_, boxes)| boxes.len()).max().unwrap_or(0);
        for (kind, boxes) in rows {
            writeln!(out, "  {boxes:width$} {}", meaning(kind))?;
            for &reason in Reason::ALL.iter().filter(|_| kind == Kind::Undecided) {
                if let total @ 1.. = self.number_for(reason) {
                    let (total, [meaning, advice]) = (grouped(total as u64), explain(reason));
                    writeln!(out, "    {} ({total}): {meaning}.", label(reason))?;
                    writeln!(out, "      {advice}")?;
                }
            }
        }
        Ok(())
    }
}

/// The model's name and size.
pub(crate) fn heading(out: &mut impl Write, title: &str, problem: &Problem) -> io::Result<()> {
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
    writeln!(out, "{}: {}", printable(title), sizes.join(", "))
}

/// What the run cost, and how to go on. `saved` is the file from which it can be resumed.
pub(crate) fn footer(
    out: &mut impl Write,
    status: Status,
    stats: Stats,
    saved: Option<&str>,
) -> io::Result<()> {
    let (splits, seconds) = (stats.splits(), stats.elapsed().as_secs_f64());
    writeln!(
        out,
        "{} split{} in {seconds:.3} s.",
        grouped(splits),
        if splits == 1 { "" } else { "s" }
    )?;
    match saved {
        _ if status == Status::Complete => Ok(()),
        Some(file) => writeln!(out, "To go on, run again with --resume {}", printable(file)),
        None => writeln!(out, "A run that is saved with --json FILE can be resumed."),
    }
}

fn label(reason: Reason) -> &'static str {
    match reason {
        Reason::Precision => "precision reached",
        Reason::Singular => "singular",
        Reason::Overflow => "overflow",
        _ => "given up",
    }
}

/// `= 2` or `in [1.414, 1.415]`, rounded outward, with the digits that the width makes meaningful.
pub(crate) fn value(side: Interval) -> String {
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
