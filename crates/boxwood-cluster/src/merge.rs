//! Merging of aligned boxes.

use boxwood_interval::Interval;

use crate::Error;
use crate::rows::Rows;

/// Covers exactly the same points with fewer boxes: two boxes that touch and differ on one axis at
/// most are replaced by their union, until no such pair is left.
///
/// Boxes whose interiors were disjoint stay so. A merged box takes the place of one of its parts,
/// and the same input always gives the same output.
///
/// # Errors
///
/// If the boxes differ in dimension.
pub fn merge_aligned(boxes: &[impl AsRef<[Interval]>]) -> Result<Vec<Vec<Interval>>, Error> {
    let mut rows = Rows::new(boxes)?;
    let dimension = rows.dimension();
    let hash_of = |row| {
        let sides = rows.get(row).iter().enumerate();
        sides.fold(0, |hash, (axis, &side)| hash ^ side_hash(axis, side))
    };
    let mut live: Vec<_> = (0..rows.len())
        .map(|row| Live {
            row,
            hash: hash_of(row),
        })
        .collect();

    // A pass strides through all boxes, which is wasted on an axis on which they all agree. One such
    // axis is kept if there is no other, so that equal boxes still merge.
    let mut varies = vec![false; dimension];
    for row in 1..rows.len() {
        for (varies, (a, b)) in varies.iter_mut().zip(rows.get(0).iter().zip(rows.get(row))) {
            *varies |= a != b;
        }
    }
    let mut axes: Vec<usize> = (0..dimension).filter(|&axis| varies[axis]).collect();
    axes.extend((axes.is_empty() && dimension > 0).then_some(0));

    let mut lines = Lines::default();
    let mut settled = 0;
    for &axis in axes.iter().cycle() {
        // A pass leaves nothing to merge along its own axis, but may align boxes along the others.
        settled = if lines.merge(&mut rows, &mut live, axis) {
            1
        } else {
            settled + 1
        };
        if settled == axes.len() {
            break;
        }
    }
    Ok(live
        .iter()
        .map(|live| rows.get(live.row).to_vec())
        .collect())
}

/// A box that has not been absorbed.
struct Live {
    row: usize,
    /// The XOR of the hashes of the sides, so that leaving one side out takes constant time.
    hash: u64,
}

const ABSORBED: usize = usize::MAX;

/// Scratch space for finding the boxes that agree on all sides but one.
#[derive(Default)]
struct Lines {
    /// For each bucket of hashes: whether it was hit never, once or more often.
    hits: Vec<u8>,
    /// The hash of the other sides, the lower bound, and the position among the live boxes.
    order: Vec<(u64, f64, usize)>,
}

impl Lines {
    /// Merges along one axis, and says whether anything was merged.
    fn merge(&mut self, rows: &mut Rows, live: &mut Vec<Live>, axis: usize) -> bool {
        self.sort(rows, live, axis);
        let count = live.len();
        for line in self.order.chunk_by(|a, b| a.0 == b.0) {
            let (rest, _, mut kept) = line[0];
            for &(_, _, next) in &line[1..] {
                let (a, b) = (rows.get(live[kept].row), rows.get(live[next].row));
                // The sides are compared, so a collision of hashes can only miss a merge.
                if a[axis].intersects(b[axis])
                    && a[..axis] == b[..axis]
                    && a[axis + 1..] == b[axis + 1..]
                {
                    let union = a[axis].hull(b[axis]);
                    rows.get_mut(live[kept].row)[axis] = union;
                    live[kept].hash = rest ^ side_hash(axis, union);
                    live[next].row = ABSORBED;
                } else {
                    kept = next;
                }
            }
        }
        live.retain(|live| live.row != ABSORBED);
        live.len() < count
    }

    fn sort(&mut self, rows: &Rows, live: &[Live], axis: usize) {
        self.order.clear();
        self.order
            .extend(live.iter().enumerate().map(|(position, live)| {
                let side = rows.side(live.row, axis);
                (live.hash ^ side_hash(axis, side), side.lo(), position)
            }));
        // Most boxes are alone on their lines, and counting finds those faster than sorting does.
        let buckets = (8 * live.len()).next_power_of_two();
        let bucket = |hash: u64| hash as usize & (buckets - 1);
        self.hits.clear();
        self.hits.resize(buckets, 0);
        for &(hash, ..) in &self.order {
            self.hits[bucket(hash)] = self.hits[bucket(hash)].saturating_add(1);
        }
        self.order.retain(|&(hash, ..)| self.hits[bucket(hash)] > 1);
        self.order
            .sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.total_cmp(&b.1)));
    }
}

fn side_hash(axis: usize, side: Interval) -> u64 {
    // Adding zero turns -0 into +0. The multipliers are those of SplitMix64.
    [side.lo(), side.hi()]
        .into_iter()
        .fold(axis as u64, |state, bound| {
            let state = state.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ (bound + 0.0).to_bits();
            let state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            state ^ (state >> 31)
        })
}
