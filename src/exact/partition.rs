//! Variables joined into blocks, by union-find.

use smallvec::SmallVec;

pub(crate) struct Partition {
    parents: SmallVec<[usize; 32]>,
}

impl Partition {
    /// Each variable in a block of its own.
    pub fn new(variables: usize) -> Self {
        Self {
            parents: (0..variables).collect(),
        }
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// The first variable in the block of `j`.
    pub fn first(&mut self, mut j: usize) -> usize {
        let parents = &mut self.parents[..];
        while parents[j] != j {
            parents[j] = parents[parents[j]];
            j = parents[j];
        }
        j
    }

    /// The variables of each block, ascending, with the blocks in the order of their first.
    pub fn blocks(mut self) -> SmallVec<[SmallVec<[usize; 8]>; 1]> {
        let mut blocks = SmallVec::<[SmallVec<_>; 1]>::new();
        // A parent comes before its children, and is replaced by the number of their block.
        for j in 0..self.parents.len() {
            self.parents[j] = match self.parents[j] {
                parent if parent < j => self.parents[parent],
                _ => blocks.len(),
            };
            blocks.resize_with(blocks.len().max(self.parents[j] + 1), SmallVec::new);
            blocks[self.parents[j]].push(j);
        }
        blocks
    }
}
