//! Going on from a stored result.

use std::path::Path;

use boxwood::verify::{Doubt, Verifier};
use boxwood::{Control, Kind, Paving, Precision, Problem, Tile, VarId};

use crate::args::Widths;
use crate::failure::{Failure, note};
use crate::input;
use crate::text::count;

pub(crate) fn resume<'a>(
    control: Control<'a>,
    path: &Path,
    problem: &Problem,
    widths: &Widths,
    precision: Option<&Precision>,
) -> Result<Control<'a>, Failure> {
    let refuse = |reason: String| Failure::Result {
        file: input::name(path),
        reason,
    };
    let stored = input::result(path, problem)?;
    if stored.fingerprint().is_none() {
        let reason = "the result has no fingerprint, so it may be that of a different model";
        return Err(refuse(reason.to_owned()));
    }
    let paving = proved_again(stored.into_paving(), problem).map_err(refuse)?;
    let is_given = widths.eps.or(widths.rel_eps).is_some() || !widths.var_eps.is_empty();
    let refines = is_given && precision.is_some_and(|asked| is_coarser(&paving, asked, widths));
    let control = control.resume(paving);
    Ok(if refines { control.refine() } else { control })
}

/// The paving, with each box whose claim is not confirmed made pending.
///
/// A false box is not just searched again: the solutions that it once held may be in no box now.
fn proved_again(paving: Paving, problem: &Problem) -> Result<Paving, String> {
    let report = Verifier::new(problem).threads(1).verify(&paving);
    let doubts = report.doubts();
    for (index, doubt) in doubts {
        if let Doubt::Refuted(reason) = doubt {
            return Err(format!(
                "the result is damaged: box {index} ({}) is false, since {reason}\n\
                Solutions may be missing from it too, so solve the model again without --resume.",
                paving.tiles()[*index].kind().name()
            ));
        }
    }
    if doubts.is_empty() {
        return Ok(paving);
    }
    let boxes = count(doubts.len(), "stored box");
    note(
        "note",
        format_args!("searching again in {boxes} that could not be confirmed"),
    );
    let mut tiles = paving.tiles().to_vec();
    for &(index, _) in doubts {
        tiles[index] = Tile::new(Kind::Pending, tiles[index].bounds().to_vec());
    }
    Ok(Paving::new(paving.status(), tiles, paving.stats()))
}

/// Whether the undecided boxes are coarser than what is asked for now.
///
/// A run that is resumed again and again with its own precision must come to an end, though merging
/// has made its boxes wider than that. So of a stopped run, nearly all must be far too wide.
fn is_coarser(paving: &Paving, asked: &Precision, widths: &Widths) -> bool {
    let is_stopped = paving.of_kind(Kind::Pending).next().is_some();
    let allowance = if is_stopped { 3.0 } else { 1.0 };
    let share = widths.rel_eps.unwrap_or(0.0);
    let dimension = paving.tiles().first().map_or(0, |tile| tile.bounds().len());
    let absolute: Vec<f64> = (0..dimension)
        .map(|var| asked.of(VarId::new(var)))
        .collect();
    let is_fine = |tile: &&Tile| {
        tile.bounds().iter().zip(&absolute).all(|(side, width)| {
            side.is_bounded() && side.width() <= allowance * width.max(share * side.mag())
        })
    };
    let undecided = || paving.of_kind(Kind::Undecided);
    let (fine, all) = (undecided().filter(is_fine).count(), undecided().count());
    if is_stopped {
        10 * fine < all
    } else {
        fine < all
    }
}
