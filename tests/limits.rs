//! At and past each limit, a call gives the right answer or a clear refusal.

mod common;

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use common::*;
use proptest::prelude::*;
use seedgrow::Walk;
use seedgrow::{Action, Error, ErrorKind, Monitor, Options, Result, Seeds, limits};

/// The powers of two at which some integer type ends, and one either side.
fn edges() -> impl Iterator<Item = u64> {
    let around = |bits: u32| [(1u64 << bits) - 1, 1 << bits, (1 << bits) + 1];
    [7, 8, 15, 16, 31, 32, 63].into_iter().flat_map(around)
}

fn signed_edges() -> impl Iterator<Item = i64> {
    let both = edges().flat_map(|edge| [i128::from(edge), -i128::from(edge)]);
    both.filter_map(|edge| edge.try_into().ok())
}

#[track_caller]
fn assert_limit<T>(result: Result<T>) {
    let error = result.err().expect("there is no refusal");
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("limit"), "{error}");
}

/// The answer is `expected` if its exponents are within the limit, and otherwise a refusal.
#[track_caller]
fn assert_answer_or_limit(answer: Result<seedgrow::Monomials>, expected: &[&[u64]]) {
    if expected
        .concat()
        .iter()
        .any(|&e| e > limits::EXPONENT.into())
    {
        return assert_limit(answer);
    }
    let expected = expected
        .iter()
        .map(|g| g.iter().map(|&e| e as u32).collect());
    assert_eq!(
        answer.unwrap().iter().collect::<List>(),
        canonical(expected.collect())
    );
}

#[test]
fn orders_at_the_edges() {
    for order in edges() {
        let (made, seeds) = (
            Action::new(&[order], 2, &[1, -1]),
            Seeds::new(order, 2, &[1, 1]),
        );
        if order > limits::ORDER {
            assert_limit(made);
            assert_limit(seeds);
            continue;
        }
        let (action, seeds) = (made.unwrap(), seeds.unwrap());
        let walks = WALKS.into_iter().filter(|_| order < 1 << 17);
        for options in walks.map(by).chain([Options::new()]) {
            let expected: [&[u64]; 3] = [&[1, 1], &[order, 0], &[0, order]];
            assert_answer_or_limit(seedgrow::generators(&action, &options), &expected);
            assert_answer_or_limit(seedgrow::grow(&seeds, &options), &expected);
            let module = seedgrow::generators(&action, &options.character(&[-1]));
            assert_answer_or_limit(module, &[&[0, 1], &[order - 1, 0]]);
        }
    }
}

#[test]
fn finite_weights_and_characters_at_the_edges() {
    for weight in signed_edges() {
        let (action, reduced) = (action(&[101], &[[1, weight]]), weight.rem_euclid(101));
        assert_eq!(action.row(0), [1, reduced]);
        let module = minimal(&monomials(&action, &[weight], &[101; 2], u64::MAX));
        assert_eq!(
            generators(&action, &Options::new().character(&[weight])),
            module
        );
    }
}

#[test]
fn torus_weights_and_exponents_at_the_edges() {
    let options = Options::new();
    let solve =
        |rows: &[&[i64]]| seedgrow::generators(&action(&vec![0; rows.len()], rows), &options);
    for weight in signed_edges() {
        let (size, unit) = (weight.unsigned_abs(), -weight.signum());
        assert_answer_or_limit(solve(&[&[weight, unit]]), &[&[1, size]]);
        assert_answer_or_limit(solve(&[&[unit, weight]]), &[&[size, 1]]);
        assert_answer_or_limit(solve(&[&[weight, -unit, 0]]), &[&[0, 0, 1]]);
        let seed = Seeds::new(0, 2, &[weight, -unit]).unwrap();
        assert_answer_or_limit(seedgrow::grow(&seed, &options), &[&[size, 1]]);
        let module = options.clone().character(&[weight]);
        assert_answer_or_limit(
            seedgrow::generators(&action(&[0], &[[-unit]]), &module),
            &[&[size]],
        );
        // Two rows multiply, past 64 bits for the larger weights.
        let chain = solve(&[&[unit, weight, 0], &[0, unit, weight]]);
        assert_answer_or_limit(chain, &[&[size.saturating_mul(size), size, 1]]);
        // Huge weights with a small answer, whose elimination passes 64 bits.
        let near = weight + unit;
        let rows: [&[i64]; 2] = [&[near, unit, -(near + unit)], &[unit, near, -(near + unit)]];
        assert_answer_or_limit(solve(&rows), &[&[1, 1, 1]]);
        let terms = seedgrow::series_terms(&action(&[0, 0], &rows), None, 7, &options);
        assert_eq!(terms.unwrap(), [1u32, 0, 0, 1, 0, 0, 1].map(Into::into));
    }
}

