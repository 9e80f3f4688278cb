//! A first pass over the edges, which finds their spans and poles, and the work of counting them.

use super::super::fraction::PATIENCE;
use super::{ENDLESS, Edge, Edges, Span};
use crate::exact::Field;
use crate::run::{Outlook, Worker, mix};
use crate::{Result, limits};

/// Groups up to this size have their poles found when they are met, and others only if the plan is kept.
const SMALL_GROUP: usize = 64;

impl Edges<'_> {
    /// Nanoseconds for a vertex, and for an edge and one prime. They are counts of the inner loops.
    pub(super) fn vertex_work(&self) -> f64 {
        (200 + 12 * self.first.rows() * self.first.columns) as f64
    }

    fn edge_work(&self, edge: &Edge) -> f64 {
        let (length, size) = (self.first.columns as f64, edge.group.0.size() as f64);
        let elements = (size - 1.0) * (length - 1.0);
        800.0
            + self.vertex_work()
            + 3.0 * length * length
            + elements * (20.0 + length * (length + 6.0))
    }

    /// Goes on planning until the work would pass `budget` nanoseconds. That work is infinite if this
    /// method cannot do it.
    pub(super) fn plan(&mut self, budget: f64) -> Result<Outlook> {
        let mut worker = self.control.worker();
        // Until the degrees are known, suppose that a variable takes 6 bits.
        let primes = (self.first.columns as f64 * 6.0 / Field::BITS).ceil() + 1.0;
        while let Some(mut search) = self.search.take() {
            if self.work * primes > budget.min(PATIENCE) {
                self.search = Some(search);
                return Ok(Outlook::AtLeast(self.work * primes));
            }
            // A long plan is first sampled, lest it be out of reach.
            if self.work * primes > PATIENCE / 30.0
                && !std::mem::replace(&mut self.sampled, true)
                && self.sample(&mut worker)? * primes > 2.0 * PATIENCE
            {
                return Ok(Outlook::Sure(f64::INFINITY));
            }
            worker.spend(self.vertex_work() as usize)?;
            self.work += self.vertex_work();
            for column in 0..self.first.columns {
                match self.edge(&search.vertex, column, &mut worker)? {
                    Some(Some(edge)) => self.record(edge, &mut worker)?,
                    Some(None) => {}
                    None => self.work = f64::INFINITY,
                }
                if self.work * primes > PATIENCE {
                    return Ok(Outlook::Sure(f64::INFINITY));
                }
            }
            match search.advance() {
                Some(more) => self.search = more.then_some(search),
                None => self.work = f64::INFINITY,
            }
        }
        // The periods alone give a first denominator, which is nearly all of it.
        let (first, end) = self.degrees(&self.poles.cover());
        let (terms, length) = (end as f64 - first as f64, self.first.columns as f64);
        let primes = self.primes(first, end) as f64;
        let factors = self.poles.cover().len() as f64;
        let spanned = |span: &Span| span.end.min(end) as f64 - span.first as f64;
        let additions = self.spans.iter().map(spanned).sum::<f64>() * (2.0 + length / 2.0);
        let work = primes * (self.work + additions + terms * (4.0 * length + 3.0 * primes + 30.0));
        let work = work + terms * factors * (15.0 + primes + factors / 64.0);
        Ok(Outlook::Sure(if terms > limits::TERMS as f64 {
            f64::INFINITY
        } else {
            work
        }))
    }

    fn record(&mut self, edge: Edge, worker: &mut Worker) -> Result<()> {
        self.work += self.edge_work(&edge);
        let (Span { first, end, period }, sum) = (edge.span, edge.tableau.sum());
        let [slope, constant] =
            [edge.column, sum.len() - 2].map(|l| sum[l] as f64 / sum[sum.len() - 1] as f64);
        // Rounding is covered by a margin on the sizes of the two terms.
        let at = |m: i64| {
            slope * m as f64 + constant + 1e-9 * ((slope * m as f64).abs() + constant.abs())
        };
        self.sum.0 = self.sum.0.max(at(first));
        if self.spans.insert(edge.span) {
            self.large_groups.charge(64)?;
        }
        if end < ENDLESS {
            self.sum.0 = self.sum.0.max(at(end - 1));
            return Ok(());
        }
        self.sum.1 = self.sum.1.max(slope);
        if edge.group.0.size() <= SMALL_GROUP {
            return edge.group.add_poles(&mut self.poles, worker);
        }
        self.poles.raise(period as u64, 1);
        self.large_groups.charge(32 * sum.len() as u64)?;
        self.large_groups.push(edge.group)
    }

    /// Knuth's estimate of the work for one prime: go down the tree at random, and count each
    /// vertex on the way as many times as there were ways to choose.
    fn sample(&self, worker: &mut Worker) -> Result<f64> {
        let (mut total, mut paths, mut spent, mut random) = (0.0, 0.0, 0.0, 1u64);
        while spent < 5e7 && paths < 1000.0 {
            let (mut vertex, mut ways) = (self.first.clone(), 1.0);
            paths += 1.0;
            while spent < 2e8 {
                worker.spend(self.vertex_work() as usize)?;
                spent += self.vertex_work();
                total += ways * self.vertex_work();
                for column in 0..vertex.columns {
                    let Some(edge) = self.edge(&vertex, column, worker)? else {
                        return Ok(f64::INFINITY);
                    };
                    spent += edge.as_ref().map_or(0.0, |_| self.vertex_work());
                    total += ways * edge.map_or(0.0, |edge| self.edge_work(&edge));
                }
                let children = (0..vertex.columns).filter_map(|j| Some((vertex.child(j)?, j)));
                let children: Vec<_> = children.collect();
                random = mix(random);
                let Some(&(i, j)) = children.get((random >> 32) as usize % children.len().max(1))
                else {
                    break;
                };
                ways *= children.len() as f64;
                if vertex.pivot(i, j).is_none() {
                    return Ok(f64::INFINITY);
                }
            }
        }
        Ok(total / paths)
    }
}
