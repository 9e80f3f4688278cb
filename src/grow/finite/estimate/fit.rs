//! Fits the constants of the costs to the times of this machine. `benches/fit.sh` runs it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::super::tests::{random, with_lattice};
use super::*;
use crate::grow::walk;
use crate::problem::Part;
use crate::run::{Shard, Walk, Worker};
use crate::sink::Batch;
use crate::{Action, Monitor, Options};

const SHAPES: usize = 240;

/// The process's CPU time, in nanoseconds. Other load on the machine disturbs it least.
fn cpu_time() -> f64 {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: the call only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 * 1e9 + time.tv_nsec as f64
}

/// The time of a walk, unless it passes `cap` or is refused.
fn time(part: &Part, forced: Walk, cap: f64) -> Option<f64> {
    let (monitor, done, start) = (Arc::new(Monitor::new()), AtomicBool::new(false), cpu_time());
    let options = Options::new()
        .threads(1)
        .walk(forced)
        .monitor(monitor.clone());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Relaxed) && cpu_time() < start + cap {
                std::thread::sleep(Duration::from_millis(3));
            }
            monitor.cancel();
        });
        let discard = |_: &Batch, _: &mut Worker| Ok(());
        let outcome = options.run(|control| walk(part, Shard::WHOLE, &discard, control));
        let elapsed = cpu_time() - start;
        done.store(true, Relaxed);
        outcome.ok().map(|()| elapsed)
    })
}

/// Orders and distinct nonzero weights, which are random, small, skewed or sparse.
fn draw(random: &mut impl FnMut(u64) -> u64) -> (Vec<u64>, Vec<i64>) {
    let bits = 1 + random(15) * (1 + random(4)) / 3;
    let rank = 1 + random(12) * (1 + random(3)) / 3;
    let order = (1 << bits) + random(1 << bits);
    let (n, kind) = (rank + 2 + random(24) * random(4) / 3, random(7));
    let mut weight = || match (kind, random(3)) {
        (0, small) => small % order,
        (3, _) => random(12) % order,
        (1, 0 | 1) => (random(7) + 3 * order - 3) % order,
        (2, 0 | 1) => 0,
        _ => random(order),
    };
    let mut columns = Vec::<Vec<u64>>::new();
    for _ in 0..n {
        let column: Vec<_> = (0..rank).map(|_| weight()).collect();
        if column.iter().any(|&w| w != 0) && !columns.contains(&column) {
            columns.push(column);
        }
    }
    let weights = (0..rank as usize).flat_map(|i| columns.iter().map(move |c| c[i] as i64));
    (vec![order; rank as usize], weights.collect())
}

/// Changes one constant at a time, while that lowers the error in the logarithms of the times.
fn fit<const K: usize>(
    shapes: &[(Sizes, [Option<f64>; 3])],
    walk: usize,
    mut constants: [f64; K],
    cost: impl Fn(&Sizes, &[f64; K]) -> Option<f64>,
) -> [f64; K] {
    let error = |constants: &[f64; K]| -> f64 {
        let timed = shapes
            .iter()
            .filter_map(|(sizes, times)| Some((cost(sizes, constants)?, times[walk]?)));
        timed.map(|(cost, time)| (cost / time).ln().abs()).sum()
    };
    for factor in [1.5, 1.2, 1.05, 1.01] {
        for (i, factor) in (0..20 * K).flat_map(|i| [(i % K, factor), (i % K, 1.0 / factor)]) {
            let mut changed = constants;
            changed[i] *= factor;
            if error(&changed) < 0.999 * error(&constants) {
                constants = changed;
            }
        }
    }
    constants
}

#[test]
#[ignore = "a measurement, which benches/fit.sh runs"]
fn constants() {
    let (mut random, mut shapes) = (random(1), Vec::new());
    while shapes.len() < SHAPES {
        let (orders, weights) = draw(&mut random);
        if weights.len() < 3 * orders.len() {
            continue;
        }
        with_lattice(&orders, &weights, |lattice, control| {
            let bound = [
                u64::MAX,
                u64::MAX,
                u64::MAX,
                3 + random(20) * (1 + random(3).pow(3)),
            ][random(4) as usize];
            let is_free = lattice.seeds[lattice.variables() - 1].step == 1;
            let query = Query {
                inhomogeneous: is_free && random(5) == 0,
                max_degree: lattice.degree_bound().min(bound),
                max_exponents: &[],
            };
            let action = Action::new(&orders, lattice.variables(), &weights).unwrap();
            let part = Part {
                lattice: &action.lattice(None, control).unwrap(),
                copies: &vec![smallvec::SmallVec::new(); lattice.variables()],
                origin: None,
                bounds: &[],
                query,
            };
            let sizes = Sizes::of(lattice, query, control).unwrap();
            let subsums = sizes.subsums(&SUBSUMS).map(|(cost, _)| cost);
            let costs = [
                sizes.combinations(&COMBINATIONS),
                subsums,
                sizes.boxes(&BOXES),
            ];
            let least = costs.iter().flatten().fold(f64::INFINITY, |a, &b| a.min(b));
            if (1e6..1e8).contains(&least) {
                let times = [0, 1, 2].map(|i| {
                    let hopeful = costs[i].is_some_and(|cost| cost < 6e8);
                    // The least of a few runs, since noise only adds.
                    let runs =
                        (0..3).map_while(|_| hopeful.then(|| time(&part, Walk::ALL[i], 2e8))?);
                    runs.reduce(f64::min)
                });
                shapes.push((sizes, times));
            }
        });
    }
    let combinations = fit(&shapes, 0, COMBINATIONS, Sizes::combinations);
    let subsums = fit(&shapes, 1, SUBSUMS, |sizes, c| Some(sizes.subsums(c)?.0));
    let boxes = fit(&shapes, 2, BOXES, Sizes::boxes);
    println!("const COMBINATIONS: [f64; 6] = {combinations:.4?};");
    println!("const SUBSUMS: [f64; 8] = {subsums:.4?};");
    println!("const BOXES: [f64; 4] = {boxes:.4?};");
}
