//! One simplex of a triangulation, in machine integers.

use crate::exact::Int;

/// The lattice modulo the rays of a simplex. Its methods give `None` if a number passes 128 bits.
pub(crate) struct Simplex {
    /// The rays in triangular form, each followed by the combination of rays that it is.
    rows: Vec<Vec<i128>>,
    /// The number of classes.
    pub volume: i128,
}

impl Simplex {
    pub fn of<'a>(rays: impl ExactSizeIterator<Item = &'a [Int]>) -> Option<Self> {
        let (d, mut volume) = (rays.len(), 1i128);
        let mut rows = vec![vec![0; 2 * d]; d];
        for (i, ray) in rays.enumerate() {
            for (entry, x) in rows[i].iter_mut().zip(ray) {
                *entry = i128::from(x.word()?);
            }
            rows[i][d + i] = 1;
        }
        for i in 0..d {
            // Euclid's algorithm down column i.
            loop {
                let nonzero = (i..d).filter(|&k| rows[k][i] != 0);
                let least = nonzero.min_by_key(|&k| rows[k][i].unsigned_abs())?;
                rows.swap(i, least);
                let (pivot, later) = rows[i..].split_first_mut()?;
                for row in later.iter_mut().filter(|row| row[i] != 0) {
                    let times = row[i].checked_div(pivot[i])?;
                    subtract(&mut row[i..], times, &pivot[i..])?;
                }
                if later.iter().all(|row| row[i] == 0) {
                    break;
                }
            }
            volume = volume.checked_mul(rows[i][i].checked_abs()?)?;
        }
        Some(Self { rows, volume })
    }

    /// For each basis vector of the lattice, a radix, and `volume` times its coordinates in the
    /// rays. The combinations with coefficients below the radices meet each class once.
    pub fn inverse(self) -> Option<Vec<(i128, Vec<i128>)>> {
        let d = self.rows.len();
        let mut inverse = vec![(0, Vec::new()); d];
        for (i, row) in self.rows.iter().enumerate().rev() {
            let scaled = row[d..].iter().map(|e| e.checked_mul(self.volume));
            let mut coordinates = scaled.collect::<Option<Vec<_>>>()?;
            for k in (i + 1..d).filter(|&k| row[k] != 0) {
                subtract(&mut coordinates, row[k], &inverse[k].1)?;
            }
            for coordinate in &mut coordinates {
                *coordinate = coordinate.checked_div(row[i])?;
            }
            inverse[i] = (row[i].abs(), coordinates);
        }
        Some(inverse)
    }
}

fn subtract(to: &mut [i128], times: i128, from: &[i128]) -> Option<()> {
    for (to, &from) in to.iter_mut().zip(from).filter(|(_, from)| **from != 0) {
        *to = to.checked_sub(times.checked_mul(from)?)?;
    }
    Some(())
}
