//! Sets of constraints.

/// A set of constraints, by position. With the tape, it stands for a partial DAG (Vu 2005, 6.4).
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ConstraintSet {
    // The first 64 are inline, so that most problems copy a set without allocating.
    first: u64,
    rest: Vec<u64>,
}

impl ConstraintSet {
    /// None of a problem's `count` constraints.
    pub fn none(count: usize) -> Self {
        Self {
            first: 0,
            rest: vec![0; count.saturating_sub(1) / 64],
        }
    }

    /// All of a problem's `count` constraints.
    pub fn all(count: usize) -> Self {
        let mut set = Self::none(count);
        (0..count).for_each(|constraint| set.insert(constraint));
        set
    }

    #[inline]
    fn word(&mut self, constraint: usize) -> &mut u64 {
        if constraint < 64 {
            &mut self.first
        } else {
            &mut self.rest[constraint / 64 - 1]
        }
    }

    /// Adds a constraint.
    #[inline]
    pub fn insert(&mut self, constraint: usize) {
        *self.word(constraint) |= 1 << (constraint % 64);
    }

    /// Takes a constraint out.
    #[inline]
    pub fn remove(&mut self, constraint: usize) {
        *self.word(constraint) &= !(1 << (constraint % 64));
    }

    /// Whether the constraint is in the set.
    #[inline]
    pub fn contains(&self, constraint: usize) -> bool {
        let word = if constraint < 64 {
            self.first
        } else {
            self.rest[constraint / 64 - 1]
        };
        word >> (constraint % 64) & 1 == 1
    }

    /// Whether the set has no constraint.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first == 0 && self.rest.iter().all(|&word| word == 0)
    }

    /// The constraints in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let words = std::iter::once(self.first).chain(self.rest.iter().copied());
        words.enumerate().flat_map(|(position, mut word)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
                word &= word - 1;
                Some(64 * position + bit)
            })
        })
    }
}

impl Clone for ConstraintSet {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            first: self.first,
            rest: self.rest.clone(),
        }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.first = source.first;
        self.rest.clone_from(&source.rest);
    }
}
