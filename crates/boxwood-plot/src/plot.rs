//! Pictures of boxes.

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_result::{Kind, Paving, Status, Tile};

use crate::axis::meets;
use crate::frame::Chart;
use crate::labels::{self, count};
use crate::legend::Key;
use crate::shape::{Colour, Rect};
use crate::trace::trace;
use crate::{Error, Figure, Picture, marks, view};

const FOR_CLUSTERS: [Colour; 8] = [
    Colour::BLUE,
    Colour::ORANGE,
    Colour::GREEN,
    Colour::VERMILION,
    Colour::SKY,
    Colour::PURPLE,
    Colour::YELLOW,
    Colour::CHARCOAL,
];

/// How to draw the boxes of a problem's results.
///
/// Variables that are on no axis are projected away, with proved boxes on top. A manifold box is
/// drawn as the piece of curve or surface that it holds.
#[derive(Clone, Debug)]
pub struct Plot {
    figure: Figure,
    /// The variables on the axes. With only one, each kind of box has a lane.
    vars: Vec<usize>,
    labels: [String; 2],
    problem: Problem,
}

/// Boxes of one colour.
struct Series<'a> {
    label: String,
    colour: Colour,
    tiles: Vec<&'a Tile>,
}

impl Plot {
    /// A plot of the first two variables.
    pub fn new(problem: &Problem, figure: Figure) -> Result<Self, Error> {
        Self::with_axes(problem, None, None, figure)
    }

    /// A plot of the named variables. An axis with no name gets the first that the other has not.
    ///
    /// With one variable, or the same one on both axes, each kind of box has a lane.
    pub fn with_axes(
        problem: &Problem,
        x: Option<&str>,
        y: Option<&str>,
        figure: Figure,
    ) -> Result<Self, Error> {
        let variables = problem.variables();
        let find = |name: &str| {
            let position = variables.iter().position(|var| var.name() == name);
            position.ok_or_else(|| Error::UnknownVariable(name.to_owned()))
        };
        let (x, y) = (x.map(find).transpose()?, y.map(find).transpose()?);
        let other_than = |taken| (0..variables.len()).find(|&var| Some(var) != taken);
        let x = x.or(other_than(y)).or(y).ok_or(Error::NoVariable)?;
        let y = y.or(other_than(Some(x))).filter(|&y| y != x);
        if y.is_none() && figure.has_equal_aspect {
            return Err(Error::OneVariable("equal aspect"));
        } else if y.is_none() && figure.ranges[1].is_some() {
            return Err(Error::OneVariable("a vertical range"));
        }
        figure.check()?;
        let name = |var: usize| labels::variable(variables[var].name());
        Ok(Self {
            figure,
            vars: [x].into_iter().chain(y).collect(),
            labels: [name(x), y.map(name).unwrap_or_default()],
            problem: problem.clone(),
        })
    }

    /// Draws each kind of box in a colour of its own.
    pub fn draw(&self, paving: &Paving) -> Result<Picture, Error> {
        let series = Kind::ALL.iter().map(|&kind| {
            let colour = match kind {
                Kind::Solution => Colour::BLUE,
                Kind::Manifold => Colour::GREEN,
                Kind::Inner => Colour::SKY,
                Kind::Undecided => Colour::VERMILION,
                _ => Colour::SILVER,
            };
            let tiles: Vec<&Tile> = paving.of_kind(kind).collect();
            let label = match kind {
                Kind::Solution => count(tiles.len(), "solution"),
                _ => count(tiles.len(), &format!("{} box", kind.name())),
            };
            Series {
                label,
                colour,
                tiles,
            }
        });
        self.draw_series(
            paving,
            series.filter(|series| !series.tiles.is_empty()).collect(),
        )
    }

    /// Draws each cluster of the paving's boxes in a colour of its own. The colours repeat after eight.
    ///
    /// A cluster lists positions in [`Paving::tiles`].
    pub fn draw_clusters(
        &self,
        paving: &Paving,
        clusters: &[Vec<usize>],
    ) -> Result<Picture, Error> {
        let period = FOR_CLUSTERS.len();
        let colours = FOR_CLUSTERS.into_iter().take(clusters.len());
        let series = colours.enumerate().map(|(first, colour)| {
            let sharing = clusters[first..].iter().step_by(period);
            let label = match sharing.len() {
                1 => format!("cluster {}", first + 1),
                2 => format!("clusters {}, {}", first + 1, first + 1 + period),
                _ => format!("clusters {}, {}, …", first + 1, first + 1 + period),
            };
            let members = sharing.flatten();
            let tiles = members
                .map(|&index| paving.tiles().get(index))
                .collect::<Option<_>>()?;
            Some(Series {
                label,
                colour,
                tiles,
            })
        });
        let foreign = Error::Mismatch("a cluster has a box that the result has not");
        self.draw_series(paving, series.collect::<Option<_>>().ok_or(foreign)?)
    }

    /// What is drawn for the manifold boxes: small boxes that cover the solutions in them.
    #[doc(hidden)]
    pub fn trace(&self, paving: &Paving) -> Result<Vec<Vec<Interval>>, Error> {
        self.check(paving)?;
        let tiles: Vec<&Tile> = paving.of_kind(Kind::Manifold).collect();
        let view: Vec<_> = self.vars.iter().copied().zip(self.view(paving)).collect();
        let pieces = trace(&self.problem, &tiles, &view).into_iter();
        Ok(pieces.map(|piece| piece.bounds).collect())
    }