#[test]
fn orders_that_multiply_past_a_limit_are_refused() {
    let (primes, options) = (
        [2_147_483_647, 2_147_483_629, 2_147_483_587],
        Options::new(),
    );
    let (two, three) = (action(&primes[..2], &[[1]; 2]), action(&primes, &[[1]; 3]));
    let seeds = seedgrow::seeds(&two, &options).unwrap();
    assert_eq!(seeds.get(0).unwrap(), [(primes[0] * primes[1]) as i64]);
    assert_limit(seedgrow::generators(&two, &options));
    assert_limit(seedgrow::hironaka(&two, &options));
    assert_limit(seedgrow::seeds(&three, &options));
    let torus = action(&[0, 0], &[[1, -1 << 32, 0], [0, 1, -1 << 32]]);
    assert_limit(seedgrow::seeds(&torus, &options));
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The boxes steer by floating point, and the order of the variables changes every rounding.
    #[test]
    fn huge_and_unequal_orders_give_one_answer_in_any_order_of_variables(
        order in prop_oneof![Just(limits::ORDER), Just(1 << 30), Just(2_095_133_040), 1u64 << 30..1 << 31],
        columns in prop::collection::vec((1i64 << 20..1 << 31, 0..4u32), 3..=4),
        turn in 1..3usize,
    ) {
        // A divisor of the order makes a variable's own order far smaller.
        let divisor = |size: u32| (1..=1 << (5 * size)).rfind(|&d| order.is_multiple_of(d)).unwrap();
        let mut weights: Vec<_> = columns.iter().map(|&(w, size)| w * divisor(size) as i64).collect();
        let (first, options) = (action(&[order], &[&weights]), by(Walk::Boxes).max_degree(20_000));
        let mut expected = generators(&first, &options);
        prop_assert!(expected.iter().all(|generator| has_weight(&first, generator, &[])));
        expected.iter_mut().for_each(|generator| generator.rotate_left(turn));
        weights.rotate_left(turn);
        prop_assert!(generators(&action(&[order], &[weights]), &options) == canonical(expected));
    }
}

/// Small numbers, and those near the end of a word.
fn near_edges() -> impl Strategy<Value = i64> {
    let thirds = [
        i64::MAX / 3,
        i64::MAX / 2,
        i64::MAX / 2 + 1,
        i64::MAX / 4 + 1,
    ];
    let edges = Vec::from_iter(signed_edges().chain(thirds));
    prop_oneof![3 => -6..=6i64, 2 => prop::sample::select(edges)]
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Any method may refuse, but none may panic, or differ from the definition.
    #[test]
    fn low_degrees_are_right_with_any_number_near_an_edge(
        rows in prop::collection::vec((near_edges(), prop::collection::vec(near_edges(), 4)), 1..=2),
        degrees in prop::collection::vec(near_edges(), 3),
        variables in 2..=3usize,
        is_homogeneous: bool,
    ) {
        let orders = Vec::from_iter(rows.iter().map(|row| row.0.clamp(0, limits::ORDER as i64) as u64));
        let action = action(&orders, &Vec::from_iter(rows.iter().map(|row| &row.1[..variables])));
        let character = Vec::from_iter(rows.iter().map(|row| row.1[3] * i64::from(!is_homogeneous)));
        let degrees = Vec::from_iter(degrees[..variables].iter().map(|d| d.saturating_abs().max(1)));
        let all = monomials(&action, &character, &vec![13; variables], 13);
        let graded = |m: &&Vec<u32>| m.iter().zip(&degrees).map(|(&e, &d)| i128::from(e) * i128::from(d)).sum::<i128>();
        let terms = Vec::from_iter((0..14).map(|d| all.iter().filter(|m| graded(m) == d).count().into()));
        let grading = seedgrow::Grading::new(&degrees);
        let listing = [Walk::Propagation, Walk::ReducedBasis, Walk::Halves];
        let counting = [Walk::Table, Walk::Edges, Walk::Combinations, Walk::Recurrence];
        for way in listing.into_iter().chain(counting).map(by).chain([Options::new()]) {
            let is_forced = format!("{way:?}").contains("Some");
            let options = way.character(&character).max_memory(1 << 24);
            match seedgrow::hilbert_terms(&action, Some(&grading), 14, &options) {
                Ok(found) => prop_assert_eq!(&found, &terms, "{:?}", options),
                Err(error) => prop_assert!(is_forced && error.kind() != ErrorKind::Invalid, "{}", error),
            }
        }
        for way in listing.map(by).into_iter().chain([Options::new()]) {
            prop_assert_eq!(generators(&action, &way.character(&character).max_degree(13)), minimal(&all));
        }
    }
}

