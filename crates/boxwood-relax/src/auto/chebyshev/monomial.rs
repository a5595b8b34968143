//! Products of Chebyshev polynomials in noise symbols.

use rustc_hash::FxHashMap;

/// A noise symbol and the degree of its Chebyshev polynomial.
type Factor = (u32, u32);

/// The number of a product `Tᵢ(ε₁)·Tⱼ(ε₂)·…`. Every such product lies in [-1, 1].
pub(crate) type Monomial = u32;

/// The empty product.
pub(crate) const ONE: Monomial = 0;

#[derive(Debug)]
pub(crate) struct Monomials {
    factors: Vec<Vec<Factor>>,
    numbers: FxHashMap<Vec<Factor>, Monomial>,
    symbols: u32,
}

impl Default for Monomials {
    fn default() -> Self {
        let mut monomials = Self {
            factors: Vec::new(),
            numbers: FxHashMap::default(),
            symbols: 0,
        };
        monomials.number(Vec::new());
        monomials
    }
}

impl Monomials {
    pub(crate) fn count(&self) -> usize {
        self.factors.len()
    }

    /// `T₁` of a new symbol.
    pub(crate) fn fresh(&mut self) -> Monomial {
        self.symbols += 1;
        self.number(vec![(self.symbols, 1)])
    }

    fn number(&mut self, factors: Vec<Factor>) -> Monomial {
        *self.numbers.entry(factors).or_insert_with_key(|factors| {
            self.factors.push(factors.clone());
            (self.factors.len() - 1) as Monomial
        })
    }

    /// Two known monomials whose product this is, or twice the one whose `T₂` it is.
    pub(crate) fn parts(&self, monomial: usize) -> Option<[Monomial; 2]> {
        let known = |factors: &[Factor]| self.numbers.get(factors).copied();
        match self.factors[monomial][..] {
            [(symbol, degree)] if degree % 2 == 0 => {
                known(&[(symbol, degree / 2)]).map(|half| [half; 2])
            }
            [] | [_] => None,
            [ref rest @ .., last] => Some([known(rest)?, known(&[last])?]),
        }
    }

    /// The highest degree in a list, if it involves at most one symbol.
    pub(crate) fn univariate_degree(&self, list: &[Monomial]) -> Option<u32> {
        let mut factors = list
            .iter()
            .flat_map(|&monomial| &self.factors[monomial as usize]);
        let Some(&(symbol, degree)) = factors.next() else {
            return Some(0);
        };
        factors.try_fold(degree, |highest, &(other, degree)| {
            (other == symbol).then_some(highest.max(degree))
        })
    }

    /// The number of factors in the longest of these.
    pub(crate) fn most_factors(&self, list: &[Monomial]) -> usize {
        list.iter()
            .map(|&monomial| self.factors[monomial as usize].len())
            .max()
            .unwrap_or(0)
    }

    /// The monomials whose mean is `a·b`, by `TᵢTⱼ = (Tᵢ₊ⱼ + T₍ᵢ₋ⱼ₎) / 2` for each shared symbol.
    /// The one of highest degree comes first.
    pub(crate) fn product(&mut self, a: Monomial, b: Monomial) -> Vec<Monomial> {
        let mut all = [&self.factors[a as usize][..], &self.factors[b as usize][..]].concat();
        all.sort_unstable();
        let mut products = vec![Vec::new()];
        for same in all.chunk_by(|x, y| x.0 == y.0) {
            if let [(symbol, low), (_, high)] = *same {
                let mut differences = products.clone();
                products
                    .iter_mut()
                    .for_each(|product| product.push((symbol, high + low)));
                if high > low {
                    differences
                        .iter_mut()
                        .for_each(|product| product.push((symbol, high - low)));
                }
                products.append(&mut differences);
            } else {
                products
                    .iter_mut()
                    .for_each(|product| product.push(same[0]));
            }
        }
        products
            .into_iter()
            .map(|factors| self.number(factors))
            .collect()
    }
}
