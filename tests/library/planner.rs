//! Every method can be forced, is recorded when it answers, and is offered however a question is asked.

use std::sync::Arc;

use crate::common::*;
use proptest::collection::vec;
use proptest::prelude::*;
use seedgrow::Walk::{self, *};
use seedgrow::{Action, BigUint, Grading, Monitor, Options, Result};
use seedgrow::{count, hilbert_function, hilbert_series, hilbert_terms};

/// An answer, and the methods that gave it.
fn watched<T>(options: Options, call: impl Fn(&Options) -> Result<T>) -> (T, Vec<Walk>) {
    let monitor = Arc::new(Monitor::new());
    let answer = call(&options.monitor(monitor.clone())).unwrap();
    (answer, monitor.methods().collect())
}

/// Each of `walks` answers when it is forced, and as the planner's choice does.
#[track_caller]
fn assert_forced<T: PartialEq>(walks: &[Walk], call: impl Fn(&Options) -> Result<T>) {
    let (expected, chosen) = watched(Options::new(), &call);
    assert!(
        matches!(&chosen[..], [walk] if walks.contains(walk)),
        "{chosen:?}"
    );
    for &walk in walks {
        let (answer, methods) = watched(by(walk), &call);
        assert!(
            answer == expected && methods == [walk],
            "{walk:?} gave {methods:?}"
        );
    }
}

#[test]
fn each_walk_answers_when_it_is_forced() {
    let finite = action(&[29, 29], &[[1, 0, 3, 7, 12], [0, 1, 5, 11, 27]]);
    let circle = action(&[0], &[[17, -13, 11, -19, 7, -23]]);
    let knapsack = action(&[0], &[[3, 4, 5, 7, 11]]);
    let list = seedgrow::generators;
    let listing = [Propagation, ReducedBasis, Halves];
    assert_forced(&WALKS, |options| list(&finite, options));
    assert_forced(&[OneRow, Completion, Simplices], |options| {
        list(&circle, options)
    });
    assert_forced(&[&WALKS[..], &listing].concat(), |o| {
        list(&finite, &o.clone().max_degree(18))
    });
    let mixed = action(
        &[0, 2, 3],
        &[
            [3, -2, 1, -1, 2, -3],
            [1, 0, 0, 1, 1, 0],
            [0, 1, 2, 2, 1, 0],
        ],
    );
    assert_forced(&[Completion, Simplices, Stages], |o| list(&mixed, o));
    assert_forced(&TORUS_WALKS[..6], |o| {
        list(&circle, &o.clone().max_degree(14))
    });
    assert_forced(&TORUS_WALKS[..6], |o| {
        list(&knapsack, &o.clone().character(&[50]))
    });
}

#[test]
fn each_method_for_a_series_answers_when_it_is_forced() {
    let finite = action(&[13], &[[1, 3, 7, 12]]);
    let circle = action(&[0], &[[3, -2, 1, -5, 4]]);
    let series = |action| move |options: &Options| hilbert_series(action, None, options);
    assert_forced(&[Recurrence, Edges, Simplices], series(&finite));
    assert_forced(&[Edges, Simplices], series(&circle));
}

#[test]
fn a_graded_piece_has_the_same_methods_however_it_is_asked_for() {
    let all = [
        Propagation,
        ReducedBasis,
        Halves,
        Completion,
        Simplices,
        Table,
        Edges,
    ];
    let (weights, ones) = ([3, -2, 1, -4], [1; 4]);
    let (circle, piece) = (action(&[0], &[weights]), action(&[0, 0], &[weights, ones]));
    let of = |options: &Options| options.clone().character(&[0, 12]);
    assert_forced(&all, |options| {
        hilbert_function(&circle, None, &[12], options)
    });
    assert_forced(&all, |options| hilbert_terms(&circle, None, 13, options));
    assert_forced(&all, |options| count(&piece, &of(options)));
    assert_forced(&all, |options| hilbert_series(&piece, None, &of(options)));
    let finite = action(&[13], &[weights]);
    let all = [&all[..], &[Recurrence]].concat();
    assert_forced(&all, |options| hilbert_terms(&finite, None, 13, options));
}

#[test]
fn a_forced_method_that_does_not_apply_is_ignored() {
    let finite = action(&[5], &[[1, 2]]);
    for walk in [OneRow, Halves, Table, Edges] {
        let (list, methods) = watched(by(walk), |options| seedgrow::generators(&finite, options));
        assert_eq!((list.len(), &methods[..]), (4, &[Combinations][..]));
    }
}

