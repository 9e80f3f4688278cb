//! Fits the constants to the cases of the benchmark's results, on standard input. `benches/fit.sh` runs it.

use std::cell::Cell;

use super::FITTED;
use crate::run::Worker;
use crate::sink::Batch;
use crate::{Action, Options, Seeds};

thread_local!(pub static TRIED: Cell<Option<[f64; 8]>> = const { Cell::new(None) });

/// The counted work of a case in the benchmark's results, if it is a torus that was answered.
fn work(line: &str) -> Option<f64> {
    let case = serde_json::from_str::<serde_json::Value>(line).ok()?["case"].take();
    let orders: Vec<u64> = serde_json::from_value(case["orders"].clone()).ok()?;
    let rows: Vec<Vec<i64>> = serde_json::from_value(case["weights"].clone()).ok()?;
    let mut options = Options::new().threads(1);
    if let Ok(character) = serde_json::from_value::<Vec<i64>>(case["character"].clone()) {
        options = options.character(&character);
    }
    options.max_degree = case["max_degree"].as_u64();
    let action = Action::from_rows(&orders, &rows).ok();
    let seeds = Seeds::of(&action.filter(|action| !action.is_finite())?, &options).ok()?;
    let discard = |_: &Batch, _: &mut Worker| Ok(());
    let work = options.run(|control| {
        crate::grow::answer(&seeds, &options, &discard, control).map(|()| control.work())
    });
    Some(work.ok()? as f64)
}

/// Changes one constant at a time, while that saves a hundredth of the work in the geometric
/// mean. The work is counted, so every machine finds the same.
#[test]
#[ignore = "a measurement, which benches/fit.sh runs"]
fn constants() {
    let cases = std::io::read_to_string(std::io::stdin()).unwrap();
    let brief = |line: &&str| work(line).is_some_and(|work| work < 1e8);
    let cases = Vec::from_iter(cases.lines().filter(brief));
    assert!(!cases.is_empty(), "the input has no torus");
    let cost = |values: [f64; 8]| {
        TRIED.set(Some(values));
        let logarithms = cases.iter().map(|line| work(line).unwrap().ln());
        logarithms.sum::<f64>() / cases.len() as f64
    };
    let (mut best, mut least) = (FITTED, cost(FITTED));
    for (i, factor) in (0..best.len()).flat_map(|i| [(i, 1.5), (i, 1.0 / 1.5)]) {
        loop {
            let mut changed = best;
            changed[i] *= factor;
            match cost(changed) {
                cost if cost < least - 0.01 => (best, least) = (changed, cost),
                _ => break,
            }
        }
    }
    println!("const FITTED: [f64; 8] = {best:.2?};");
}
