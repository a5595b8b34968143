//! Krawczyk's operator on some of a problem's equations, in some of its variables.

use boxwood_contract::{Infeasible, Stop, narrow, reduction};
use boxwood_dag::{Evaluator, Jacobian, Problem};
use boxwood_interval::{Interval, Regularity};

use super::linearised::{LEAST, Linearised};

const NOT_UNKNOWN: usize = usize::MAX;

/// A box in which the chosen equations have exactly one root, and a tight box around that root.
pub(super) struct Isolated {
    pub(super) region: Vec<Interval>,
    pub(super) enclosure: Vec<Interval>,
}

impl Isolated {
    /// The enclosure, with each side that is as narrow as rounding allows made twice as wide.
    ///
    /// Another arithmetic, whose errors differ, can then confirm that the root lies inside.
    pub(super) fn padded(&self) -> Vec<Interval> {
        let pad = |(&side, &region): (&Interval, &Interval)| {
            let width = side.width();
            let has_room = side.inflate(100.0 * width).is_subset_of(region);
            if has_room && width > 0.0 {
                side.inflate(0.5 * width)
            } else {
                side
            }
        };
        self.enclosure.iter().zip(&self.region).map(pad).collect()
    }
}

/// The other variables are parameters: what is proved holds for each of their values in the box.
#[derive(Clone, Debug)]
pub(super) struct Subsystem {
    /// The equations to choose from. A proof leaves only those that it used.
    pub(super) rows: Vec<usize>,
    unknowns: Vec<usize>,
    columns: Vec<usize>,
    over_box: Evaluator,
    at_centre: Evaluator,
    jacobian: Jacobian,
    linearised: Linearised,
    point: Vec<Interval>,
    centre: Vec<f64>,
    image: Vec<Interval>,
    pub(super) stop: Stop,
}