/// On each of these, every other method is slower by far.
#[test]
fn the_planner_finds_the_method_that_suits() {
    let chosen = |action: Action, options: Options| {
        watched(options.threads(1), |options| count(&action, options)).1
    };
    let rows = [
        [245, 0, 220, 0, 190, 52, 19, 0],
        [-3, 1, 2, -5, -3, 4, 3, 2],
    ];
    assert_eq!(
        chosen(action(&[257, 0], &rows), Options::new()),
        [Simplices]
    );
    let row = |factor: i64| Vec::from_iter((1..=40).map(|j| j * j * j * factor % 2003 - 1001));
    let wide = action(&[0, 0], &[row(577), row(1291)]);
    assert_eq!(chosen(wide, Options::new().max_degree(6)), [Halves]);
    let balanced = Vec::from_iter((-9..=9).filter(|&w| w != 0));
    assert_eq!(chosen(action(&[0], &[balanced]), Options::new()), [OneRow]);
    assert_eq!(
        chosen(Action::all_weights(&[23]).unwrap(), Options::new()),
        [Subsums]
    );
}

#[test]
fn low_pieces_of_huge_groups_and_of_many_equations_are_answered() {
    let huge = action(&[1_000_000_000], &[[2, 11, -4]]);
    let expected = monomials(&huge, &[], &[60; 3], 60);
    let of_degree = |d| BigUint::from(expected.iter().filter(|m| degree(m) == d).count());
    assert_eq!(
        hilbert_function(&huge, None, &[60], &Options::new()),
        Ok(9u8.into())
    );
    let terms = hilbert_terms(&huge, None, 61, &Options::new());
    assert_eq!(terms, Ok((0..=60).map(of_degree).collect()));
    // The squares of side 7 with every line sum 1 are the permutations.
    let line = |k: usize, j: usize| i64::from(j / 7 == k || 7 + j % 7 == k);
    let rows = (1..14).map(|k| Vec::from_iter((0..49).map(|j| line(k, j) - line(0, j))));
    let squares = action(&[0; 13], &Vec::from_iter(rows));
    let sum = Grading::new(&Vec::from_iter((0..49).map(|j| line(0, j))));
    assert_eq!(
        hilbert_function(&squares, Some(&sum), &[1], &Options::new()),
        Ok(5040u32.into())
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    /// The simplices are large enough to be subdivided, and the edges know nothing of them.
    #[test]
    fn subdivided_simplices_give_the_series_of_the_edges(
        (action, character) in with_attained_character(prop_oneof![
            actions(vec(40..=90u64, 1..=2), |orders| orders.len() + 3..=orders.len() + 4),
            actions((20..=40u64).prop_map(|order| vec![order, 0]), |_| 6..=7),
        ]),
        degrees in prop_oneof![Just(vec![1; 7]), vec(1..=3i64, 7)],
    ) {
        let grading = Grading::new(&degrees[..action.variables()]);
        let series = |walk| hilbert_series(&action, Some(&grading), &by(walk).character(&character));
        prop_assert_eq!(series(Simplices).unwrap(), series(Edges).unwrap());
    }

    #[test]
    fn every_method_counts_a_piece_as_brute_force_does(
        (action, character) in with_attained_character(prop_oneof![
            actions(vec(1..=12u64, 1..=2), |_| 1..=5), torus_actions(), structured_tori(2..=5, 9)
        ]),
        degrees in vec(1..=3i64, 6),
        last in 0..9usize,
    ) {
        let degrees = &degrees[..action.variables()];
        let mut expected = vec![BigUint::ZERO; last + 1];
        for monomial in monomials(&action, &character, &vec![9; degrees.len()], last as u64) {
            let degree: i64 = monomial.iter().zip(degrees).map(|(&e, d)| i64::from(e) * d).sum();
            expected.get_mut(degree as usize).into_iter().for_each(|count| *count += 1u8);
        }
        let grading = Grading::new(degrees);
        for options in Walk::ALL.iter().map(|&walk| by(walk).character(&character)) {
            let terms = hilbert_terms(&action, Some(&grading), last + 1, &options);
            prop_assert_eq!(terms.as_ref(), Ok(&expected), "{:?}", options);
            let piece = hilbert_function(&action, Some(&grading), &[last as i64], &options);
            prop_assert_eq!(piece.as_ref(), Ok(&expected[last]), "{:?}", options);
        }
    }
}
