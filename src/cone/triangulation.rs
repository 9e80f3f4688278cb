//! A *pulling* triangulation of a cone by its extreme rays.
//!
//! A face is the union of the pyramids, with its first ray as apex, over its facets that miss that
//! ray. The facets of a facet are where it meets the others, so this needs no arithmetic, only the
//! sets of rays on which each exponent is zero. The number of simplices is estimated as Knuth did,
//! from random paths down the faces.

use std::cmp::Reverse;
use std::rc::Rc;

use super::facets::Cone;
use super::rays::{DoubleDescription, Ray, zeros};
use super::simplex::Simplex;
use crate::Result;
use crate::exact::BitSet;
use crate::run::{Buffer, Control, Outlook, Progress, Turn, Worker, mix};

pub(crate) struct Triangulation<'c> {
    pub rays: Buffer<'c, Ray>,
    dimension: usize,
    /// The volume of each simplex that is kept, and where its rays start in `members`.
    pub volumes: Buffer<'c, (f64, usize)>,
    members: Buffer<'c, u32>,
}

/// A face that is still to do: its rays, sets that cut out its facets, and the apexes above it.
#[derive(Clone)]
struct Face(BitSet, Rc<Vec<BitSet>>, usize);

/// Says whether to keep a simplex, from all the rays, its own coordinates, and which rays it has.
type Keep<'a> = &'a mut dyn FnMut(&[Ray], (&Simplex, &[u32]), &mut Worker) -> Result<bool>;

impl<'c> Triangulation<'c> {
    /// The search for a triangulation, a turn at a time. In its estimates it allows `each` nanoseconds
    /// for what is done with a simplex.
    pub fn search(
        cone: &Cone,
        each: f64,
        control: &'c Control,
    ) -> Result<impl FnMut(Turn, Keep) -> Result<Progress<Self>> + use<'c>> {
        let mut rays = DoubleDescription::new(cone, control)?;
        let (mut found, mut faces, mut apexes) = (None::<Self>, Vec::new(), Vec::new());
        let mut simplex = Simplex::unit(cone.free.len());
        let mut current = vec![u32::MAX; cone.free.len()];
        Ok(move |turn: Turn, keep: Keep| {
            let worker = &mut control.worker();
            let Some(this) = &mut found else {
                return rays.advance(turn)?.and_then(|rays| {
                    simplex.add_direction(rays.iter().map(Ray::coordinates));
                    let all = BitSet::of((0..rays.len()).map(|_| true));
                    faces.push(Face(all, Rc::new(zeros(&rays)), 0));
                    let this = found.insert(Self {
                        dimension: rays[0].coordinates().len(),
                        volumes: Buffer::new(control),
                        members: Buffer::new(control),
                        rays,
                    });
                    let work = this.estimate(&faces[0], each, worker)?;
                    Ok(Progress::Paused(Some(Outlook::Likely(work))))
                });
            };
            while let Some(face) = faces.pop() {
                apexes.truncate(face.2);
                let pyramids = this.pyramids(&face, worker)?;
                let rays = face.0.members().map(|ray| ray as u32);
                apexes.extend(rays.take(if pyramids.is_empty() { usize::MAX } else { 1 }));
                if pyramids.is_empty() {
                    this.go_to(&apexes, (&mut simplex, &mut current), worker)?;
                    if keep(&this.rays, (&simplex, &current), worker)? {
                        this.volumes
                            .push((simplex.volume.float(), this.members.len()))?;
                        this.members.extend(apexes.iter().copied())?;
                    }
                }
                faces.extend(pyramids);
                if control.work() > turn.pause {
                    return Ok(Progress::Paused(None));
                }
            }
            Ok(Progress::Done(found.take().expect("it has its rays")))
        })
    }

    /// The rays of a simplex, from where they start.
    pub fn members(&self, start: usize) -> &[u32] {
        &self.members[start..start + self.dimension]
    }

    /// Exchanges the `rays` of a simplex for these `members`, in some order.
    pub fn go_to(
        &self,
        members: &[u32],
        (simplex, rays): (&mut Simplex, &mut [u32]),
        worker: &mut Worker,
    ) -> Result<()> {
        for &member in members {
            if !rays.contains(&member) {
                let ray = &simplex.point(self.rays[member as usize].coordinates())[..rays.len()];
                let leaving =
                    (0..rays.len()).filter(|&k| ray[k] != 0 && !members.contains(&rays[k]));
                let k = leaving
                    .min_by_key(|&k| ray[k].abs())
                    .expect("the members are independent");
                worker.spend(100 + 2 * rays.len().pow(2) + simplex.exchange(k, ray))?;
                rays[k] = member;
            }
        }
        Ok(())
    }

    /// The facets of a face that miss its first ray; none if it is a simplex.
    fn pyramids(&self, Face(face, others, depth): &Face, worker: &mut Worker) -> Result<Vec<Face>> {
        let (size, dimension) = (face.common(face), self.dimension - depth);
        if size == dimension {
            return Ok(Vec::new());
        }
        worker.spend(Self::face_work(face, others))?;
        let sizes = others.iter().map(|other| (face.common(other), other));
        let mut parts =
            Vec::from_iter(sizes.filter(|part| (dimension - 1..size).contains(&part.0)));
        parts.sort_by_key(|part| Reverse(part.0));
        let mut facets = Vec::<BitSet>::with_capacity(parts.len());
        for part in parts.iter().map(|part| face.clone().meet(part.1)) {
            if !facets.iter().any(|facet| part.is_within(facet)) {
                facets.push(part);
            }
        }
        let (facets, apex) = (Rc::new(facets), face.members().next().unwrap_or(0));
        let bases = facets.iter().filter(|facet| !facet.contains(apex));
        Ok(Vec::from_iter(
            bases.map(|base| Face(base.clone(), facets.clone(), depth + 1)),
        ))
    }

    fn face_work(face: &BitSet, others: &[BitSet]) -> usize {
        150 + others.len() * (25 + 3 * face.words() + others.len() / 4)
    }

    fn estimate(&self, whole: &Face, each: f64, worker: &mut Worker) -> Result<f64> {
        const PATHS: usize = 16;
        let (mut work, mut random) = (0.0, 0);
        for _ in 0..PATHS {
            let (mut faces, mut weight) = (vec![whole.clone()], 1.0);
            while !faces.is_empty() {
                (random, weight) = (mix(random), weight * faces.len() as f64);
                let face = &faces[random as usize % faces.len()];
                work += weight * Self::face_work(&face.0, &face.1) as f64;
                faces = self.pyramids(face, worker)?;
            }
            work += weight * (each + (300 + 12 * self.dimension.pow(2)) as f64);
        }
        Ok(work / PATHS as f64)
    }
}
