//! What the tests of the walks' parts share.

use crate::exact::Lattice;
use crate::run::Control;
use crate::run::mix;
use crate::{Action, Options};

/// A fixed sequence of numbers, each below the bound that it is asked for with.
pub fn random(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |bound| {
        state = mix(state);
        state % bound
    }
}

/// Runs `test` on the lattice of these weights, which are given row after row.
pub fn with_lattice(orders: &[u64], weights: &[i64], test: impl FnOnce(&Lattice, &Control)) {
    let action = Action::new(orders, weights.len() / orders.len(), weights).unwrap();
    Options::new()
        .run(|control| {
            test(&action.lattice(None, control)?.narrow(control)?, control);
            Ok(())
        })
        .unwrap();
}

pub fn is_invariant(orders: &[u64], weights: &[i64], point: &[u32]) -> bool {
    let rows = weights.chunks(weights.len() / orders.len());
    rows.zip(orders).all(|(row, &order)| {
        let terms = row
            .iter()
            .zip(point)
            .map(|(&w, &e)| i128::from(w) * i128::from(e));
        terms.sum::<i128>() % i128::from(order) == 0
    })
}

/// Every point from `low` to `high`, in lexicographic order.
pub fn all_points(low: &[u32], high: &[u32]) -> Vec<Vec<u32>> {
    low.iter()
        .zip(high)
        .fold(vec![vec![]], |points, (&low, &high)| {
            let longer = |point: Vec<u32>| (low..=high).map(move |e| [&point[..], &[e]].concat());
            points.into_iter().flat_map(longer).collect()
        })
}
