//! Evaluates one function in several arithmetics, on ever smaller domains.
//!
//! An interval's excess shrinks with the domain, and an affine form's with its square.

use boxwood_affine::{Inclusion, KolevForm, MessineForm, RevisedForm, StandardForm};
use boxwood_interval::{Interval, Unary};

/// Encloses x·eˣ − x² − x, which near zero is about x³/2.
fn enclose<T: Inclusion>(domain: Interval) -> Interval {
    let x = T::variable(0, domain);
    let (product, square) = (x.product(&x.unary(Unary::Exp)), x.power(2));
    let (plus, minus) = (Interval::ONE, -Interval::ONE);
    let terms = [(plus, &product), (minus, &square), (minus, &x)];
    T::linear(Interval::ZERO, terms).range()
}

fn main() {
    for radius in [1.0, 0.1, 0.01] {
        let domain = Interval::new(-radius, radius);
        println!("x within {radius} of zero");
        println!("  interval  {:.3}", enclose::<Interval>(domain));
        println!("  standard  {:.3}", enclose::<StandardForm>(domain));
        println!("  revised   {:.3}", enclose::<RevisedForm>(domain));
        println!("  Kolev     {:.3}", enclose::<KolevForm>(domain));
        println!("  Messine   {:.3}", enclose::<MessineForm>(domain));
    }
}
