//! The linear methods behind one step function, which the nonlinear operators share.

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use super::{Image, IntervalMatrix, Subsystem, gauss_elimination, gauss_seidel, hull, krawczyk};

/// A way to bound the solutions of a [`LinearSystem`](crate::LinearSystem).
///
/// None preconditions by itself. Only the two Gauss-Seidel sweeps take non-square systems as they
/// are; preconditioning makes any system square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LinearMethod {
    /// `x ∩ (b − (A − I)x)`. Needs no division, but a matrix near the identity.
    Krawczyk,
    /// Solves row `i` for `xᵢ`. Never wider than Krawczyk; its limit for an H-matrix is the
    /// fixed-point inverse.
    GaussSeidel,
    /// Solves every row for every unknown. The choice for inequalities and non-square systems.
    CompleteGaussSeidel,
    /// Interval LU factorisation. Gives the hull for an M-matrix if `b` is of one sign.
    GaussElimination,
    /// Gauss elimination on a band, the rest of the matrix moving to the right-hand side.
    Splitting {
        /// The diagonals kept on each side of the main one: 0 is Jacobi's iteration.
        band: usize,
    },
    /// The method of Hansen, Bliek and Rohn, for H-matrices. Gives the hull if the midpoint is
    /// diagonal, so after preconditioning the hull of the preconditioned system.
    Hull,
    /// The hull method on a large H-submatrix, then Gauss-Seidel. Also narrows when the whole
    /// matrix holds singular ones.
    HullGaussSeidel,
}

/// Scratch space for the linear methods.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stepper {
    factors: IntervalMatrix,
    image: Vec<Interval>,
    block: Subsystem,
    unknowns: Vec<usize>,
    /// Once it fires, the hull method breaks down.
    pub(crate) stop: Stop,
}

impl Stepper {
    /// Narrows `x` by one step of `method`. A method that breaks down leaves it alone.
    pub(crate) fn step(
        &mut self,
        method: LinearMethod,
        a: &IntervalMatrix,
        b: &[Interval],
        x: &mut [Interval],
    ) -> Image {
        match method {
            LinearMethod::GaussSeidel => gauss_seidel::sweep(a, b, x),
            LinearMethod::CompleteGaussSeidel => {
                gauss_seidel::complete_sweep(a, b, x, &mut self.image)
            }
            LinearMethod::HullGaussSeidel => self.hull_gauss_seidel(a, b, x),
            _ => self
                .image(method, a, b, x)
                .map_or(Image::Overlapping, |image| meet(x, image)),
        }
    }

    /// The image of `x` before it is cut to `x`, for the methods that have one.
    pub(crate) fn image(
        &mut self,
        method: LinearMethod,
        a: &IntervalMatrix,
        b: &[Interval],
        x: &[Interval],
    ) -> Option<&[Interval]> {
        let Self {
            factors,
            image,
            stop,
            ..
        } = self;
        let mut split = |band| gauss_elimination::splitting_image(a, b, x, band, factors, image);
        let found = match method {
            LinearMethod::GaussElimination => split(usize::MAX),
            LinearMethod::Splitting { band } => split(band),
            LinearMethod::Hull => hull::image(a, b, factors, image, stop),
            LinearMethod::Krawczyk => {
                krawczyk::image(a, b, x, image);
                true
            }
            _ => false,
        };
        found.then_some(image)
    }

    /// Hansen and Walster (2004), section 5.8.
    fn hull_gauss_seidel(
        &mut self,
        a: &IntervalMatrix,
        b: &[Interval],
        x: &mut [Interval],
    ) -> Image {
        let Self {
            factors,
            image,
            block,
            unknowns,
            stop,
        } = self;
        unknowns.clear();
        unknowns.extend((0..x.len()).filter(|&i| !a[(i, i)].contains(0.0)));
        loop {
            block.select((a, b, x), |k| unknowns[k], unknowns);
            if hull::image(&block.a, &block.b, factors, image, stop) {
                break;
            }
            // Drop the least dominant row. This ends, as a matrix of no rows is an H-matrix.
            let excess = |k: usize| {
                block.a.row(k).iter().map(|entry| entry.mag()).sum::<f64>() / block.a[(k, k)].mig()
            };
            let worst = (0..unknowns.len()).max_by(|&p, &q| excess(p).total_cmp(&excess(q)));
            unknowns.remove(worst.unwrap_or(0));
        }
        let first = meet(&mut block.x, image);
        if first == Image::Disjoint {
            return first;
        }
        unknowns
            .iter()
            .zip(&block.x)
            .for_each(|(&j, &side)| x[j] = side);
        match gauss_seidel::sweep(a, b, x) {
            Image::Overlapping if unknowns.len() == x.len() => first,
            second => second,
        }
    }
}

/// Cuts `x` to `image`.
fn meet(x: &mut [Interval], image: &[Interval]) -> Image {
    let mut interior = true;
    for (x, &image) in x.iter_mut().zip(image) {
        interior &= image.is_interior_to(*x);
        *x = x.intersect(image);
        if x.is_empty() {
            return Image::Disjoint;
        }
    }
    if interior {
        Image::Interior
    } else {
        Image::Overlapping
    }
}
