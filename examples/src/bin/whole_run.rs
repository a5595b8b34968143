//! Solves part of a model, saves it, loads it, resumes it, verifies the result and draws it.
//!
//! It writes `flower.json`, `flower.csv` and `flower.svg` in the current folder.

use std::error::Error;

use boxwood::files::{self, OutputFile, Worth};
use boxwood::plot::{Figure, Format, Plot};
use boxwood::{Control, Outcome, Resumption, Solver, Verifier, lang};

fn main() -> Result<(), Box<dyn Error>> {
    // The unit circle meets a curve on which cos 4θ = 1/2.
    let model = lang::parse_inline("x^2 + y^2 = 1; x^4 - 6*x^2*y^2 + y^4 = 0.5")?;
    let problem = model.problem();
    // A path that cannot be written is refused here, before any work is done.
    let json = OutputFile::new("flower.json")?;
    let csv = OutputFile::new("flower.csv")?;
    let svg = OutputFile::new("flower.svg")?;

    let hasty = Control::new().threads(1).max_solutions(3);
    let part = Solver::for_model(&model).control(hasty).solve()?;
    json.save_json(Outcome::new(problem, &part))?;
    println!(
        "{}: {} solutions",
        part.status().name(),
        part.solutions().count()
    );

    // This could be another program, on another day.
    let earlier = Resumption::verified(problem, files::load("flower.json", problem)?)?;
    let whole = Solver::for_model(&model).resume(earlier).solve()?;
    json.save_json(Outcome::new(problem, &whole))?;
    csv.save_csv(Outcome::new(problem, &whole))?;
    println!(
        "{}: {} solutions",
        whole.status().name(),
        whole.solutions().count()
    );

    let report = Verifier::new(problem).verify(&whole);
    println!("verified: {}", report.is_verified());

    let picture = Plot::new(problem, Figure::new().equal_aspect())?.draw(&whole)?;
    svg.write(Worth::QuickToRedo, |out| picture.write(out, Format::Svg))?;
    Ok(())
}