#[test]
fn a_huge_degree_does_not_wrap() {
    let (action, degrees) = (
        action(&[12], &[[4, -5]]),
        seedgrow::Grading::new(&[1, 1 << 62]),
    );
    let expected = Vec::from_iter((0..14).map(|degree| u8::from(degree % 3 == 0).into()));
    for options in Walk::ALL.iter().map(|&walk| by(walk)) {
        match seedgrow::hilbert_terms(&action, Some(&degrees), 14, &options) {
            Ok(terms) => assert_eq!(terms, expected),
            refusal => assert_limit(refusal),
        }
    }
    assert_eq!(
        seedgrow::hilbert_terms(&action, Some(&degrees), 14, &Options::new()),
        Ok(expected)
    );
}

#[test]
fn shapes_and_options_past_their_limits_are_refused() {
    let small = action(&[3], &[[1, 2]]);
    let count = |options: Options| seedgrow::count(&small, &options);
    assert!(Action::new(&[], limits::VARIABLES, &[]).is_ok());
    assert_limit(Action::new(&[], limits::VARIABLES + 1, &[]));
    assert!(Action::new(&vec![2; limits::ROWS], 0, &[]).is_ok());
    assert_limit(Action::new(&vec![2; limits::ROWS + 1], 0, &[]));
    assert_limit(Action::new(&[2; 2048], limits::ENTRIES / 2048 + 1, &[]));
    assert_limit(Action::all_weights(&[limits::ORDER; 3]));
    assert!(
        count(
            Options::new()
                .threads(limits::THREADS)
                .shard(0, limits::SHARDS)
        )
        .is_ok()
    );
    assert_limit(count(Options::new().threads(limits::THREADS + 1)));
    assert_limit(count(Options::new().shard(0, limits::SHARDS + 1)));
    assert_limit(seedgrow::series_terms(
        &small,
        None,
        limits::TERMS + 1,
        &Options::new(),
    ));
}

#[test]
fn ten_thousand_variables() {
    let count =
        |action: &Action, options: Options| seedgrow::count(action, &options).unwrap().total();
    let signs: Vec<_> = (0..10_000).map(|j| j % 2 * 2 - 1).collect();
    assert_eq!(
        count(&action(&[0], &[&signs]), Options::new()),
        25_000_000u32.into()
    );
    let cubes = binomial(5002, 3) * 2u32;
    assert_eq!(
        count(&action(&[3], &[&signs]), Options::new()),
        cubes + 25_000_000u32
    );
    let distinct = Action::all_weights(&[10_001]).unwrap();
    assert_eq!(
        count(&distinct, Options::new().max_degree(2)),
        5000u32.into()
    );
    let terms = seedgrow::series_terms(&distinct, None, 3, &Options::new()).unwrap();
    assert_eq!(terms, [1u32, 0, 5000].map(Into::into));
    let one_seed = Seeds::new(0, 10_000, &[1; 10_000]).unwrap();
    let grown = seedgrow::grow(&one_seed, &Options::new()).unwrap();
    assert!(grown.iter().eq([[1; 10_000]]));
}

#[test]
fn the_seeds_of_many_variables_are_small_and_grow() {
    let rows = [0, 1].map(|i| Vec::from_iter((1..=10_000).map(|j| [j % 101, j / 101][i])));
    let (action, options) = (
        action(&[101, 101], &rows),
        Options::new().max_memory(4 << 20),
    );
    let seeds = seedgrow::seeds(&action, &options).unwrap();
    assert_eq!(seeds.len(), 9998);
    assert!(has_weight(&action, seeds.get(9997).unwrap(), &[]));
    let opposite = |j: &i64| (101 - j % 101) % 101 + (101 - j / 101) % 101 * 101;
    let pairs = (1..=10_000).filter(|j| opposite(j) <= 10_000).count() / 2;
    let counts = seedgrow::grow_count(&seeds, &Options::new().max_degree(2)).unwrap();
    assert_eq!(counts.total(), pairs.into());
}

