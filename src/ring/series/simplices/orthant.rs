//! A simplex's points with the homogenizer at 1, as translates of a lattice in an orthant.
//!
//! A ray's *level* is its exponent of the homogenizer. The rays of level 0 are invariants, and span
//! the orthant. The coordinates on the other rays have finitely many values at level 1, which are
//! the lattice points of a simplex of their own, and each gives one translate. A finite group has
//! just one, and so has any action with no character.

use crate::Result;
use crate::cone::Simplex;
use crate::exact::Int;
use crate::run::{Worker, mix};

/// The translates are handed on this many at a time.
const BATCH: usize = 1 << 10;

#[derive(Clone)]
pub(super) struct Orthant {
    /// Each point has its coordinates on the invariant rays, and then its degrees. They are a basis
    /// of the lattice that those rays span, a generic direction, and a point of each translate.
    /// A facet is left out if the direction's coordinate is negative.
    pub simplex: Simplex,
    /// The degrees of those rays.
    pub rays: Vec<Vec<Int>>,
    /// The volume over the number of one translate's points in the parallelepiped.
    pub scale: Int,
}

impl Orthant {
    pub fn direction(&self) -> &[Int] {
        &self.simplex.points[self.rays.len()]
    }

    pub fn translates(&self) -> &[Vec<Int>] {
        &self.simplex.points[self.rays.len() + 1..]
    }

    /// How many points the parallelepiped has.
    pub fn size(&self) -> f64 {
        self.simplex.volume.float() / self.scale.float() * self.translates().len() as f64
    }
}

/// Hands `each` the orthants of a simplex whose last basis vector alone has level 1, and the others
/// level 0. For each ray there are its level and degrees, and whether its facet is open.
pub(super) fn orthants(
    simplex: &Simplex,
    rays: &[(&Int, &[Int], bool)],
    worker: &mut Worker,
    each: &mut dyn FnMut(&Orthant, &mut Worker) -> Result<()>,
) -> Result<()> {
    let (d, width) = (rays.len(), simplex.points[0].len());
    worker.spend(300 + 4 * d * d)?;
    let (invariant, raised): (Vec<_>, Vec<_>) = (0..d).partition(|&k| *rays[k].0 == 0);
    let kept = Vec::from_iter(invariant.iter().copied().chain(d..width));
    let narrow = |point: &[Int]| Vec::from_iter(kept.iter().map(|&k| point[k].clone()));
    let mut basis = simplex.points[..d - 1].to_vec();
    // The level fixes the last of the other coordinates.
    let steps = raised[..raised.len() - 1].iter();
    let steps = steps.map(|&k| Ok((k, Int::eliminate(&mut basis, k, worker)?)));
    let steps = steps.collect::<Result<Vec<_>>>()?;
    let last = raised[raised.len() - 1];
    let level = |k: usize| rays[k].0;
    // On the other rays, the lattice's cell has the steps' volume, and one level's height.
    let cells = steps.iter().map(|(k, step)| (&step[*k], &simplex.volume));
    let (fine, coarse) = cells.fold((Int::ONE, level(last).clone()), |all, (step, volume)| {
        (all.0 * step, all.1 * volume)
    });
    let generic = |&k: &usize| [1, -1][usize::from(rays[k].2)] * (1 + (mix(k as u64) >> 44)) as i64;
    let direction = invariant
        .iter()
        .map(|k| Int::Word(generic(k)) * &simplex.volume);
    let points = basis.iter().map(|point| narrow(point));
    let mut orthant = Orthant {
        simplex: Simplex {
            volume: simplex.volume.clone(),
            points: points.chain([direction.collect()]).collect(),
        },
        rays: invariant.iter().map(|&k| rays[k].1.to_vec()).collect(),
        scale: coarse / fine,
    };
    // A depth-first search. Each entry is a point, how many steps have been settled in it, and
    // what is left of the level.
    let mut waiting = vec![(
        simplex.points[d - 1].clone(),
        0,
        simplex.volume.clone(),
        true,
    )];
    while let Some((mut point, depth, left, is_first)) = waiting.pop() {
        worker.spend(100 + 10 * width)?;
        let least = |k: usize| Int::Word(rays[k].2.into());
        if let Some((k, step)) = steps.get(depth) {
            let times = match is_first {
                true => -((&point[*k] - least(*k)) / &step[*k]),
                false => Int::ONE,
            };
            Int::add_multiple(&mut point, &times, step);
            let rest = &left - &point[*k] * level(*k);
            if rest >= 0 {
                waiting.extend([
                    (point.clone(), depth, left, false),
                    (point, depth + 1, rest, true),
                ]);
            }
        } else if point[last] >= least(last) {
            orthant.simplex.points.push(narrow(&point));
        }
        if orthant.translates().len() >= if waiting.is_empty() { 1 } else { BATCH } {
            each(&orthant, worker)?;
            orthant.simplex.points.truncate(invariant.len() + 1);
        }
    }
    Ok(())
}
