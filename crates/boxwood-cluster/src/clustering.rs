//! The clusterings by name, and what they return.

use std::fmt;
use std::str::FromStr;

use boxwood_interval::Interval;

use crate::Error;
use crate::colonization::colonize;
use crate::mcc::mcc;
use crate::rows::Rows;
use crate::sdc::sdc;
use crate::tree::{BoxTree, Labels};

/// Some of the boxes of a list, with their hull.
#[derive(Clone, Debug, PartialEq)]
pub struct Cluster {
    members: Vec<usize>,
    hull: Vec<Interval>,
}

impl Cluster {
    /// The positions of the boxes in the list, ascending. There is at least one.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// The smallest box that holds all the members.
    pub fn hull(&self) -> &[Interval] {
        &self.hull
    }
}

/// A way to group boxes. Every non-empty box lands in exactly one cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Clustering {
    /// The connected pieces, exactly. Their hulls may overlap.
    Colonization,
    /// Max-connected clustering: the finest grouping that axis-parallel cuts through empty space
    /// give. Hulls are disjoint, and no connected piece is divided.
    Mcc,
    /// Separator-driven clustering: [`Mcc`](Self::Mcc), divided further at hollows so that the hulls
    /// follow the shape. A piece may be divided, and a cluster need not be connected.
    Sdc,
    /// Colonization within each [`Mcc`](Self::Mcc) cluster, which again gives the connected pieces.
    Omcc,
    /// Colonization of the hulls of the [`Sdc`](Self::Sdc) clusters. No piece is divided, but close
    /// ones may share a cluster.
    Osdc,
}

impl Clustering {
    /// Every clustering.
    pub const ALL: &[Self] = &[
        Self::Colonization,
        Self::Mcc,
        Self::Sdc,
        Self::Omcc,
        Self::Osdc,
    ];

    /// The lower-case name, which [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Colonization => "colonization",
            Self::Mcc => "mcc",
            Self::Sdc => "sdc",
            Self::Omcc => "omcc",
            Self::Osdc => "osdc",
        }
    }

    /// Groups the boxes. Clusters come in the order of their first members.
    ///
    /// # Errors
    ///
    /// If the boxes differ in dimension.
    pub fn cluster(self, boxes: &[impl AsRef<[Interval]>]) -> Result<Vec<Cluster>, Error> {
        let tree = BoxTree::new(Rows::new(boxes)?);
        let within_mcc = |then| refine(boxes, &tree, &collect(boxes, mcc(&tree)), then);
        Ok(match self {
            Self::Colonization => collect(boxes, colonize(&tree)),
            Self::Mcc => collect(boxes, mcc(&tree)),
            Self::Sdc => within_mcc(sdc),
            Self::Omcc => within_mcc(colonize),
            Self::Osdc => join_touching_hulls(&within_mcc(sdc))?,
        })
    }
}

impl fmt::Display for Clustering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Clustering {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL
            .iter()
            .find(|clustering| clustering.name() == name);
        known
            .copied()
            .ok_or_else(|| Error::UnknownClustering(name.to_owned()))
    }
}

/// The connected pieces of the union of the boxes, in the order of their first members.
///
/// # Errors
///
/// If the boxes differ in dimension.
pub fn components(boxes: &[impl AsRef<[Interval]>]) -> Result<Vec<Cluster>, Error> {
    Clustering::Colonization.cluster(boxes)
}

/// As [`components`], but two boxes also touch when they are at most `gaps[k]` apart on every axis
/// `k`. The distance is taken in floating point.
///
/// # Errors
///
/// If the boxes and `gaps` differ in dimension, or a gap is negative or not finite.
pub fn components_within(
    boxes: &[impl AsRef<[Interval]>],
    gaps: &[f64],
) -> Result<Vec<Cluster>, Error> {
    if let Some(axis) = gaps
        .iter()
        .position(|gap| !(0.0..f64::INFINITY).contains(gap))
    {
        return Err(Error::InvalidGap {
            axis,
            gap: gaps[axis],
        });
    }
    let mut rows = Rows::new(boxes)?;
    if !boxes.is_empty() {
        Error::check_dimension("list of gaps", rows.dimension(), gaps.len())?;
    }
    for row in 0..rows.len() {
        for (side, gap) in rows.get_mut(row).iter_mut().zip(gaps) {
            *side = Interval::new(side.lo(), side.hi() + gap);
        }
    }
    Ok(collect(boxes, colonize(&BoxTree::new(rows))))
}

/// Joins clusters of one list until no two hulls touch: the optional second phase of Colonization.
///
/// # Errors
///
/// If the clusters differ in dimension.
pub fn with_disjoint_hulls(mut clusters: Vec<Cluster>) -> Result<Vec<Cluster>, Error> {
    loop {
        let joined = join_touching_hulls(&clusters)?;
        if joined.len() == clusters.len() {
            return Ok(joined);
        }
        clusters = joined;
    }
}

fn join_touching_hulls(clusters: &[Cluster]) -> Result<Vec<Cluster>, Error> {
    let hulls: Vec<_> = clusters.iter().map(Cluster::hull).collect();
    let mut joined = components(&hulls)?;
    for Cluster { members, .. } in &mut joined {
        *members = members
            .iter()
            .flat_map(|&k| clusters[k].members())
            .copied()
            .collect();
        members.sort_unstable();
    }
    Ok(joined)
}

/// Clusters each cluster again, on a tree of its own.
fn refine(
    boxes: &[impl AsRef<[Interval]>],
    whole: &BoxTree,
    clusters: &[Cluster],
    method: fn(&BoxTree) -> Labels,
) -> Vec<Cluster> {
    if clusters.len() == 1 {
        return collect(boxes, method(whole));
    }
    let mut labels = Labels::with_capacity(boxes.len());
    for Cluster { members, hull } in clusters {
        if let [only] = members[..] {
            labels.push((only, only));
            continue;
        }
        let mut rows = Rows::with_capacity(hull.len(), members.len());
        members
            .iter()
            .for_each(|&id| rows.push(id, boxes[id].as_ref()));
        labels.append(&mut method(&BoxTree::new(rows)));
    }
    collect(boxes, labels)
}

fn collect(boxes: &[impl AsRef<[Interval]>], labels: Labels) -> Vec<Cluster> {
    const NONE: usize = usize::MAX;
    let mut label_of = vec![NONE; boxes.len()];
    labels
        .into_iter()
        .for_each(|(id, label)| label_of[id] = label);

    let mut position_of = vec![NONE; boxes.len()];
    let mut clusters: Vec<Cluster> = Vec::new();
    for (id, label) in label_of
        .into_iter()
        .enumerate()
        .filter(|&(_, label)| label != NONE)
    {
        let sides = boxes[id].as_ref();
        if let Some(Cluster { members, hull }) = clusters.get_mut(position_of[label]) {
            members.push(id);
            hull.iter_mut()
                .zip(sides)
                .for_each(|(hull, side)| *hull = hull.hull(*side));
        } else {
            position_of[label] = clusters.len();
            clusters.push(Cluster {
                members: vec![id],
                hull: sides.to_vec(),
            });
        }
    }
    clusters
}
