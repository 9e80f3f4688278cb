//! The edges of the polyhedron {a ≥ 0 : W·a = character}, each once, in machine integers.
//!
//! Inequality j is relaxed to a_j ≥ −ε^(j+1), for a tiny ε. That adds no lattice point, and leaves
//! each vertex on just as many facets as it needs, so vertices are the bases that the simplex
//! method meets under the lexicographic ratio test. They are listed by Avis and Fukuda's *reverse
//! search*. The first vertex is the one minimum of the sum of its own nonbasic variables, so the
//! simplex method leads from every vertex to it. Those paths form a tree, and the search goes down
//! that tree by undoing steps of the method. It remembers nothing but its way back.

use std::cmp::Ordering;

use num_integer::Integer;

use crate::cone::Cone;
use crate::exact::{Congruence, Int};

/// Where a variable is in a [`Vertex`].
#[derive(Clone, Copy)]
enum Position {
    Row(usize),
    Column(usize),
}

/// A tableau. Its methods give `None` if an entry passes 64 bits, and then it is of no more use.
#[derive(Clone)]
pub(super) struct Vertex {
    /// Each row says lead·y = Σ entry·(nonbasic variable) + constant, and is held as the entries,
    /// the constant and the lead. First come the basic variables, then the congruences, then the
    /// degree, and last the sum that the first vertex minimises.
    numbers: Vec<i64>,
    pub columns: usize,
    /// The variable of each of the first rows, and of each column.
    pub basic: Vec<usize>,
    pub nonbasic: Vec<usize>,
    places: Vec<Position>,
}

impl Vertex {
    /// The cone's own basis. `degree` is a row as they are held; if it has one entry more than the
    /// cone has nonbasic variables, that is of a further variable, of weight 0.
    pub fn first(cone: &Cone, congruences: &[Congruence], degree: &[Int]) -> Option<Self> {
        let (equations, columns, n) = (cone.equations.len(), degree.len() - 2, cone.dimension());
        let dense = cone.equations.iter().map(|e| {
            (
                e.lead.clone(),
                (0..=n).map(|j| e.coefficient(j).clone()).collect(),
            )
        });
        let mut numbers = Vec::new();
        for (lead, mut row) in dense.chain(congruences.iter().cloned()) {
            row.splice(n..n, vec![Int::ZERO; columns - n]);
            for entry in row.iter().chain([&lead]) {
                numbers.push(entry.word()?);
            }
        }
        for entry in degree {
            numbers.push(entry.word()?);
        }
        numbers.extend(std::iter::repeat_n(1, columns).chain([0, 1]));
        (!numbers.contains(&i64::MIN)).then(|| Self {
            numbers,
            columns,
            basic: (0..equations).collect(),
            nonbasic: (equations..equations + columns).collect(),
            places: (0..equations)
                .map(Position::Row)
                .chain((0..columns).map(Position::Column))
                .collect(),
        })
    }

    pub fn rows(&self) -> usize {
        self.numbers.len() / (self.columns + 2)
    }

    pub fn row(&self, i: usize) -> &[i64] {
        &self.numbers[i * (self.columns + 2)..][..self.columns + 2]
    }

    pub fn degree(&self) -> &[i64] {
        self.row(self.rows() - 2)
    }

    pub fn sum(&self) -> &[i64] {
        self.row(self.rows() - 1)
    }

    /// Exchanges the unknown of a row with that of a column.
    fn exchange(&mut self, i: usize, j: usize) -> Option<()> {
        let width = self.columns + 2;
        let (before, rest) = self.numbers.split_at_mut(i * width);
        let (pivot, after) = rest.split_at_mut(width);
        pivot.swap(j, width - 1);
        let sign = -pivot[width - 1].signum();
        for (l, entry) in pivot.iter_mut().enumerate() {
            *entry *= if l == j || l == width - 1 {
                -sign
            } else {
                sign
            };
        }
        let (lead, pivot) = (pivot[width - 1], &pivot[..width - 1]);
        for row in before
            .chunks_exact_mut(width)
            .chain(after.chunks_exact_mut(width))
        {
            if row[j] != 0 {
                let times = std::mem::take(&mut row[j]);
                combine(row, lead, times, pivot)?;
            }
        }
        Some(())
    }

    /// Moves to the neighbouring vertex. A second call with the same arguments moves back.
    pub fn pivot(&mut self, i: usize, j: usize) -> Option<()> {
        std::mem::swap(&mut self.basic[i], &mut self.nonbasic[j]);
        self.places.swap(self.basic[i], self.nonbasic[j]);
        self.exchange(i, j)
    }

