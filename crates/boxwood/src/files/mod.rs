//! Saving and loading results. `docs/result-format.md` describes the files.
//!
//! Make the [`OutputFile`] before a long search, so that a bad path costs nothing. Saving to it at
//! each checkpoint lets the search survive a crash.
//!
//! ```
//! use std::time::Duration;
//! use boxwood::files::{self, OutputFile};
//! use boxwood::{Control, Outcome, Paving, Solver, lang};
//!
//! # let path = std::env::temp_dir().join(format!("boxwood-files-{}.json", std::process::id()));
//! let model = lang::parse_inline("x^2 = 2")?;
//! let file = OutputFile::new(&path)?;
//! let save = |paving: &Paving| file.save_json(Outcome::new(model.problem(), paving));
//!
//! let control = Control::new().on_checkpoint(Duration::from_secs(60), |paving| {
//!     save(paving).unwrap_or_else(|error| eprintln!("{error}"));
//! });
//! let paving = Solver::for_model(&model).control(control).solve()?;
//! save(&paving)?;
//!
//! let stored = files::load(&path, model.problem())?;
//! assert_eq!(stored.paving().tiles(), paving.tiles());
//! # std::fs::remove_file(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod input;
mod model;
mod output;

pub use input::{LoadError, load, load_optimum, read};
pub use output::{OutputFile, SaveError, Worth, Writer};
