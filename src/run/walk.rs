//! The names of the methods.

/// A method: a way to grow seeds, to count a graded piece, or to find a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Walk {
    /// Every combination of seeds, as in the paper.
    Combinations,
    /// Zero-sum-free sequences, with their subsums.
    Subsums,
    /// The lattice points of boxes.
    Boxes,
    /// For one torus row: zero-sum-free sequences of integers, with their subsums.
    OneRow,
    /// For a polytope: one exponent after another, narrowing the ranges of the rest.
    Propagation,
    /// For a polytope: the coefficients of a reduced basis of the lattice.
    ReducedBasis,
    /// Under a small degree bound: the two halves of each monomial, matched by weight.
    Halves,
    /// For any torus: projecting to a finite group, and lifting by completions.
    Completion,
    /// For any torus or series: the simplices of a triangulation.
    Simplices,
    /// For a graded piece: a table of counts by degree and weight.
    Table,
    /// For the series of a finite group: a recurrence over its elements.
    Recurrence,
    /// For a series in one variable, or a graded piece: a sum over the edges of the polyhedron.
    Edges,
    /// For a torus and a finite group of order up to 64: the torus first, and then the products of
    /// its generators, by degree.
    Stages,
}

impl Walk {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Combinations,
        Self::Subsums,
        Self::Boxes,
        Self::OneRow,
        Self::Propagation,
        Self::ReducedBasis,
        Self::Halves,
        Self::Completion,
        Self::Simplices,
        Self::Table,
        Self::Recurrence,
        Self::Edges,
        Self::Stages,
    ];

    /// Its place in a set of methods.
    pub(super) fn bit(self) -> u64 {
        1 << self as u32
    }
}
