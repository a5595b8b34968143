//! Pictures of a result. A chart is laid out once, as shapes, and then written as SVG or PNG.

mod axis;
mod chart;
mod coverage;
mod png;
mod shape;
mod svg;

use std::io::{self, Write};
use std::path::Path;

use boxwood::Problem;

use crate::args::Outputs;
use crate::failure::Failure;
use crate::input::no_such_variable;
use boxwood::result::Outcome;

#[derive(Clone, Copy, Debug)]
enum Format {
    Svg,
    Png,
}

#[derive(Debug)]
pub(crate) struct Plot {
    format: Format,
    title: String,
    horizontal: usize,
    /// With one variable, each kind of box has a lane instead.
    vertical: Option<usize>,
}

impl Plot {
    /// The picture that the options ask for, if any.
    pub(crate) fn new(
        options: &Outputs,
        problem: &Problem,
        model: &str,
    ) -> Result<Option<Self>, Failure> {
        let Some(path) = &options.plot else {
            return Ok(None);
        };
        let format = match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "svg" => Format::Svg,
            Some(extension) if extension == "png" => Format::Png,
            _ => {
                return Err(Failure::Usage(format!(
                    "--plot: `{}` must end in .svg or .png",
                    path.display()
                )));
            }
        };
        let find = |option: &str, name: &Option<String>| {
            let position = |name: &String| {
                problem
                    .variables()
                    .iter()
                    .position(|variable| variable.name() == name)
            };
            name.as_ref()
                .map(|name| position(name).ok_or_else(|| no_such_variable(option, name, problem)))
                .transpose()
        };
        let other_than =
            |taken: Option<usize>| (0..problem.variables().len()).find(|&var| Some(var) != taken);
        let (x, y) = (
            find("--plot-x", &options.plot_x)?,
            find("--plot-y", &options.plot_y)?,
        );
        let Some(horizontal) = x.or(other_than(y)).or(y) else {
            return Err(Failure::Usage("--plot: the model has no variable".into()));
        };
        let vertical = y
            .or(other_than(Some(horizontal)))
            .filter(|&var| var != horizontal);
        let title = Path::new(model)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(Some(Self {
            format,
            title,
            horizontal,
            vertical,
        }))
    }

    pub(crate) fn write(&self, out: &mut impl Write, outcome: Outcome) -> io::Result<()> {
        let shapes = chart::draw(self, outcome);
        match self.format {
            Format::Svg => svg::write(out, &shapes),
            Format::Png => png::write(out, &shapes),
        }
    }
}