#[test]
fn thousands_of_seeds_grow_in_little_memory() {
    let mut weights = [0; 4200];
    weights[..3].copy_from_slice(&[2, 3, -1]);
    for order in [7, 12, 0] {
        let action = action(&[order], &[weights]);
        let seeds = seedgrow::seeds(&action, &Options::new()).unwrap();
        let options = Options::new().max_memory(100 << 20);
        assert!(
            seedgrow::grow(&seeds, &options).unwrap()
                == seedgrow::generators(&action, &options).unwrap()
        );
    }
}

#[test]
fn hopeless_lists_still_have_counts_and_low_degrees() {
    let veronese = action(&[101], &[[1; 60]]);
    let counts = seedgrow::count(&veronese, &Options::new()).unwrap();
    assert_eq!(counts.total(), binomial(160, 59));
    let error = seedgrow::generators(&veronese, &Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);

    // Up to degree 4, a zero sum of nonzero weights is minimal unless it is two opposite pairs.
    let mut expected = List::new();
    for (a, b) in (0..97).flat_map(|a| (a..97).map(move |b| (a, b))) {
        for c in b.max(1)..97 {
            let d = (3 * 97 - a - b - c) % 97;
            if d >= c && (a == 0 || a + d != 97) {
                let mut exponents = [0; 97];
                [a, b, c, d]
                    .iter()
                    .for_each(|&weight| exponents[weight] += 1);
                expected.push(exponents[1..].to_vec());
            }
        }
    }
    let all = Action::all_weights(&[97]).unwrap();
    assert!(generators(&all, &Options::new().max_degree(4)) == canonical(expected));
}

/// Actions of some hundreds of generators or more, with each walk that takes them.
fn workloads() -> Vec<(Action, Options)> {
    let finite = action(&[31, 31], &[[1, 0, 3, 7, 12, 20], [0, 1, 5, 11, 29, 17]]);
    let torus = action(&[0], &[[17, -13, 11, -19, 7, -23, 29, -5, 3]]);
    let walks = WALKS.map(|walk| (finite.clone(), by(walk)));
    walks.into_iter().chain([(torus, Options::new())]).collect()
}

/// The error of every entry point that applies.
fn errors(action: &Action, options: &Options) -> Vec<Option<Error>> {
    let seeds = seedgrow::seeds(action, &Options::new()).unwrap();
    let mut errors = vec![
        seedgrow::seeds(action, options).err(),
        seedgrow::grow(&seeds, options).err(),
        seedgrow::generators(action, options).err(),
        seedgrow::stream(action, options, |_| Continue(())).err(),
        seedgrow::count(action, options).err(),
        seedgrow::series_terms(action, None, 50, options).err(),
    ];
    if !action.orders().contains(&0) {
        errors.push(seedgrow::series(action, None, options).err());
        errors.push(seedgrow::hironaka(action, options).err());
    }
    errors
}

#[test]
fn every_call_stops_for_a_tiny_budget_or_a_cancelled_monitor() {
    let cancelled = Arc::new(Monitor::new());
    cancelled.cancel();
    for (action, options) in workloads() {
        for error in errors(&action, &options.clone().max_memory(100)) {
            let error = error.unwrap();
            assert!(error.kind() == ErrorKind::Memory && error.to_string().contains("budget"));
        }
        for error in errors(&action, &options.monitor(cancelled.clone())) {
            assert_eq!(error.unwrap().kind(), ErrorKind::Cancelled);
        }
    }
}

#[test]
fn any_budget_gives_the_whole_answer_or_none() {
    for (action, options) in workloads() {
        let expected = seedgrow::generators(&action, &options).unwrap();
        let fits =
            |bits: u32| match seedgrow::generators(&action, &options.clone().max_memory(1 << bits))
            {
                Ok(answer) => {
                    assert!(answer == expected);
                    true
                }
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Memory);
                    false
                }
            };
        assert!((8..28).find(|&bits| fits(bits)).unwrap() > 8);
    }
}

