//! Carries out a plan: adds up the edges' polynomials modulo each prime, and evaluates the sums.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::count::EdgeCounter;
use super::polyhedron::ReverseSearch;
use super::{Edge, Edges, Span};
use crate::Result;
use crate::exact::{Field, Int, Remainders};
use crate::run::{Buffer, Claims, Shard, Worker, lock, unlock};

impl<'c> Edges<'c> {
    /// The counts in the degrees `first..end`. The last of the primes only confirms that the others
    /// were enough, and if it does not, there are more.
    pub(super) fn counts(
        &self,
        mut primes: usize,
        first: i64,
        end: i64,
    ) -> Result<Buffer<'c, Int>> {
        let mut all = Field::all();
        loop {
            let fields: Vec<_> = all.by_ref().take(primes).collect();
            if let Some(tables) = self.tables(&fields)? {
                match self.evaluate(&fields, &tables, first, end)? {
                    Some(counts) => return Ok(counts),
                    None => primes *= 2,
                }
            }
        }
    }

    /// For each span and then each prime, the sum of its edges' polynomials. `None` if a prime or a
    /// form turns out not to be generic.
    fn tables(&self, fields: &[Field]) -> Result<Option<BTreeMap<Span, Buffer<'c, u64>>>> {
        let (control, length) = (self.control, self.first.columns);
        let counter = |&field| EdgeCounter::new(field, &self.first, &mut control.worker());
        let counters = fields.iter().map(counter).collect::<Result<Vec<_>>>()?;
        let table = |&span: &Span| {
            let zeros = Buffer::filled(fields.len() * span.residues() * length, 0, control)?;
            Ok((span, Mutex::new(zeros)))
        };
        let tables = self
            .spans
            .iter()
            .map(table)
            .collect::<Result<BTreeMap<_, _>>>()?;
        let generic = AtomicBool::new(true);
        let add = |edge: Edge, worker: &mut Worker| {
            let cycles = edge.group.cycles(control, worker)?;
            for (i, counter) in counters.iter().enumerate() {
                let place = (&edge.tableau, edge.column);
                let degrees = (edge.span.first, edge.span.residues());
                let Some(more) =
                    counter.polynomials(place, (&edge.group, &cycles), degrees, control, worker)?
                else {
                    generic.store(false, Relaxed);
                    break;
                };
                let table = &mut lock(&tables[&edge.span])[i * more.len()..];
                table
                    .iter_mut()
                    .zip(more.iter())
                    .for_each(|(sum, &x)| *sum = counter.field.add(*sum, x));
            }
            Ok(())
        };
        // Every worker goes through all the vertices, and takes the columns that it claims.
        let claimed = AtomicU64::new(0);
        control.on_workers(&|worker| {
            let mut search = ReverseSearch::new(self.first.clone());
            let mut more = !self.spans.is_empty();
            let mut claims = Claims::new(Shard::WHOLE);
            while more {
                worker.spend(self.vertex_work() as usize)?;
                for column in (0..length).filter(|&j| search.vertex.degree()[j] > 0) {
                    if claims.is_next_mine(&claimed)
                        && let Some(edge) = self
                            .edge(&search.vertex, column, worker)?
                            .expect("as planned")
                    {
                        add(edge, worker)?;
                    }
                }
                more = search.advance().expect("as planned");
            }
            Ok(())
        })?;
        let tables = tables
            .into_iter()
            .map(|(span, table)| (span, unlock(table)));
        Ok(generic.into_inner().then(|| tables.collect()))
    }

    /// The counts in the degrees `first..end`. A run of degrees at a time, the tables are added up
    /// to one polynomial for each degree, and that is evaluated. None if a count needs the last prime.
    fn evaluate(
        &self,
        fields: &[Field],
        tables: &BTreeMap<Span, Buffer<u64>>,
        first: i64,
        end: i64,
    ) -> Result<Option<Buffer<'c, Int>>> {
        const RUN: usize = 256;
        let (length, mut worker) = (self.first.columns, self.control.worker());
        let (remainders, mut terms) = (Remainders::new(fields), Buffer::new(self.control));
        let run = RUN.min(end.abs_diff(first) as usize);
        let mut polynomials = Buffer::filled(run * length, 0u64, self.control)?;
        let mut values = vec![0; run * fields.len()];
        terms.reserve(end.abs_diff(first) as usize)?;
        for start in (first..end).step_by(RUN) {
            let stop = end.min(start + RUN as i64);
            for (i, field) in fields.iter().enumerate() {
                polynomials.fill(0);
                worker.spend(5 * tables.len())?;
                let meeting = tables
                    .iter()
                    .filter(|(span, _)| span.first < stop && start < span.end);
                for (added, (span, table)) in meeting.enumerate() {
                    worker.spend(run * length)?;
                    if (added + 1) % (Field::SUMMANDS - 2) == 0 {
                        polynomials.iter_mut().for_each(|sum| *sum %= field.prime);
                    }
                    let table = &table[i * span.residues() * length..][..span.residues() * length];
                    let (from, to) = (span.first.max(start), span.end.min(stop));
                    let sums = &mut polynomials
                        [(from - start) as usize * length..(to - start) as usize * length];
                    let rest = &table[((from - span.first) % span.period) as usize * length..];
                    let (head, tail) = sums.split_at_mut(rest.len().min(sums.len()));
                    for (sums, table) in [(head, rest)]
                        .into_iter()
                        .chain(tail.chunks_mut(table.len()).map(|sums| (sums, table)))
                    {
                        sums.iter_mut().zip(table).for_each(|(sum, x)| *sum += x);
                    }
                }
                for (k, m) in (start..stop).enumerate() {
                    let m = field.of(m);
                    let polynomial = polynomials[k * length..][..length].iter().rev();
                    let value = polynomial.fold(0, |value, sum| field.mul(value, m) + sum);
                    values[k * fields.len() + i] = field.mul(value, field.one);
                }
            }
            for elements in values
                .chunks_exact_mut(fields.len())
                .take((stop - start) as usize)
            {
                worker.spend(fields.len() * (30 + 4 * length + 3 * fields.len()))?;
                let count = remainders.number(elements);
                if elements.last() != Some(&0) {
                    return Ok(None);
                }
                terms.recharge(0, count.heap_bytes())?;
                terms.push(count)?;
            }
        }
        Ok(Some(terms))
    }
}

/// Degree m has C(m + 19, 19) monomials in 20 variables, which takes three primes to hold.
#[test]
fn too_few_primes_are_noticed() {
    let action = crate::Action::new(&[], 20, &[]).unwrap();
    let counts = crate::Options::new().run(|control| {
        let cone = crate::cone::Cone::of(&action, &[], &[vec![1; 20]], control)?.unwrap();
        let mut edges =
            Edges::new(&cone, &[], Some([1000i64; 2].map(Into::into)), control).unwrap();
        edges.plan(f64::INFINITY)?;
        Ok(edges.counts(2, 1000, 1001)?.into_vec())
    });
    let binomial = (1..20).fold(Int::ONE, |product, i| {
        product * Int::Word(1000 + i) / Int::Word(i)
    });
    assert_eq!(counts.unwrap(), [binomial]);
}
