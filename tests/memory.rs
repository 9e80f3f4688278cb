//! Every method keeps to the budget, by the allocator's own count, and gives the budget back.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use common::*;
use seedgrow::Walk::{self, *};
use seedgrow::{Action, ErrorKind, Options, Result};

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(bytes: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + bytes, most.max(now + bytes)));
}

struct Counting;

// SAFETY: each call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// What a thread may hold beside the budget, as docs/limits.md says: batches and scratch.
const SCRATCH: isize = 600 << 10;

/// Under budgets that double until the call has its answer, it never holds more.
#[track_caller]
fn assert_keeps<T>(walks: &[Walk], options: Options, call: impl Fn(&Options) -> Result<T>) {
    let forced = walks.iter().map(|&walk| options.clone().walk(walk));
    for options in forced.chain([options.clone()]) {
        let mut budgets = (18..28).map(|bits| 1isize << bits);
        let mut is_answered = false;
        while let Some(budget) = budgets.next().filter(|_| !is_answered) {
            HELD.set((0, 0));
            let answer = call(&options.clone().threads(1).max_memory(budget as u64));
            let most = HELD.get().1;
            assert!(
                most <= budget + SCRATCH,
                "{most} of {budget} with {options:?}"
            );
            let error = answer.err();
            assert!(
                error.as_ref().is_none_or(|e| e.kind() == ErrorKind::Memory),
                "{error:?}"
            );
            is_answered = error.is_none();
        }
        assert!(is_answered, "{options:?}");
    }
}

fn drawn(orders: &[u64], variables: usize, weights: std::ops::Range<i64>) -> Action {
    let mut state = 1u64;
    let draw = |_| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        weights.start + (state >> 33) as i64 % (weights.end - weights.start)
    };
    let weights = Vec::from_iter((0..orders.len() * variables).map(draw));
    Action::new(orders, variables, &weights).unwrap()
}

#[test]
fn many_variables_keep_to_the_budget() {
    let wide = drawn(&[0; 3], 20_000, 100..200);
    let character = [0, 1, 2].map(|i| wide.row(i)[7]);
    let options = Options::new().character(&character);
    let fibres = [Propagation, Halves];
    assert_keeps(&fibres, options.clone(), |o| seedgrow::generators(&wide, o));
    assert_keeps(&[Table], options, |o| seedgrow::count(&wide, o));
    let finite = drawn(&[1009], 20_000, 0..1009);
    let low = Options::new().max_degree(2);
    assert_keeps(&[Subsums, Halves], low, |o| seedgrow::count(&finite, o));
    assert_keeps(&[], Options::new(), |o| seedgrow::describe(&finite, o));
    assert_keeps(&[], Options::new(), |o| {
        seedgrow::series_terms(&finite, None, 3, o)
    });
    let torus = drawn(&[0; 2], 6_000, -500..500);
    assert_keeps(&[], Options::new(), |o| seedgrow::describe(&torus, o));
    assert_keeps(&[], Options::new(), |o| seedgrow::seeds(&torus, o));
}

#[test]
fn every_walk_keeps_to_the_budget() {
    let finite = drawn(&[23; 4], 8, 0..23);
    assert_keeps(&WALKS[..1], Options::new(), |o| {
        seedgrow::generators(&finite, o)
    });
    let finite = drawn(&[37; 2], 9, 0..37);
    assert_keeps(&WALKS[1..], Options::new(), |o| {
        seedgrow::generators(&finite, o)
    });
    let torus = drawn(&[0], 11, -45..45);
    let walks = [OneRow, Completion, Simplices];
    assert_keeps(&walks, Options::new(), |o| seedgrow::generators(&torus, o));
    let mixed = drawn(&[0, 0, 7, 7], 9, -2..3);
    assert_keeps(&[Stages], Options::new(), |o| {
        seedgrow::generators(&mixed, o)
    });
    let (torus, low) = (drawn(&[0], 36, -400..400), Options::new().max_degree(5));
    assert_keeps(&[Propagation, ReducedBasis, Halves], low, |o| {
        seedgrow::count(&torus, o)
    });
    let all = Action::all_weights(&[13]).unwrap();
    assert_keeps(&[], Options::new(), |o| seedgrow::relations(&all, o));
    assert_keeps(&[], Options::new(), |o| {
        seedgrow::hironaka(&drawn(&[7], 8, 1..7), o)
    });
}

#[test]
fn every_series_keeps_to_the_budget() {
    let series = |action: Action| move |o: &Options| seedgrow::hilbert_series(&action, None, o);
    let all = [Edges, Simplices];
    assert_keeps(&all, Options::new(), series(drawn(&[20_011], 2, 1..20_011)));
    assert_keeps(
        &[Recurrence],
        Options::new(),
        series(drawn(&[3001], 4, 1..3001)),
    );
    assert_keeps(
        &[Edges, Simplices],
        Options::new(),
        series(drawn(&[0; 2], 8, -5..6)),
    );
    let torus = drawn(&[0; 2], 8, -20..20);
    assert_keeps(&[Table], Options::new(), |o| {
        seedgrow::hilbert_terms(&torus, None, 30, o)
    });
}

/// The budget that one block needs serves for any number of them in turn, with their own tables.
#[test]
fn each_block_gives_its_memory_back() {
    for (order, weights) in [(211, [1, 2, 3]), (0, [90, 7, -53])] {
        let copies = |n: usize| {
            let row =
                |i| Vec::from_iter((0..3 * n).map(|j| weights[j % 3] * i64::from(j / 3 == i)));
            action(&vec![order; n], &Vec::from_iter((0..n).map(row)))
        };
        for options in Walk::ALL.iter().map(|&walk| by(walk).threads(1)) {
            let count =
                |n, budget| seedgrow::count(&copies(n), &options.clone().max_memory(budget));
            let mut budgets = (1..)
                .map(|i| i * 20_000)
                .map(|budget| (budget, count(1, budget)));
            let (least, one) = budgets.find(|(_, count)| count.is_ok()).unwrap();
            let all = count(120, least + 120 * 1500).unwrap();
            assert_eq!(all.total(), one.unwrap().total() * 120u8);
        }
    }
}
