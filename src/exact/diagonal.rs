//! Diagonal forms: from the relations of a finite abelian group to its cyclic factors.

use super::int::Int;
use super::lattice::Lattice;
use crate::Result;
use crate::run::{Control, Worker};

/// A modulus, and a coefficient for each variable. It holds where the sum is a multiple of the modulus.
pub(crate) type Congruence = (Int, Vec<Int>);

impl Lattice<Int> {
    /// Congruences that cut out a lattice of finite index, one for each cyclic factor of its group.
    ///
    /// The pivots generate that group, and their seeds are its relations. A free variable is minus
    /// the rest of its seed. So a diagonal form of the relations gives every variable's coordinates.
    pub fn congruences(&self, control: &Control) -> Result<Vec<Congruence>> {
        let n = self.variables();
        let pivots: Vec<_> = (0..n).filter(|&j| self.seeds[j].step > 1).collect();
        let steps = pivots.iter().map(|&j| &self.seeds[j].step);
        let (index, rank) = (steps.fold(Int::ONE, |all, step| all * step), pivots.len());
        let _held = control.hold((rank * (2 * rank + n)) as u64 * (16 + index.heap_bytes()))?;
        let mut matrix = vec![vec![Int::ZERO; rank + n]; rank];
        let row = |j: usize| pivots.partition_point(|&pivot| pivot < j);
        for (j, seed) in self.seeds.iter().enumerate() {
            for (k, entry) in self.entries(j) {
                match seed.step > 1 {
                    true => matrix[row(k)][row(j)] = entry % &index,
                    false if k < j => matrix[row(k)][rank + j] = -entry % &index,
                    false => {}
                }
            }
        }
        (0..rank).for_each(|i| matrix[i][rank + pivots[i]] = Int::ONE);
        let orders = diagonalize(&mut matrix, rank, &index, &mut control.worker())?;
        let factor = |(order, row): Congruence| {
            let row = row[rank..].iter().map(|entry| entry % &order).collect();
            (order > 1).then_some((order, row))
        };
        Ok(orders.into_iter().zip(matrix).filter_map(factor).collect())
    }
}

/// Changes the rows of `matrix`, invertibly modulo `modulus`, until the span of its first
/// `columns` columns is a direct sum: all the multiples of a divisor of `modulus` in each row.
/// Returns those divisors. Entries are in `0..modulus`.
pub(crate) fn diagonalize(
    matrix: &mut [Vec<Int>],
    columns: usize,
    modulus: &Int,
    worker: &mut Worker,
) -> Result<Vec<Int>> {
    let subtract = |rows: &mut [Vec<Int>], to: usize, times: &Int, from: usize| {
        let [to, from] = rows.get_disjoint_mut([to, from]).expect("two rows");
        for (to, from) in to.iter_mut().zip(&*from).filter(|(_, from)| **from != 0) {
            *to = (&*to - times * from) % modulus;
        }
    };
    // This copy is also changed by columns, which leaves their span as it is.
    let mut work: Vec<_> = matrix.iter().map(|row| row[..columns].to_vec()).collect();
    let mut divisors = Vec::with_capacity(work.len());
    while divisors.len() < work.len() {
        // Euclid's algorithm on the least entry of the next row, down its column and along the row.
        let i = divisors.len();
        worker.spend(modulus.cost() * columns)?;
        let nonzero = (0..columns).filter(|&j| work[i][j] != 0);
        let Some(j) = nonzero.min_by_key(|&j| &work[i][j]) else {
            divisors.push(modulus.clone());
            continue;
        };
        for k in i + 1..work.len() {
            while work[k][j] != 0 {
                worker.spend(2 * modulus.cost() * (columns + matrix[k].len()))?;
                let times = &work[k][j] / &work[i][j];
                subtract(&mut work, k, &times, i);
                subtract(matrix, k, &times, i);
                if work[k][j] != 0 {
                    work.swap(i, k);
                    matrix.swap(i, k);
                }
            }
        }
        // The column is now zero off this row, so a change by it touches this row alone. With the
        // modulus it spans the multiples of their common divisor.
        let divisor = work[i][j].gcd(modulus);
        work[i].iter_mut().for_each(|x| *x = &*x % &divisor);
        match work[i].iter().all(|entry| *entry == 0) {
            true => divisors.push(divisor),
            false => work[i][j] = divisor,
        }
    }
    Ok(divisors)
}