    /// The tableau of the edge along a column: the degree takes that column's place.
    pub fn edge(&self, j: usize) -> Option<Self> {
        let mut edge = self.clone();
        edge.exchange(self.rows() - 2, j)?;
        Some(edge)
    }

    pub fn is_unbounded(&self, j: usize) -> bool {
        (0..self.basic.len()).all(|i| self.row(i)[j] >= 0)
    }

    /// The row at which the edge along a column ends, unless it is unbounded.
    pub fn blocking(&self, j: usize) -> Option<usize> {
        let falling = (0..self.basic.len()).filter(|&i| self.row(i)[j] < 0);
        falling.min_by(|&a, &b| {
            let (first, second) = (self.row(a), self.row(b));
            let compare = |l: usize| {
                (i128::from(second[l]) * i128::from(first[j]))
                    .cmp(&(i128::from(first[l]) * i128::from(second[j])))
            };
            let by_power = self.places.iter().map(|&place| match place {
                Position::Row(i) => (i == a).cmp(&(i == b)),
                Position::Column(l) => compare(l).reverse(),
            });
            let mut orders = [compare(self.columns)].into_iter().chain(by_power);
            orders
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        })
    }

    /// The least integer above the degree of the relaxed vertex.
    pub fn next_degree(&self) -> i128 {
        let degree = self.degree();
        let (floor, rest) = degree[self.columns].div_mod_floor(&degree[self.columns + 1]);
        let moving = (0..self.columns).filter(|&l| degree[l] != 0);
        let lowered = moving
            .min_by_key(|&l| self.nonbasic[l])
            .is_some_and(|l| degree[l] > 0);
        i128::from(floor) + i128::from(rest != 0 || !lowered)
    }

    /// The row to pivot on, if a column leads to a vertex from which the simplex method, entering
    /// the least variable that lowers the sum, comes straight back.
    pub fn child(&self, j: usize) -> Option<usize> {
        let sum = self.sum();
        let i = (sum[j] > 0).then(|| self.blocking(j))??;
        let row = self.row(i);
        let lowers = |l: usize| {
            i128::from(sum[l]) * i128::from(row[j]) > i128::from(sum[j]) * i128::from(row[l])
        };
        let earlier = |l: usize| self.nonbasic[l] < self.basic[i] && lowers(l);
        (!(0..self.columns).any(earlier)).then_some(i)
    }
}

/// Makes `row` into `scale·row + times·other`, without a common factor. `other` has no lead.
fn combine(row: &mut [i64], scale: i64, times: i64, other: &[i64]) -> Option<()> {
    let size = |row: &[i64]| row.iter().fold(0, |all, entry| all | entry.unsigned_abs());
    if size(row) | size(other) | size(&[scale, times]) < 1 << 31 {
        row.iter_mut().for_each(|entry| *entry *= scale);
        row.iter_mut()
            .zip(other)
            .for_each(|(entry, other)| *entry += times * other);
        divide_out(row);
        return Some(());
    }
    let wide = |(&entry, &other): (&i64, &i64)| {
        i128::from(entry) * i128::from(scale) + i128::from(times) * i128::from(other)
    };
    let mut sum: Vec<_> = row.iter().zip(other.iter().chain([&0])).map(wide).collect();
    divide_out(&mut sum);
    for (entry, sum) in row.iter_mut().zip(sum) {
        *entry = i64::try_from(sum).ok().filter(|&sum| sum != i64::MIN)?;
    }
    Some(())
}

fn divide_out<T: Integer + Copy>(row: &mut [T]) {
    let mut common = row[row.len() - 1];
    for &entry in &*row {
        if common.is_one() {
            return;
        }
        if !entry.is_zero() && !(entry % common).is_zero() {
            common = common.gcd(&entry);
        }
    }
    row.iter_mut().for_each(|entry| *entry = *entry / common);
}

/// The reverse search.
#[derive(Clone)]
pub(super) struct ReverseSearch {
    pub vertex: Vertex,
    /// The pivots that led here.
    path: Vec<(usize, usize)>,
}

impl ReverseSearch {
    pub fn new(vertex: Vertex) -> Self {
        Self {
            vertex,
            path: Vec::new(),
        }
    }

    /// Moves to a vertex not met before, and says whether there was one.
    pub fn advance(&mut self) -> Option<bool> {
        let mut from = 0;
        loop {
            let vertex = &mut self.vertex;
            if let Some((i, j)) = (from..vertex.columns).find_map(|j| Some((vertex.child(j)?, j))) {
                self.path.push((i, j));
                return vertex.pivot(i, j).map(|()| true);
            }
            let Some((i, j)) = self.path.pop() else {
                return Some(false);
            };
            vertex.pivot(i, j)?;
            from = j + 1;
        }
    }
}
