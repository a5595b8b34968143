//! The options of `boxwood optimize`.

use boxwood::Accuracy;
use boxwood::optimize::Method;
use clap::Args;

use crate::args::{Limits, Outputs, Source, choice, size};
use crate::plot::Picture;

const EXAMPLES: &str = "\
Examples:
  boxwood optimize tank.mbx
  boxwood optimize -e 'maximize x*y; x^2 + 4*y^2 = 4' --minimizers
  boxwood optimize big.mbx --timeout 1h --json big.json --plot bounds.svg
  boxwood optimize big.mbx --resume big.json --json big.json";

#[derive(Debug, Args)]
#[command(
    after_help = EXAMPLES,
    allow_negative_numbers = true,
    mut_arg("inline", |arg| arg.value_name("TEXT").help("The model itself in place of a file, such as 'minimize x + y; x*y = 1; x >= 0'")),
    mut_arg("csv", |arg| arg.help("Write the point, the bounds and the boxes as CSV; - prints them in place of the report")),
    mut_arg("plot", |arg| arg.help("Draw the two bounds over time, in a file that ends in .pdf, .svg or .png")),
    mut_arg("plot_x_range", |arg| arg.help("The seconds on the horizontal axis [default: the whole run]")),
    mut_arg("plot_y_range", |arg| arg.help("The values on the vertical axis [default: fitted to the bounds]")),
    mut_arg("plot_x_label", |arg| arg.help("The text along the horizontal axis [default: seconds]")),
    mut_arg("plot_y_label", |arg| arg.help("The text along the vertical axis [default: objective]")),
    mut_arg("max_boxes", |arg| arg.help("Stop at this many boxes [default: go on depth first from about 200 MB]")),
    mut_arg("resume", |arg| arg.help("Continue a JSON result of the same model, at its own accuracy unless another is given")),
)]
pub(crate) struct Options {
    #[command(flatten)]
    pub(super) source: Source,
    #[command(flatten)]
    pub(super) goal: Goal,
    #[command(flatten)]
    pub(super) outputs: Outputs,
    #[command(flatten)]
    pub(super) picture: Picture,
    #[command(flatten)]
    pub(super) limits: Limits,
    /// How boxes are bounded and split
    #[arg(long, value_name = "NAME", help_heading = "Method", default_value = Method::default().name())]
    #[arg(value_parser = choice(Method::ALL, Method::name, Some(Method::summary)))]
    pub(super) strategy: Method,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Accuracy")]
pub(super) struct Goal {
    /// Stop once the bounds differ by this share of the best point's value [default: 1e-6]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    rel_gap: Option<f64>,
    /// Or once they differ by this much [default: 1e-8]
    #[arg(long, value_name = "WIDTH", value_parser = finite)]
    abs_gap: Option<f64>,
    /// Enclose every point at which the optimum is attained, not just one
    #[arg(long, alias = "maximizers")]
    minimizers: bool,
    /// Let the two sides of each equation differ by this much, which changes the problem [default: 0]
    #[arg(long, value_name = "WIDTH", value_parser = finite)]
    equation_tolerance: Option<f64>,
}

impl Goal {
    /// What is asked for. An option that was not given keeps its value in `usual`.
    pub(super) fn accuracy(&self, usual: Accuracy) -> Accuracy {
        usual
            .with_rel_gap(self.rel_gap.unwrap_or(usual.rel_gap()))
            .with_abs_gap(self.abs_gap.unwrap_or(usual.abs_gap()))
            .with_equation_tolerance(
                self.equation_tolerance
                    .unwrap_or(usual.equation_tolerance()),
            )
            .with_minimizers(self.minimizers || usual.minimizers())
    }
}

pub(crate) fn finite(text: &str) -> Result<f64, &'static str> {
    Some(size(text)?)
        .filter(|number| number.is_finite())
        .ok_or("it must be finite")
}

pub(crate) fn share(text: &str) -> Result<f64, &'static str> {
    Some(size(text)?)
        .filter(|&number| number < 1.0)
        .ok_or("it must be below 1; for 1%, write 0.01")
}
