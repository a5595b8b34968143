//! The prover of isolated solutions.

mod banded;
pub(crate) mod exact;
mod factors;
mod linearised;
mod smeared;
mod subsystem;

use boxwood_contract::{Effort, Infeasible, Prover, Root, Stop, Verdict, narrow};
use boxwood_dag::{Domain, Problem};
use boxwood_interval::Interval;

pub use banded::BandedSystem;
use exact::{Exact, has_short_double, simplest};
use smeared::Smeared;
use subsystem::{Isolated, Subsystem};

/// Proves that a box holds exactly one solution, by Krawczyk's operator and epsilon-inflation.
///
/// It proves a root of as many equations as there are unknowns, then checks the domain, the
/// inequalities and any further equations on the root's enclosure. It also tries whether the root's
/// coordinates are exact doubles, which gives a point and settles a root on a bound. Integer
/// and fixed variables are not unknowns. A box on which every constraint holds is reported as inner.
///
/// Equations that follow exactly from the others need no check. Where an interval constant smears a
/// root too widely for one test, the constant is split.
///
/// The work is linear in the number of variables for a banded system. At [`Effort::Routine`] it
/// skips boxes much larger than those on which it has lately failed.
#[derive(Clone, Debug)]
pub struct RootProver {
    domains: Vec<Domain>,
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    constraints: usize,
    subsystem: Subsystem,
    exact: Exact,
    /// The width up to which a routine attempt seems worth its cost.
    reach: f64,
    /// Only if there are interval constants.
    smeared: Option<Box<Smeared>>,
}

impl RootProver {
    /// The prover for this problem.
    pub fn new(problem: &Problem) -> Self {
        let unknowns = problem
            .variables()
            .iter()
            .filter(|variable| variable.domain().is_continuous());
        let unknowns = unknowns.count();
        let independent = (problem.equations().count() > unknowns)
            .then(|| problem.without_dependent_equations())
            .flatten()
            .filter(|independent| independent.equations().count() >= unknowns);
        let problem = independent.as_ref().unwrap_or(problem);
        let may_isolate = (1..=problem.equations().count()).contains(&unknowns);
        Self {
            smeared: may_isolate
                .then(|| Smeared::new(problem))
                .flatten()
                .map(Box::new),
            ..Self::for_first(problem, problem.variables().len())
        }
    }

    /// Takes the variables after the first few as parameters, for each value of which a proof holds.
    fn for_first(problem: &Problem, variables: usize) -> Self {
        let domains: Vec<Domain> = problem
            .variables()
            .iter()
            .map(|variable| *variable.domain())
            .collect();
        Self {
            unknowns: (0..variables)
                .filter(|&i| domains[i].is_continuous())
                .collect(),
            domains,
            equations: problem.equations().collect(),
            constraints: problem.constraints().len(),
            subsystem: Subsystem::new(problem),
            exact: Exact::new(problem),
            reach: 1.0,
            smeared: None,
        }
    }

    /// Whether each side lies in its variable's domain, or is that of a fixed variable.
    fn is_allowed(&self, bounds: &[Interval]) -> bool {
        let mut sides = self.domains.iter().zip(bounds);
        sides.all(|(domain, &side)| domain.admits(side))
    }

    /// Whether the box is allowed and satisfies every constraint that is not among `proved`.
    fn satisfies(&mut self, bounds: &[Interval], proved: &[usize]) -> Result<bool, Infeasible> {
        let mut open = vec![true; self.constraints];
        proved.iter().for_each(|&row| open[row] = false);
        let mut all = self.is_allowed(bounds);
        for row in (0..self.constraints).filter(|&row| open[row]) {
            match self.exact.truth(row, bounds) {
                Some(false) => return Err(Infeasible),
                truth => all &= truth.is_some(),
            }
        }
        Ok(all)
    }

