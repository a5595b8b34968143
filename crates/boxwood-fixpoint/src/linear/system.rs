//! Linear interval equations and inequalities.

use boxwood_interval::Interval;
use nalgebra::DMatrix;

use super::{Image, IntervalMatrix, LinearMethod, Preconditioner, Stepper, epsilon_inflation};
use crate::Error;

/// The iterations converge linearly at worst, and may be stopped at any time.
const MAX_STEPS: usize = 500;

/// The linear interval equation `Ax = b`. Its solutions are the `x` that solve it for some real
/// matrix in `A` and some real vector in `b`.
#[derive(Clone, Debug, PartialEq)]
pub struct LinearSystem {
    a: IntervalMatrix,
    b: Vec<Interval>,
}

impl LinearSystem {
    /// The system `Ax = b`, of any shape.
    pub fn new(a: IntervalMatrix, b: Vec<Interval>) -> Result<Self, Error> {
        Error::check_size("the right-hand side", a.nrows(), b.len())?;
        Error::check_each(
            "the right-hand side",
            "nonempty",
            b.iter().map(|b| !b.is_empty()),
        )?;
        Ok(Self { a, b })
    }

    /// The system `Ax ≤ b`, as the equation `Ax = b − y` with slacks `y ∈ [0, ∞)`.
    ///
    /// ```
    /// use boxwood_fixpoint::{IntervalMatrix, LinearMethod, LinearSystem};
    /// use boxwood_interval::Interval;
    ///
    /// // [1, 2]x + y ≤ 4, with x and y at least 1
    /// let a = IntervalMatrix::from_rows(&[[Interval::new(1.0, 2.0), Interval::ONE]])?;
    /// let system = LinearSystem::inequalities(a, vec![Interval::point(4.0)])?;
    /// let x = system.narrow(LinearMethod::CompleteGaussSeidel, &[Interval::new(1.0, 9.0); 2])?;
    /// assert!(x.unwrap().iter().all(|side| side.contains(3.0) && side.hi() < 3.001));
    /// # Ok::<(), boxwood_fixpoint::Error>(())
    /// ```
    pub fn inequalities(a: IntervalMatrix, mut b: Vec<Interval>) -> Result<Self, Error> {
        b.iter_mut().for_each(|b| *b -= Interval::NON_NEGATIVE);
        Self::new(a, b)
    }

    /// The matrix `A`.
    pub fn matrix(&self) -> &IntervalMatrix {
        &self.a
    }

    /// The right-hand side `b`.
    pub fn rhs(&self) -> &[Interval] {
        &self.b
    }

    /// The system `CAx = Cb`, which keeps every solution and may gain some.
    pub fn preconditioned_by(&self, c: &DMatrix<f64>) -> Result<Self, Error> {
        let c = IntervalMatrix::try_from(c)?;
        Ok(Self {
            a: c.times(&self.a)?,
            b: c.apply(&self.b)?,
        })
    }

    /// The square system preconditioned by the inverse of `mid(A)`, or by its extended inverse if
    /// there are more equations than unknowns.
    ///
    /// If `mid(A)` lacks full column rank, a largest regular submatrix is inverted, and the
    /// unknowns outside it get the equation `0 = 0`.
    pub fn preconditioned(&self) -> Self {
        let mut c = Preconditioner::default();
        let (mut ca, mut cb) = Default::default();
        c.fit(&self.a, |_| 1.0);
        c.times_matrix(&self.a, &mut ca);
        c.times_vector(&self.b, &mut cb);
        let n = self.a.ncols();
        let source = |i: usize| c.pivots().binary_search(&i).ok();
        Self {
            a: IntervalMatrix::tabulate(n, n, |i, j| {
                source(i).map_or(Interval::ZERO, |k| ca[(k, j)])
            }),
            b: (0..n)
                .map(|i| source(i).map_or(Interval::ZERO, |k| cb[k]))
                .collect(),
        }
    }

    /// One step of `method`: a part of `x` that holds all the solutions in `x`, or `None` if it is
    /// proved that there are none. A method that breaks down returns `x`.
    pub fn step(
        &self,
        method: LinearMethod,
        x: &[Interval],
    ) -> Result<Option<Vec<Interval>>, Error> {
        self.iterate(method, x, 1)
    }

    /// Repeats [`step`](Self::step) until the box stays the same, or 500 times.
    pub fn narrow(
        &self,
        method: LinearMethod,
        x: &[Interval],
    ) -> Result<Option<Vec<Interval>>, Error> {
        self.iterate(method, x, MAX_STEPS)
    }

    /// A box that holds all solutions of a square system, whose matrix is thereby proved regular.
    ///
    /// Krawczyk's iteration finds a first box by epsilon-inflation. The other iterations need an
    /// H-matrix, and start from the bound `|x| ≤ ⟨A⟩⁻¹|b|`.
    pub fn enclose(&self, method: LinearMethod) -> Result<Vec<Interval>, Error> {
        let (a, b) = (&self.a, &self.b[..]);
        Error::check_square(a.nrows(), a.ncols())?;
        let direct = |method| {
            let everything = vec![Interval::ENTIRE; b.len()];
            Stepper::default()
                .image(method, a, b, &everything)
                .map(<[_]>::to_vec)
        };
        // The hull method attains that bound.
        let ball = |x: Vec<Interval>| x.iter().map(|&x| x.hull(-x)).collect();
        let start = match method {
            LinearMethod::GaussElimination | LinearMethod::Hull => {
                return direct(method).ok_or(Error::MaybeSingular);
            }
            LinearMethod::Krawczyk => epsilon_inflation::enclose(a, b),
            _ => direct(LinearMethod::Hull).map(ball),
        };
        self.narrow(method, &start.ok_or(Error::MaybeSingular)?)?
            .ok_or(Error::MaybeSingular)
    }

    fn iterate(
        &self,
        method: LinearMethod,
        x: &[Interval],
        steps: usize,
    ) -> Result<Option<Vec<Interval>>, Error> {
        Error::check_size("the box", self.a.ncols(), x.len())?;
        if !matches!(
            method,
            LinearMethod::GaussSeidel | LinearMethod::CompleteGaussSeidel
        ) {
            Error::check_square(self.a.nrows(), self.a.ncols())?;
        }
        if x.iter().any(|side| side.is_empty()) {
            return Ok(None);
        }
        let mut stepper = Stepper::default();
        let (mut x, mut before) = (x.to_vec(), x.to_vec());
        for _ in 0..steps {
            if stepper.step(method, &self.a, &self.b, &mut x) == Image::Disjoint {
                return Ok(None);
            }
            if x == before {
                break;
            }
            before.copy_from_slice(&x);
        }
        Ok(Some(x))
    }
}
