//! The sizes beyond which a method is not tried, or gives way to a cheaper one.
//!
//! Passing one can cost time, tightness or a proof, but never a solution. They stand here because
//! every crate that prunes, proves or searches depends on this one. They are not a stable interface.
//! The steps that one method may take, and the limits on a model file, stand beside their code.

// Propagation and consistency

/// From this many variables on, methods that are linear in their number take over.
pub const LARGE_SYSTEM: usize = 48;
/// Matching takes quadratic time at least, so a system with more variables counts as one block.
pub const MATCHED_VARIABLES: usize = 1000;
/// Each large variable of a tail is a case, and costs a pass over the problem.
pub const TAIL_VARIABLES: usize = 32;
/// The links from variables to the functions that they wake, in the constraint Newton method.
pub const WAKING_LINKS: usize = 1 << 24;

// Relaxations

/// Once the plan of the Chebyshev models has this many entries, a slot is modelled by its range alone.
pub const MODEL_ENTRIES: usize = 1 << 21;
/// The envelope's work is cubic in the number of rows, so with more than this nothing is done.
pub const ENVELOPE_ROWS: usize = 300;
/// The entries in a dense simplex tableau: 64 MB.
pub const TABLEAU_ENTRIES: usize = 8 << 20;
/// The entries in the sparse factors of a simplex basis: 64 MB.
pub const BASIS_ENTRIES: usize = 4 << 20;
/// The interior-point method refuses rows that overlap more of their predecessors, on average.
pub const INTERIOR_POINT_BAND: usize = 24;

// Newton's method and proofs

/// Dense interval algebra on more rows or columns would take minutes and gigabytes.
pub const DENSE_ORDER: usize = 1000;
/// The entries in the factors, or the explicit inverse, that a proof uses.
pub const PROOF_ENTRIES: usize = 1 << 23;
/// A product of power series gives up beyond this many pairs of terms.
pub const SERIES_PAIRS: usize = 100_000;

// Search

/// The floating-point Newton method is dense, so a system with more variables is only evaluated.
pub const HUNT_VARIABLES: usize = 128;
/// Each face's slivers are cut again at every later face. This bounds faces² × variables.
pub const SLIVER_WORK: usize = 1 << 26;
/// In a region, each operation that may be undefined costs a backward pass. With more, every point
/// is suspected.
pub const PARTIAL_OPERATIONS: usize = 64;
/// The intervals that one split of a region may make, and that a thread may hold before it visits the
/// pool, where the limits are kept. The slabs around a box of `n` sides would otherwise take `2n²`.
pub const REGION_INTERVALS: usize = 1 << 22;
/// About how many intervals the survey of a region may go through. It cannot be stopped, so it must
/// be brief.
pub const SURVEY_INTERVALS: usize = 1 << 23;
/// The search for a witness of a projection is dense. This bounds its constraints × variables.
pub const WITNESS_ENTRIES: usize = 1 << 16;

// Results

/// The memory that boxes may take by default.
pub const BOX_BYTES: usize = 400_000_000;
/// Tidying this many boxes takes a few tenths of a second, so a stopped run leaves more as they are.
pub const TIDIED_BOXES: usize = 200_000;
/// Looking into an undecided box costs a few Newton steps, so only so many sides in all get a closer
/// reason.
pub const EXPLAINED_SIDES: usize = 10_000;