impl Subsystem {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            rows: Vec::new(),
            unknowns: Vec::new(),
            columns: vec![NOT_UNKNOWN; problem.variables().len()],
            over_box: Evaluator::new(problem),
            at_centre: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            linearised: Linearised::default(),
            point: problem.domain(),
            centre: Vec::new(),
            image: Vec::new(),
            stop: Stop::new(),
        }
    }

    /// Chooses the equations, and the unknowns in ascending order.
    pub(super) fn select(&mut self, rows: &[usize], unknowns: &[usize]) {
        rows.clone_into(&mut self.rows);
        unknowns.clone_into(&mut self.unknowns);
        self.columns.fill(NOT_UNKNOWN);
        unknowns
            .iter()
            .enumerate()
            .for_each(|(column, &var)| self.columns[var] = column);
    }

    /// Computes the image of the box, which holds every root in it. False if there is none to be had.
    fn compute_image(&mut self, domain: &[Interval]) -> bool {
        self.point.copy_from_slice(domain);
        self.centre.clear();
        self.image.clear();
        for &var in &self.unknowns {
            self.centre.push(domain[var].mid());
            self.image.push(domain[var]);
            self.point[var] = Interval::point(domain[var].mid());
        }
        self.over_box.evaluate(domain);
        self.at_centre.evaluate(&self.point);
        self.linearised.reset(self.image.iter().copied());
        for &row in &self.rows {
            // The mean value theorem needs the whole box.
            if self.over_box.regularity(row) >= Regularity::Continuous {
                let gradient = self.jacobian.update_row(row, &self.over_box);
                let variables = self.over_box.tape().rows()[row].variables();
                let slopes = variables
                    .iter()
                    .map(|var| self.columns[var.index()])
                    .zip(gradient.iter().copied());
                let slopes = slopes.filter(|&(column, _)| column != NOT_UNKNOWN);
                self.linearised
                    .push(row, self.at_centre.residual(row), slopes);
            }
        }
        self.linearised
            .image(&self.centre, &mut self.image, &self.stop)
    }

    pub(super) fn image_widths(&mut self, domain: &[Interval]) -> Option<Vec<f64>> {
        self.compute_image(domain)
            .then(|| self.image.iter().map(|side| side.width()).collect())
    }

    /// Contracts the box while that gains and the rate is above `enough`. Returns the last rate.
    pub(super) fn contract(
        &mut self,
        domain: &mut [Interval],
        enough: f64,
    ) -> Result<f64, Infeasible> {
        let mut rate = f64::INFINITY;
        for _ in 0..20 {
            if !self.compute_image(domain) {
                break;
            }
            let (mut gain, mut done): (f64, bool) = (0.0, true);
            for (&var, &image) in self.unknowns.iter().zip(&self.image) {
                let before = domain[var];
                narrow(&mut domain[var], image)?;
                gain = gain.max(reduction(before, domain[var]));
                done &= domain[var].width() <= 2e-15 * domain[var].mag() + LEAST;
            }
            rate = self.linearised.rate();
            if done || gain < 0.2 || rate < enough {
                break;
            }
        }
        Ok(rate)
    }

    /// Moves the unknowns to where Newton's method leads from their midpoints. This only steers.
    pub(super) fn approach(&mut self, point: &mut [Interval]) -> Option<()> {
        self.unknowns
            .iter()
            .for_each(|&var| point[var] = Interval::point(point[var].mid()));
        for _ in 0..24 {
            self.compute_image(point).then_some(())?;
            let mut has_arrived = true;
            for (&var, image) in self.unknowns.iter().zip(&self.image) {
                has_arrived &= point[var].is_subset_of(image.inflate(image.width()));
                point[var] = Interval::point(image.mid());
            }
            if has_arrived {
                break;
            }
        }
        Some(())
    }

    /// Looks for a box around this one that holds exactly one root, by epsilon-inflation.
    pub(super) fn isolate(&mut self, domain: &[Interval]) -> Option<Isolated> {
        let mut margins = [4e-9, 4e-15].into_iter();
        let region = margins.find_map(|margin| self.inflate(domain, margin))?;
        self.rows.clear();
        self.rows.extend(self.linearised.chosen());
        let mut enclosure = region.clone();
        self.unknowns
            .iter()
            .zip(&self.image)
            .for_each(|(&var, &image)| enclosure[var] = image);
        self.contract(&mut enclosure, 0.0).ok()?;
        let region = self.enlarge(region, &enclosure);
        Some(Isolated { region, enclosure })
    }

    /// A region that leaves room around the enclosure, as far as the root is proved to be alone there.
    ///
    /// That serves to recognise the root when a neighbouring box finds it again. The enclosure's
    /// width gives the scale, since a coordinate that is zero has no other.
    fn enlarge(&mut self, region: Vec<Interval>, enclosure: &[Interval]) -> Vec<Interval> {
        for room in [1e6, 1e3, 0.5] {
            let mut wider = region.clone();
            for &var in &self.unknowns {
                let side = enclosure[var];
                let unit = side.width().max(f64::EPSILON * side.mag());
                wider[var] = wider[var].hull(side.inflate(room * unit));
            }
            if wider == region {
                break;
            }
            if self.holds_image(&wider) == Some(true) {
                return wider;
            }
        }
        region
    }

    /// Whether the box holds its own image, and so exactly one root. `None` if there is no image.
    fn holds_image(&mut self, region: &[Interval]) -> Option<bool> {
        // Only strict inclusion proves that the matrices are regular, and the root unique.
        self.compute_image(region).then(|| {
            let mut images = self.unknowns.iter().zip(&self.image);
            images.all(|(&var, image)| image.is_interior_to(region[var]))
        })
    }

    fn inflate(&mut self, domain: &[Interval], margin: f64) -> Option<Vec<Interval>> {
        let widen =
            |side: Interval| side.inflate(0.125 * side.width() + margin * side.mag() + LEAST);
        let (mut region, mut seen) = (domain.to_vec(), domain.to_vec());
        self.unknowns
            .iter()
            .for_each(|&var| region[var] = widen(domain[var]));
        for _ in 0..10 {
            if self.holds_image(&region)? {
                return Some(region);
            }
            if self.linearised.rate() > 1.0 {
                return None;
            }
            // Rounding errors can throw the images from side to side, so the region holds them all.
            for (&var, &image) in self.unknowns.iter().zip(&self.image) {
                seen[var] = seen[var].hull(image);
                region[var] = widen(seen[var]);
            }
        }
        None
    }
}
