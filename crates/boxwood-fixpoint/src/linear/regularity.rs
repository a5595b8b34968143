//! Sufficient tests for M-matrices, H-matrices and regularity (Neumaier 1990, chapters 3 and 4).
//!
//! `true` is a proof. `false` is not: a matrix within rounding of the border gets it too.

use boxwood_contract::Stop;
use boxwood_interval::Interval;
use nalgebra::{DMatrix, DVector};

use super::gauss_elimination::eliminate;
use super::hull::invert_comparison;
use super::matrix::dot;
use super::{IntervalMatrix, Preconditioner};
use crate::Error;

/// Steps of the power method towards the Perron vector.
const POWER_STEPS: usize = 100;

impl IntervalMatrix {
    /// Ostrowski's comparison matrix: the smallest absolute values on the diagonal, and minus the
    /// largest elsewhere.
    pub fn comparison(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.nrows(), self.ncols(), |i, j| {
            self.comparison_entry(i, j)
        })
    }

    /// Whether this is proved an H-matrix: square, with `⟨A⟩u > 0` for some `u > 0`.
    ///
    /// Vu (2005) omits `u > 0`, without which matrices that hold singular ones would pass.
    pub fn is_h_matrix(&self) -> bool {
        self.nrows() == self.ncols() && invert_comparison(self, &mut Self::default(), &Stop::new())
    }

    /// Whether this is proved an M-matrix: square, nonpositive off the diagonal, with `Au > 0` for
    /// some `u > 0`.
    pub fn is_m_matrix(&self) -> bool {
        let signed = |i: usize| {
            let mut row = self.row(i).iter().enumerate();
            row.all(|(j, entry)| {
                if i == j {
                    entry.lo() > 0.0
                } else {
                    entry.hi() <= 0.0
                }
            })
        };
        (0..self.nrows()).all(signed) && self.is_h_matrix()
    }

    /// Whether the product with the (extended) inverse of the midpoint is proved regular, which
    /// is when the preconditioned methods work.
    pub fn is_strongly_regular(&self) -> bool {
        let mut c = Preconditioner::default();
        let mut product = Self::default();
        c.fit(self, |_| 1.0);
        c.times_matrix(self, &mut product);
        product.is_h_matrix()
    }

    /// Whether every matrix inside is proved to have full column rank.
    ///
    /// Deciding this is NP-hard. Strong regularity, the H-matrix test and Gauss elimination are
    /// tried in turn.
    pub fn is_regular(&self) -> bool {
        self.is_strongly_regular()
            || self.is_h_matrix()
            || eliminate(&mut self.clone(), &mut vec![Interval::ZERO; self.nrows()])
    }

    /// An upper bound on the spectral radius of every matrix inside, close to that of
    /// [`mag`](Self::mag).
    pub fn spectral_radius_bound(&self) -> Result<f64, Error> {
        Error::check_square(self.nrows(), self.ncols())?;
        let (mag, norm) = (self.mag(), self.norm());
        if norm == 0.0 || !norm.is_finite() {
            return Ok(norm);
        }
        // Adding u keeps it positive and stops it from cycling.
        let mut u = DVector::repeat(self.nrows(), 1.0);
        for _ in 0..POWER_STEPS {
            let image = &mag * &u;
            u += &image / image.max().max(f64::MIN_POSITIVE);
            u /= u.max();
        }
        if !u.iter().all(|&u| u > 0.0) {
            return Ok(norm);
        }
        // Collatz and Wielandt: ρ(|A|) ≤ max (|A|u)ᵢ/uᵢ for every u > 0.
        let ball: Vec<_> = u.iter().map(|&u| Interval::new(-u, u)).collect();
        let ratios = (0..self.nrows()).map(|i| (dot(self.row(i), &ball) / u[i]).mag());
        Ok(ratios.fold(0.0, f64::max).min(norm))
    }

    pub(super) fn comparison_entry(&self, i: usize, j: usize) -> f64 {
        if i == j {
            self[(i, j)].mig()
        } else {
            -self[(i, j)].mag()
        }
    }
}
