//! Lists the degrees of the points in an [`Orthant`]'s parallelepiped.
//!
//! The lattice modulo the rays is a finite group. In a triangular basis each element is one
//! combination with digits below their radices. The low digits make a block of points, once. Every
//! other point is one of the block plus an offset, less each ray whose coordinate then passes 1. So
//! a degree takes one comparison for each ray, on many points at a time.

use smallvec::SmallVec;

use super::orthant::Orthant;
use crate::exact::Int;
use crate::ring::series::fraction::degree_error;
use crate::run::{Control, Worker, vectorize};
use crate::{Result, limits};

/// Coordinates below the volume, which is below 2^62, and then degrees. Degrees are added modulo
/// 2^64, and are right because the whole parallelepiped's fit a word.
type Point = SmallVec<[i64; 12]>;

/// A block of this many points stays in the nearest cache.
const BLOCK: f64 = 256.0;

/// Takes the degrees of some points: all those in the first row of the grading, and so on.
type Each<'a> = &'a mut dyn FnMut(&[i64], &mut Worker) -> Result<()>;

struct Parallelepiped<'a> {
    volume: i64,
    rays: Vec<Point>,
    /// The block, entry by entry.
    block: Vec<Vec<i64>>,
    degrees: Vec<i64>,
    control: &'a Control,
}

/// Rough nanoseconds for each point.
pub(super) fn point_work(rays: f64) -> f64 {
    0.7 + 0.1 * rays
}

pub(super) fn list(
    orthant: &Orthant,
    control: &Control,
    worker: &mut Worker,
    each: Each,
) -> Result<()> {
    let r = orthant.rays.len();
    let volume = &orthant.simplex.volume;
    let width = orthant.translates()[0].len();
    let words = |row: &[Int]| {
        row.iter()
            .map(|x| x.word().ok_or_else(degree_error))
            .collect()
    };
    let mut this = Parallelepiped {
        volume: volume
            .word()
            .filter(|&v| v < 1 << 62)
            .ok_or_else(limits::width_error)?,
        rays: orthant
            .rays
            .iter()
            .map(|ray| words(ray))
            .collect::<Result<_>>()?,
        block: vec![vec![0]; width],
        degrees: Vec::new(),
        control,
    };
    // A point of the parallelepiped, with 1 taken from each coordinate that must be positive.
    let reduced = |mut point: Vec<Int>, is_open: &dyn Fn(usize) -> bool| {
        let (coordinates, degrees) = point.split_at_mut(r);
        for (j, x) in coordinates.iter_mut().enumerate() {
            let own = &*x - Int::Word(is_open(j).into());
            let times = -(&own / volume);
            Int::add_multiple(degrees, &times, &orthant.rays[j]);
            *x = own + times * volume;
        }
        words(&point)
    };
    let mut left = volume / &orthant.scale;
    let mut room = BLOCK.min(3.0 * orthant.size().sqrt()) as i64;
    let (mut basis, mut outer) = (Vec::new(), Vec::new());
    for j in 0..r {
        if left == 1 {
            break;
        } else if j == 0 {
            basis = orthant.simplex.points[..r].to_vec();
        }
        let mut ray = [&vec![Int::ZERO; r], &orthant.rays[j][..]].concat();
        ray[j] = volume.clone();
        basis.push(ray);
        let step = Int::eliminate(&mut basis, j, worker)?;
        let radix = (volume / &step[j]).word().expect("it divides the volume");
        let (step, inner): (Point, _) = (reduced(step, &|_| false)?, this.block[0].len() as i64);
        let taken = radix.min(room / inner).max(1);
        // The last of these is not kept: it is the step from one block to the next.
        for i in 0..=(taken - 1) * inner {
            let mut point = this
                .block
                .iter()
                .map(|entries| entries[i as usize])
                .collect();
            this.add(&mut point, &step);
            if i < (taken - 1) * inner {
                this.block
                    .iter_mut()
                    .zip(point)
                    .for_each(|(entries, x)| entries.push(x));
            } else if taken < radix {
                outer.push((radix * inner, taken * inner, point));
                room = 0;
            }
        }
        left = left / Int::Word(radix);
    }
    worker.spend(300 + width * (30 + 3 * this.block[0].len()))?;
    for translate in orthant.translates() {
        let start = reduced(translate.clone(), &|j| orthant.direction()[j] < 0)?;
        this.visit(&outer, start, this.block[0].len(), worker, each)?;
    }
    Ok(())
}

impl Parallelepiped<'_> {
    fn add(&self, point: &mut Point, step: &Point) {
        point
            .iter_mut()
            .zip(step)
            .for_each(|(x, y)| *x = x.wrapping_add(*y));
        let (coordinates, degrees) = point.split_at_mut(self.rays.len());
        for (x, ray) in coordinates.iter_mut().zip(&self.rays) {
            let passes = -i64::from(*x >= self.volume);
            *x -= passes & self.volume;
            degrees
                .iter_mut()
                .zip(ray)
                .for_each(|(sum, d)| *sum = sum.wrapping_sub(passes & d));
        }
    }

    /// Each outer digit has the number of points that it spans, how many a step passes, and that
    /// step. A last step may need only the first `len` points of the block.
    fn visit(
        &mut self,
        outer: &[(i64, i64, Point)],
        mut offset: Point,
        len: usize,
        worker: &mut Worker,
        each: Each,
    ) -> Result<()> {
        if let Some(((total, stride, step), lower)) = outer.split_last() {
            for start in (0..*total).step_by(*stride as usize) {
                self.visit(
                    lower,
                    offset.clone(),
                    len.min((total - start) as usize),
                    worker,
                    each,
                )?;
                self.add(&mut offset, step);
            }
            return Ok(());
        }
        let (r, rank) = (self.rays.len(), offset.len() - self.rays.len());
        self.degrees.resize(rank * len, 0);
        vectorize!(self.control.level(), _ => for (i, sums) in self.degrees.chunks_exact_mut(len).enumerate() {
            let own = offset[r + i];
            sums.iter_mut().zip(&self.block[r + i]).for_each(|(sum, x)| *sum = x.wrapping_add(own));
            for j in 0..r {
                let (most, degree) = (self.volume - 1 - offset[j], self.rays[j][i]);
                for (sum, &x) in sums.iter_mut().zip(&self.block[j]) {
                    *sum = sum.wrapping_sub(-i64::from(x > most) & degree);
                }
            }
        });
        worker.spend(10 * r + (point_work(r as f64) * (rank * len) as f64) as usize)?;
        each(&self.degrees, worker)
    }
}