    /// Settles a box by evaluation alone: a point that is a solution, or a box full of them.
    fn evaluate(&mut self, domain: &[Interval]) -> Result<Verdict, Infeasible> {
        let promising = self
            .equations
            .first()
            .is_none_or(|&row| self.exact.truth(row, domain).is_some());
        if !promising || !self.satisfies(domain, &[])? {
            return Ok(Verdict::Open);
        }
        Ok(if self.unknowns.iter().all(|&var| domain[var].is_point()) {
            Verdict::Solution(Root::new(domain.to_vec(), domain.to_vec()))
        } else if domain
            .iter()
            .zip(&self.domains)
            .all(|(side, allowed)| side.is_subset_of(allowed.inner()))
        {
            Verdict::Inner
        } else {
            Verdict::Open
        })
    }

    /// Narrows the unknowns by Krawczyk's operator, and returns the rate at which it contracts.
    fn contract(&mut self, domain: &mut [Interval]) -> Result<f64, Infeasible> {
        self.subsystem.select(&self.equations, &self.unknowns);
        self.subsystem.contract(domain, 1e-3)
    }

    /// Moves the unknowns towards a root.
    fn approach(&mut self, point: &mut [Interval]) -> Option<()> {
        self.subsystem.select(&self.equations, &self.unknowns);
        self.subsystem.approach(point)
    }

    /// How far the parameters of a box can move each unknown of its root, to first order.
    fn sway(&mut self, near: &[Interval]) -> Option<Vec<f64>> {
        self.subsystem.select(&self.equations, &self.unknowns);
        self.subsystem.image_widths(near)
    }

    /// A solution whose region holds this box.
    fn solution_around(&mut self, near: &[Interval]) -> Option<Root> {
        self.subsystem.select(&self.equations, &self.unknowns);
        let root = self.subsystem.isolate(near)?;
        let region = root.region.clone();
        match self.judge(root, &region) {
            Ok(Verdict::Solution(root)) => Some(root),
            _ => None,
        }
    }

    /// Whether the constants cause much of some constraint's uncertainty on the box. Splits of the
    /// variables alone would then only trace the smear.
    fn is_smeared_over(&mut self, domain: &[Interval]) -> bool {
        let mut middle = domain.to_vec();
        self.unknowns
            .iter()
            .for_each(|&var| middle[var] = Interval::point(domain[var].mid()));
        (0..self.constraints).any(|row| self.exact.stays_uncertain(row, domain, &middle))
    }

