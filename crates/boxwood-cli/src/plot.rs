//! `--plot` and its options.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use boxwood::plot::{self, Error, Figure, Format, Range, Size};
use boxwood::result::{Outcome, Roles};
use boxwood::{Optimum, Problem};

use crate::failure::Failure;
use crate::input::no_such_variable;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct Picture {
    /// Draw the boxes, in a file that ends in .pdf, .svg or .png
    #[arg(long, value_name = "FILE")]
    pub(crate) plot: Option<PathBuf>,
    /// The values on the horizontal axis [default: fitted to the boxes]
    #[arg(
        long,
        value_name = "LOW,HIGH",
        requires = "plot",
        allow_hyphen_values = true
    )]
    plot_x_range: Option<Range>,
    /// The values on the vertical axis [default: fitted to the boxes]
    #[arg(
        long,
        value_name = "LOW,HIGH",
        requires = "plot",
        allow_hyphen_values = true
    )]
    plot_y_range: Option<Range>,
    /// The text along the horizontal axis [default: the variable's name]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    plot_x_label: Option<String>,
    /// The text along the vertical axis [default: the variable's name]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    plot_y_label: Option<String>,
    /// The title, or '' for none [default: the name of the model's file]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    plot_title: Option<String>,
    /// The size in pixels, or in cm, mm, in or pt, as in 1200x800 or 8.5x6cm
    #[arg(long, value_name = "WxH", requires = "plot")]
    plot_size: Option<Size>,
}

// The options that only a picture of boxes has.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct Axes {
    /// The variable on the horizontal axis [default: the first]
    #[arg(long, value_name = "NAME", requires = "plot")]
    plot_x: Option<String>,
    /// The variable on the vertical axis [default: the second]
    #[arg(long, value_name = "NAME", requires = "plot")]
    plot_y: Option<String>,
    /// Make a unit equally long on both axes, so that a circle is round
    #[arg(long, requires = "plot")]
    plot_equal_aspect: bool,
}

impl Picture {
    fn figure(&self, model: &str) -> Figure {
        let file = Path::new(model).file_name().unwrap_or_default();
        let mut figure = Figure::new()
            .title(
                self.plot_title
                    .clone()
                    .unwrap_or(file.display().to_string()),
            )
            .size(self.plot_size.unwrap_or_default());
        if let Some(range) = self.plot_x_range {
            figure = figure.x_range(range);
        }
        if let Some(range) = self.plot_y_range {
            figure = figure.y_range(range);
        }
        if let Some(label) = &self.plot_x_label {
            figure = figure.x_label(label);
        }
        if let Some(label) = &self.plot_y_label {
            figure = figure.y_label(label);
        }
        figure
    }
}

#[derive(Debug)]
pub(crate) struct Plot {
    plot: plot::Plot,
    format: Format,
}

impl Plot {
    /// The picture that the options ask for, if any.
    pub(crate) fn new(
        options: &Picture,
        axes: &Axes,
        problem: &Problem,
        roles: Option<&Roles>,
        model: &str,
    ) -> Result<Option<Self>, Failure> {
        let Some(path) = &options.plot else {
            return Ok(None);
        };
        let (x, y) = (axes.plot_x.as_deref(), axes.plot_y.as_deref());
        let mut figure = options.figure(model);
        if axes.plot_equal_aspect {
            figure = figure.equal_aspect();
        }
        let is_declared = |name: &str| problem.variables().iter().any(|var| var.name() == name);
        let refuse = |error| match error {
            Error::UnknownVariable(name) if is_declared(&name) => Failure::Usage(format!(
                "--plot: `{name}` is not a projected variable, so it has no axis"
            )),
            Error::UnknownVariable(name) if x == Some(&name) => {
                no_such_variable("--plot-x", &name, problem)
            }
            Error::UnknownVariable(name) => no_such_variable("--plot-y", &name, problem),
            _ => Failure::Usage(format!("--plot: {error}")),
        };
        Ok(Some(Self {
            format: Format::of(path).map_err(refuse)?,
            plot: plot::Plot::with_axes(roles.map_or(problem, Roles::space), x, y, figure)
                .map_err(refuse)?,
        }))
    }

    pub(crate) fn write(&self, out: &mut impl Write, outcome: Outcome) -> io::Result<()> {
        let picture = match outcome.clusters() {
            Some(clusters) => self.plot.draw_clusters(outcome.paving(), clusters),
            None => self.plot.draw(outcome.paving()),
        };
        picture.map_err(io::Error::other)?.write(out, self.format)
    }
}

/// The picture of an optimum's bounds over time.
#[derive(Debug)]
pub(crate) struct Chart {
    figure: Figure,
    format: Format,
}

impl Chart {
    /// The picture that the options ask for, if any.
    pub(crate) fn new(options: &Picture, model: &str) -> Result<Option<Self>, Failure> {
        let format = options.plot.as_deref().map(Format::of).transpose();
        let format = format.map_err(|error| Failure::Usage(format!("--plot: {error}")))?;
        let figure = options.figure(model);
        Ok(format.map(|format| Self { figure, format }))
    }

    pub(crate) fn write(&self, out: &mut impl Write, optimum: &Optimum) -> io::Result<()> {
        let picture = plot::draw_optimum(optimum, &self.figure);
        picture.map_err(io::Error::other)?.write(out, self.format)
    }
}
