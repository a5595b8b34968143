//! Grouping the boxes of a paving.

use boxwood_cluster::{Clustering, Error};
use boxwood_result::Paving;

/// The positions of each cluster's boxes, as [`Outcome::with_clusters`](crate::Outcome::with_clusters)
/// takes them.
///
/// ```
/// use boxwood::cluster::Clustering;
/// use boxwood::{Outcome, Solver, lang};
///
/// let model = lang::parse_inline("x^2 >= 1; x in [-2, 2]")?;
/// let paving = Solver::for_model(&model).solve()?;
/// let pieces = boxwood::clusters(&paving, Clustering::Colonization)?;
/// let outcome = Outcome::new(model.problem(), &paving).with_clusters(&pieces);
/// assert_eq!(pieces.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the method [cannot cluster](Clustering::cluster) these boxes.
pub fn clusters(paving: &Paving, method: Clustering) -> Result<Vec<Vec<usize>>, Error> {
    let clusters = method.cluster(paving.tiles())?;
    Ok(clusters.iter().map(|one| one.members().to_vec()).collect())
}
