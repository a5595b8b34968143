//! Pictures of results, as SVG, PDF or PNG. The font is compiled in, so nothing is needed from the
//! system.
//!
//! ```
//! use boxwood_dag::Problem;
//! use boxwood_interval::Interval;
//! use boxwood_plot::{Figure, Format, Plot, Size};
//! use boxwood_result::{Kind, Paving, Stats, Status, Tile};
//!
//! let mut problem = Problem::new();
//! problem.var("θ₁", -2.0..=2.0)?;
//! problem.var("θ₂", -2.0..=2.0)?;
//! let figure = Figure::new().title("A square").size(Size::centimetres(8.5, 7.0)?);
//! // Bad options are refused here, before any search.
//! let plot = Plot::new(&problem, figure.equal_aspect())?;
//!
//! let square = Tile::new(Kind::Inner, vec![Interval::new(-1.0, 1.0); 2]);
//! let paving = Paving::new(Status::Complete, vec![square], Stats::default());
//! let mut pdf = Vec::new();
//! plot.draw(&paving)?.write(&mut pdf, Format::Pdf)?;
//! assert!(pdf.starts_with(b"%PDF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`draw_bounds`] charts a lower and an upper bound over time, and [`draw_optimum`] those of an optimum.
//!
//! The font is DejaVu Sans, © 2003 Bitstream, Inc. and © 2006 Tavmjong Bah, with changes that are in
//! the public domain. Its licence is part of the font file, and so of every program and PDF that holds it.

#![forbid(unsafe_code)]

mod axis;
mod bounds;
mod coverage;
mod error;
mod figure;
mod font;
mod formats;
mod frame;
mod labels;
mod legend;
mod marks;
mod plot;
mod shape;
mod size;
mod trace;
mod view;

pub use bounds::{draw_bounds, draw_optimum};
pub use error::Error;
pub use figure::{Figure, Range};
pub use formats::{Format, Picture};
pub use plot::Plot;
pub use size::Size;