    /// Krawczyk's test with the constants whole.
    fn test(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible> {
        let sides = self.unknowns.iter().map(|&var| domain[var]);
        let width = sides.fold(0.0, |width: f64, side| {
            width.max(side.width() / side.mig().max(1.0))
        });
        if effort == Effort::Routine && width > self.reach {
            self.reach = (1.05 * self.reach).min(1e300);
            return Ok(Verdict::Open);
        }

        let rate = self.contract(domain)?;
        if (rate < 0.5 || effort == Effort::Final)
            && let Some(root) = self.subsystem.isolate(domain)
        {
            return self.judge(root, domain);
        }
        if effort == Effort::Routine {
            // The rate grows about as the width does.
            self.reach =
                (width / if rate < 8.0 { rate.max(1.5) } else { 8.0 }).max(0.25 * self.reach);
        }
        self.evaluate(domain)
    }

    /// Decides whether the one root of a square subsystem is a solution.
    fn judge(&mut self, mut root: Isolated, domain: &[Interval]) -> Result<Verdict, Infeasible> {
        if !root
            .enclosure
            .iter()
            .zip(domain)
            .all(|(side, &searched)| side.intersects(searched))
        {
            return Err(Infeasible);
        }
        let proved = self.subsystem.rows.clone();
        let is_short = |side: Interval, _: &Domain| has_short_double(side);
        let equations = self.equations.clone();
        if let Some(enclosure) = self.pin(&root, is_short) {
            let region = root.region.clone();
            let padded = Isolated { region, enclosure }.padded();
            if self.satisfies(&padded, &equations)? {
                return Ok(Verdict::Solution(Root::new(padded, root.region)));
            }
        }
        let padded = root.padded();
        if self.satisfies(&padded, &proved)? {
            return Ok(Verdict::Solution(Root::new(padded, root.region)));
        }
        if self.satisfies(&root.enclosure, &proved)? {
            return Ok(Verdict::Solution(Root::new(root.enclosure, root.region)));
        }
        let on_edge = |side: Interval, domain: &Domain| {
            side.contains(0.0) || !side.is_subset_of(domain.inner())
        };
        let at_bound = |side: Interval, domain: &Domain| !side.is_subset_of(domain.inner());
        let guesses: [fn(Interval, &Domain) -> bool; 3] = [|_, _| true, on_edge, at_bound];
        for is_exact in guesses {
            if let Some(enclosure) = self.pin(&root, is_exact)
                && self.satisfies(&enclosure, &equations)?
            {
                return Ok(Verdict::Solution(Root::new(enclosure, root.region)));
            }
        }
        for (side, allowed) in root.enclosure.iter_mut().zip(&self.domains) {
            narrow(side, allowed.outer())?;
        }
        Ok(Verdict::AtMostOne(Root::new(root.enclosure, root.region)))
    }

    /// Guesses some coordinates of the root exactly, and encloses it with those coordinates.
    ///
    /// The equations that the guess satisfies identically drop out, and the rest must be square.
    /// A zero of all the equations within the region can only be the root.
    fn pin(
        &mut self,
        root: &Isolated,
        is_exact: fn(Interval, &Domain) -> bool,
    ) -> Option<Vec<Interval>> {
        let (mut enclosure, mut region) = (root.enclosure.clone(), root.region.clone());
        let (pinned, free): (Vec<usize>, Vec<usize>) = self
            .unknowns
            .iter()
            .partition(|&&var| is_exact(enclosure[var], &self.domains[var]));
        if pinned.is_empty() {
            return None;
        }
        for &var in &pinned {
            enclosure[var] = Interval::point(simplest(enclosure[var]));
            region[var] = enclosure[var];
        }
        let mut rows = self.equations.clone();
        rows.retain(|&row| !self.exact.vanishes(row, &region));
        if rows.len() != free.len() {
            return None;
        }
        if !free.is_empty() {
            self.subsystem.select(&rows, &free);
            enclosure = self.subsystem.isolate(&enclosure)?.enclosure;
        }
        let inside = enclosure
            .iter()
            .zip(&region)
            .all(|(side, &outer)| side.is_subset_of(outer));
        inside.then_some(enclosure)
    }
}

impl Prover for RootProver {
    fn prove(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible> {
        if self
            .domains
            .iter()
            .zip(&*domain)
            .any(|(allowed, side)| allowed.is_integer() && !side.is_point())
        {
            return Ok(Verdict::Open);
        }
        if self.unknowns.is_empty() || self.equations.len() < self.unknowns.len() {
            return self.evaluate(domain);
        }
        let verdict = self.test(domain, effort)?;
        if let Some(is_known) = (self.smeared.as_ref()).map(|s| s.known(domain).is_some())
            && matches!(verdict, Verdict::Open | Verdict::AtMostOne(_))
            && (effort == Effort::Final
                || verdict != Verdict::Open
                || is_known
                || self.is_smeared_over(domain))
            && let Some(smeared) = &mut self.smeared
            && let proved @ Verdict::Solution(_) = smeared.prove(domain, effort)?
        {
            return Ok(proved);
        }
        Ok(verdict)
    }

    fn watch(&mut self, stop: &Stop) {
        self.subsystem.stop = stop.clone();
        self.smeared
            .iter_mut()
            .for_each(|smeared| smeared.watch(stop));
    }
}
