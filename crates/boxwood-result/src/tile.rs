//! One box of a result, and measures of several.

use std::fmt;
use std::sync::Arc;

use boxwood_dag::VarId;
use boxwood_interval::{Interval, volume};

use crate::{Kind, Reason, Witness};

/// A box, with what is proved of it. Its [reason](Self::reason) and
/// [witnesses](Self::witnesses) prove nothing, and are not compared.
#[derive(Clone, Debug)]
pub struct Tile {
    kind: Kind,
    bounds: Vec<Interval>,
    parameters: Box<[VarId]>,
    reason: Option<Reason>,
    witnesses: Option<Arc<Vec<Witness>>>,
}

impl Tile {
    /// A box with no parameters.
    pub fn new(kind: Kind, bounds: Vec<Interval>) -> Self {
        Self::of(kind, None, bounds)
    }

    fn of(kind: Kind, reason: Option<Reason>, bounds: Vec<Interval>) -> Self {
        Self {
            kind,
            bounds,
            parameters: Box::default(),
            reason,
            witnesses: None,
        }
    }

    /// A [manifold](Kind::Manifold) box.
    pub fn manifold(bounds: Vec<Interval>, parameters: Vec<VarId>) -> Self {
        Self {
            kind: Kind::Manifold,
            bounds,
            parameters: parameters.into(),
            reason: None,
            witnesses: None,
        }
    }

    /// An [undecided](Kind::Undecided) box.
    pub fn undecided(bounds: Vec<Interval>, reason: Reason) -> Self {
        Self::of(Kind::Undecided, Some(reason), bounds)
    }

    /// Why the box is undecided. A search gives a reason for each such box, and for no other kind.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// Adds the [witnesses](Self::witnesses).
    #[must_use]
    pub fn with_witnesses(self, witnesses: Vec<Witness>) -> Self {
        let witnesses = (!witnesses.is_empty()).then(|| Arc::new(witnesses));
        Self { witnesses, ..self }
    }

    /// What an inner box of a projection needs to be proved again.
    pub fn witnesses(&self) -> &[Witness] {
        self.witnesses.as_deref().map_or(&[], Vec::as_slice)
    }

    /// What is proved.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// One side per variable.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// The sides, to be changed. Whoever changes them answers for what the box then claims.
    pub fn bounds_mut(&mut self) -> &mut [Interval] {
        &mut self.bounds
    }

    /// The sides, without a copy.
    pub fn into_bounds(self) -> Vec<Interval> {
        self.bounds
    }

    /// Drops what the box claims, and makes it undecided for this reason.
    pub fn set_undecided(&mut self, reason: Reason) {
        *self = Self::undecided(std::mem::take(&mut self.bounds), reason);
    }

    /// The free variables of a manifold box; none for other kinds.
    pub fn parameters(&self) -> &[VarId] {
        &self.parameters
    }
}

impl PartialEq for Tile {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.bounds, &self.parameters)
            == (other.kind, &other.bounds, &other.parameters)
    }
}

impl AsRef<[Interval]> for Tile {
    fn as_ref(&self) -> &[Interval] {
        &self.bounds
    }
}

impl std::ops::Index<VarId> for Tile {
    type Output = Interval;
    fn index(&self, var: VarId) -> &Interval {
        &self.bounds[var.index()]
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, side) in self.bounds.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { " × " })?;
            side.fmt(f)?;
        }
        Ok(())
    }
}

/// The smallest box that holds all of these, if there are any.
pub fn hull<'a>(tiles: impl IntoIterator<Item = &'a Tile>) -> Option<Vec<Interval>> {
    let mut tiles = tiles.into_iter();
    let mut hull = tiles.next()?.bounds.clone();
    for tile in tiles {
        for (hull, &side) in hull.iter_mut().zip(&tile.bounds) {
            *hull = hull.hull(side);
        }
    }
    Some(hull)
}

/// Bounds on the volume of the solutions that these boxes cover.
pub fn solution_volume<'a>(tiles: impl IntoIterator<Item = &'a Tile, IntoIter: Clone>) -> Interval {
    let tiles = tiles.into_iter();
    let inner = volume(tiles.clone().filter(|tile| tile.kind == Kind::Inner));
    // Isolated points and manifolds have no volume.
    let open = volume(tiles.filter(|tile| matches!(tile.kind, Kind::Undecided | Kind::Pending)));
    Interval::new(inner.lo(), (inner + open).hi())
}
