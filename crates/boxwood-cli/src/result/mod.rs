//! Result files. `docs/result-format.md` describes them.

mod csv;
mod fingerprint;
mod json;
mod reader;

use boxwood::cluster::{Cluster, volume};
use boxwood::{Interval, Kind, Paving, Problem, Tile};

pub(crate) use csv::write_csv;
pub(crate) use fingerprint::fingerprint;
pub(crate) use json::write_json;
pub(crate) use reader::{Stored, read};

const FORMAT: &str = "boxwood-result";
const VERSION: u64 = 1;

/// What a run has to show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) paving: &'a Paving,
    pub(crate) clusters: Option<&'a [Cluster]>,
}

impl<'a> Outcome<'a> {
    pub(crate) fn names(&self) -> Vec<&'a str> {
        self.problem
            .variables()
            .iter()
            .map(|variable| variable.name())
            .collect()
    }

    pub(crate) fn members(
        &self,
        cluster: &'a Cluster,
    ) -> impl Iterator<Item = &'a Tile> + Clone + use<'a> {
        let tiles = self.paving.tiles();
        cluster.members().iter().map(move |&index| &tiles[index])
    }
}

/// Bounds on the volume of the solutions that these boxes cover.
pub(crate) fn solution_volume<'a>(tiles: impl Iterator<Item = &'a Tile> + Clone) -> Interval {
    let inner = volume(tiles.clone().filter(|tile| tile.kind() == Kind::Inner));
    // Isolated points and manifolds have no volume.
    let open = volume(tiles.filter(|tile| matches!(tile.kind(), Kind::Undecided | Kind::Pending)));
    Interval::new(inner.lo(), (inner + open).hi())
}

/// The shortest decimal that reads back as this double, or `inf` or `-inf`.
fn shortest(buffer: &mut zmij::Buffer, x: f64) -> &[u8] {
    // Adding zero turns -0 into 0.
    buffer.format(x + 0.0).as_bytes()
}