    fn dimension(&self) -> usize {
        self.problem.variables().len()
    }

    fn check(&self, paving: &Paving) -> Result<(), Error> {
        let fits = |tile: &Tile| {
            tile.bounds().len() == self.dimension()
                && (tile.parameters().iter()).all(|var| var.index() < self.dimension())
        };
        (paving.tiles().iter().all(fits).then_some(())).ok_or(Error::Mismatch(
            "a box has not one side for each variable of the model",
        ))
    }

    /// The ends of each axis.
    fn view(&self, paving: &Paving) -> Vec<[f64; 2]> {
        let axes: Vec<_> = self.vars.iter().copied().zip(self.figure.ranges).collect();
        match paving.tiles() {
            [] => view::choose(&[Tile::new(Kind::Inner, self.problem.domain())], &axes),
            tiles => view::choose(tiles, &axes),
        }
    }

    fn draw_series(&self, paving: &Paving, series: Vec<Series>) -> Result<Picture, Error> {
        let tiles = paving.tiles();
        self.check(paving)?;
        let mut kinds = Kind::ALL.to_vec();
        kinds.retain(|&kind| paving.of_kind(kind).next().is_some());
        let mut chart = self.chart(paving, &series, &kinds);
        let is_in = |tile: &Tile, view: [[f64; 2]; 2]| {
            (self.vars.iter().zip(view)).all(|(&var, ends)| meets(tile.bounds()[var], ends))
        };
        // The remark takes room, and with equal aspect the room decides what is in view.
        let (mut frame, entries) = (chart.frame(), chart.legend.len());
        for _ in 0..2 {
            let view = frame.axes.map(|axis| axis.values);
            let hidden = tiles.iter().filter(|tile| !is_in(tile, view)).count();
            if hidden == 0 {
                break;
            }
            chart.legend.truncate(entries);
            chart
                .legend
                .push((Key::None, format!("({} out of view)", count(hidden, "box"))));
            frame = chart.frame();
        }

        let ([across, up], mut shapes) = (frame.axes, Vec::new());
        let mut layers: Vec<(usize, Kind)> = kinds.iter().copied().enumerate().rev().collect();
        // In a projection, what is proved holds whatever lies behind it, so it goes on top. Otherwise
        // boxes overlap only where they are thickened, and inner ones must not hide a thin boundary.
        if self.vars.len() == self.dimension() {
            layers.sort_by_key(|layer| layer.1 != Kind::Inner);
        }
        for (position, kind) in layers {
            let lane = (kinds.len() - 1 - position) as f64;
            let place = |bounds: &[Interval]| {
                let ends = |&var: &usize| [bounds[var].lo(), bounds[var].hi()];
                let y = match self.vars.get(1) {
                    Some(var) => ends(var),
                    None if kind == Kind::Solution => [lane; 2],
                    None => [lane - 0.2, lane + 0.2],
                };
                Rect::new(across.span(ends(&self.vars[0])), up.span(y))
            };
            let ends = [across.values, up.values];
            let members = series
                .iter()
                .enumerate()
                .flat_map(|(group, series)| series.tiles.iter().map(move |&tile| (group, tile)));
            let (owners, drawn): (Vec<usize>, Vec<&Tile>) = members
                .filter(|(_, tile)| tile.kind() == kind && is_in(tile, ends))
                .unzip();
            let mut groups: Vec<_> = (series.iter())
                .map(|series| (Vec::new(), series.colour))
                .collect();
            if kind == Kind::Manifold {
                let view: Vec<_> = self.vars.iter().copied().zip(ends).collect();
                for piece in trace(&self.problem, &drawn, &view) {
                    groups[owners[piece.owner]].0.push(place(&piece.bounds));
                }
            } else {
                for (group, tile) in owners.into_iter().zip(drawn) {
                    groups[group].0.push(place(tile.bounds()));
                }
            }
            shapes.extend(marks::draw(groups, kind, self.figure.size));
        }
        Ok(frame.around(shapes))
    }

    fn chart(&self, paving: &Paving, series: &[Series], kinds: &[Kind]) -> Chart<'_> {
        let view = self.view(paving);
        let keys = series.iter().map(|series| {
            let is_dot = series
                .tiles
                .iter()
                .all(|tile| tile.kind() == Kind::Solution);
            let key = if is_dot { Key::Dot } else { Key::Square };
            (key(series.colour), series.label.clone())
        });
        let is_complete = paving.status() == Status::Complete;
        let remarks = [
            (is_complete && kinds.is_empty()).then(|| "no solution".to_owned()),
            (!is_complete).then(|| "(unfinished)".to_owned()),
            (self.dimension() > self.vars.len())
                .then(|| format!("(projected from {} variables)", self.dimension())),
        ];
        let remarks = remarks.into_iter().flatten().map(|text| (Key::None, text));
        Chart {
            figure: &self.figure,
            view: [view[0], *view.get(1).unwrap_or(&[-1.0, kinds.len() as f64])],
            labels: self.labels.clone(),
            lanes: (view.len() == 1).then(|| kinds.iter().rev().map(|kind| kind.name()).collect()),
            legend: keys.chain(remarks).collect(),
        }
    }
}