#[test]
fn a_running_walk_stops_when_cancelled() {
    for (action, options) in workloads() {
        let monitor = Arc::new(Monitor::new());
        let watched = options.clone().monitor(monitor.clone());
        let cancelling = seedgrow::stream(&action, &watched, |_| {
            monitor.cancel();
            Continue(())
        });
        let breaking = seedgrow::stream(&action, &options, |_| Break(()));
        for result in [cancelling, breaking] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
        }
    }
}

/// The processor time that this thread has had, in seconds.
fn thread_time() -> f64 {
    // SAFETY: zeros are a valid `timespec`, which the call only writes to.
    let mut time: libc::timespec = unsafe { std::mem::zeroed() };
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// Each of these has a loop of seconds or of years in some method. Load does not count against the
/// margin, which is a thousand times what a poll should take to come.
#[test]
fn no_long_loop_goes_unpolled() {
    let prime = limits::ORDER;
    let row =
        |n: i64, factor: i64| Vec::from_iter((1..=n).map(|j| j * j * j * factor % 2003 - 1001));
    let actions = [
        action(&[prime, prime - 18], &[[1, 2], [1, 3]]),
        action(&[prime], &[row(9, 1_000_003)]),
        action(&[101], &[row(3000, 7)]),
        action(&[0, 0], &[row(60, 577), row(60, 1291)]),
        action(
            &[0; 90],
            &Vec::from_iter((1..=90).map(|i| row(100, i * i + i).repeat(2))),
        ),
    ];
    let calls: [fn(&Action, &Options) -> Option<Error>; 5] = [
        |action, options| seedgrow::count(action, &options.clone().max_degree(1000)).err(),
        |action, options| seedgrow::hilbert_series(action, None, options).err(),
        |action, options| seedgrow::hilbert_terms(action, None, 5000, options).err(),
        |action, options| seedgrow::describe(action, options).err(),
        |action, options| seedgrow::relations_count(action, options).err(),
    ];
    for (i, action) in actions.iter().enumerate() {
        for (j, (call, wait)) in calls
            .iter()
            .flat_map(|call| [(call, 3), (call, 60)])
            .enumerate()
        {
            let (monitor, start) = (Arc::new(Monitor::new()), thread_time());
            std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(std::time::Duration::from_millis(wait));
                    monitor.cancel();
                });
                call(action, &Options::new().threads(1).monitor(monitor.clone()));
            });
            assert!(thread_time() - start < 1.0, "call {} on action {i}", j / 2);
        }
    }
}

#[test]
fn deep_searches_fit_a_small_stack() {
    let search = || {
        let long = action(&[20_011], &[[1, 1, -1]]);
        for walk in WALKS {
            let counts = seedgrow::count(&long, &by(walk).threads(1)).unwrap();
            assert_eq!(counts.total(), 20_015u32.into());
        }
        // The one generator that is no square has all 501 variables.
        let row = |i| {
            (0..=500)
                .map(|j| i64::from(j == i || j == 500))
                .collect::<Vec<_>>()
        };
        let wide = action(&[2; 500], &(0..500).map(row).collect::<Vec<_>>());
        assert_eq!(
            generators(&wide, &Options::new().threads(1))[501..],
            [[1; 501]]
        );
        for (action, options) in workloads() {
            assert!(generators(&action, &options.threads(1)).len() > 100);
        }
    };
    let thread = std::thread::Builder::new()
        .stack_size(64 << 10)
        .spawn(search);
    thread.unwrap().join().unwrap();
}

/// On the way to these, a reduction of the basis outgrows exact floating point and must restart.
#[test]
fn boxes_recover_from_a_very_skew_box() {
    let cases: [(u64, &[i64]); 4] = [
        (limits::ORDER, &[1_889_656_584, 893_417_093, 480_010_174]),
        (
            limits::ORDER,
            &[1_286_206_718, 1_005_239_357, 2_028_803_695],
        ),
        (limits::ORDER, &[141_938_879, 228_566_480, 7631, 93_191_182]),
        (1 << 30, &[497_915_959_296, -1, -2]),
    ];
    for (modulus, seed) in cases {
        let grow = |seed: Vec<i64>| {
            let seeds = Seeds::new(modulus, seed.len(), &seed).unwrap();
            let grown = seedgrow::grow(&seeds, &by(Walk::Boxes).threads(1)).unwrap();
            grown.iter().collect::<List>()
        };
        let mut reversed = grow(seed.iter().rev().copied().collect());
        reversed
            .iter_mut()
            .for_each(|generator| generator.reverse());
        assert!(grow(seed.to_vec()) == canonical(reversed));
    }
}
