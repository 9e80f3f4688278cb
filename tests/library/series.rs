//! Hilbert series and Hironaka decompositions, against their definitions.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::common::*;
use proptest::prelude::*;
use seedgrow::{
    Action, BigInt, BigUint, ErrorKind, Grading, HilbertSeries, Monitor, Options, hilbert_function,
    hilbert_series, hilbert_terms, hironaka, series, series_terms,
};

fn graded(actions: impl Strategy<Value = Action>) -> impl Strategy<Value = (Action, Vec<u32>)> {
    (actions, prop::sample::select(vec![1, 2, 5u32])).prop_flat_map(|(action, most)| {
        let degrees = prop::collection::vec(1..=most, action.variables());
        (Just(action), degrees)
    })
}

/// How many of `list` have each degree.
fn tally(list: &List, degrees: &[u32]) -> BTreeMap<u64, BigUint> {
    let mut tally = BTreeMap::<u64, BigUint>::new();
    for monomial in list {
        let terms = monomial.iter().zip(degrees);
        let degree = terms.map(|(&e, &d)| u64::from(e) * u64::from(d)).sum();
        *tally.entry(degree).or_default() += 1u32;
    }
    tally
}

/// The invariants that no invariant pure power divides.
fn secondaries(action: &Action) -> List {
    let tops: Vec<_> = least_powers(action).iter().map(|power| power - 1).collect();
    monomials(action, &[], &tops, u64::MAX)
}

fn assert_series(action: &Action, degrees: &[u32]) {
    let series = series(action, Some(degrees), &Options::new()).unwrap();
    let numerator: Vec<_> = tally(&secondaries(action), degrees).into_iter().collect();
    assert_eq!(series.numerator(), numerator);
    let powers = least_powers(action).into_iter().zip(degrees);
    let denominator = powers.map(|(power, &degree)| u64::from(power) * u64::from(degree));
    assert_eq!(series.denominator(), denominator.collect::<Vec<_>>());
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Small groups take the recurrence, and small kernels the listing.
    #[test]
    fn the_series_counts_secondaries_over_primaries((action, degrees) in graded(small_finite_actions())) {
        assert_series(&action, &degrees);
    }

    #[test]
    fn huge_degrees_give_a_sparse_numerator(
        (action, degrees) in graded(small_finite_actions()),
        offset in 0..2u32,
    ) {
        assert_series(&action, &degrees.iter().map(|d| d * (u32::MAX / 6) + offset).collect::<Vec<_>>());
    }

    #[test]
    fn terms_count_the_invariant_monomials(
        (action, degrees) in graded(prop_oneof![small_finite_actions(), torus_actions()]),
        terms in 0..9u64,
    ) {
        let all = monomials(&action, &[], &vec![u32::MAX; action.variables()], terms);
        let tally = tally(&all, &degrees);
        let expected: Vec<_> = (0..terms).map(|d| tally.get(&d).cloned().unwrap_or_default()).collect();
        prop_assert_eq!(series_terms(&action, Some(&degrees), terms as usize, &Options::new()).unwrap(), expected);
    }

    /// A torus row of zeros changes nothing but the method.
    #[test]
    fn the_finite_and_torus_methods_agree((action, degrees) in graded(small_finite_actions())) {
        let rows = (0..action.orders().len()).flat_map(|i| action.row(i).to_vec());
        let weights: Vec<_> = rows.chain(vec![0; action.variables()]).collect();
        let padded = Action::new(&[action.orders(), &[0]].concat(), action.variables(), &weights).unwrap();
        let terms = |action| series_terms(action, Some(&degrees), 30, &Options::new()).unwrap();
        prop_assert_eq!(terms(&action), terms(&padded));
    }

    #[test]
    fn hironaka_gives_the_pure_powers_and_what_lies_below(action in small_finite_actions()) {
        let decomposition = hironaka(&action, &Options::new()).unwrap();
        let mut powers = brute_force(&action);
        powers.retain(|generator| generator.iter().filter(|&&e| e > 0).count() == 1);
        prop_assert_eq!(decomposition.primary.iter().collect::<List>(), powers);
        prop_assert_eq!(decomposition.secondary.iter().collect::<List>(), secondaries(&action));
    }
}

#[test]
fn coefficients_pass_64_and_128_bits() {
    // Z/2 with weight 1: the secondaries are the squarefree monomials of even degree.
    for n in [63, 64, 65, 66, 68, 70, 128, 129, 130, 132, 134, 300] {
        let series = series(&action(&[2], &[vec![1; n as usize]]), None, &Options::new()).unwrap();
        let expected = (0..=n).step_by(2).map(|d| (d, binomial(n, d)));
        assert_eq!(series.numerator(), expected.collect::<Vec<_>>());
    }
    let heavy = series(
        &action(&[2], &[[1; 70]]),
        Some(&[u32::MAX; 70]),
        &Options::new(),
    )
    .unwrap();
    assert_eq!(
        heavy.numerator()[17],
        (34 * u64::from(u32::MAX), binomial(70, 34))
    );
    let veronese = action(&[7], &[[3; 50]]);
    let torus = action(&[0], &[[[1; 40], [-1; 40]].concat()]);
    let terms = |action| series_terms(action, None, 200, &Options::new()).unwrap();
    for ((d, finite), torus) in (0u64..).zip(terms(&veronese)).zip(terms(&torus)) {
        assert_eq!(finite, binomial(d + 49, 49) * u32::from(d % 7 == 0));
        assert_eq!(
            torus,
            binomial(d / 2 + 39, 39).pow(2) * u32::from(d % 2 == 0)
        );
    }
}

#[test]
fn a_large_kernel_with_few_degrees_is_answered() {
    let order = 1u64 << 30;
    let numerator = |weights: &[i64], degrees: &[u32]| {
        let series = series(
            &action(&[order], &[weights]),
            Some(degrees),
            &Options::new(),
        );
        series.unwrap().numerator().to_vec()
    };
    let one = (0, BigUint::from(1u32));
    assert_eq!(
        numerator(&[1, 1], &[2, 2]),
        [one.clone(), (2 * order, (order - 1).into())]
    );
    assert_eq!(
        numerator(&[1, 0, 2], &[1, 1, 2]),
        [one.clone(), (order, (order / 2 - 1).into())]
    );
    let middle = binomial(order + 2, 2) - 3u32;
    assert_eq!(
        numerator(&[1; 3], &[1; 3]),
        [one, (order, middle), (2 * order, binomial(order - 1, 2))]
    );
}

#[test]
fn a_hopeless_series_is_refused_and_its_first_terms_are_not() {
    let cases: [(Action, &[u32], &str); 4] = [
        (action(&[1 << 30], &[[1, 1]]), &[1, 2], "numerator"),
        (action(&[1 << 30], &[[1, -1]]), &[2, 2], "numerator"),
        (
            action(
                &[100_003; 2],
                &[
                    [1, 5, 77, 901, 8, 33, 207, 6001, 555, 2],
                    [3, 1, 4, 15, 92, 65, 358, 979, 3238, 46],
                ],
            ),
            &[1; 10],
            "kernel",
        ),
        (
            action(&[100_003; 2], &[[1, -1, 0, 0], [0, 0, 1, -1]]),
            &[1; 4],
            "product",
        ),
    ];
    for (action, degrees, cause) in cases {
        let error = series(&action, Some(degrees), &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(cause), "{error}");
        let tally = tally(
            &monomials(&action, &[], &vec![9; degrees.len()], 9),
            degrees,
        );
        let terms = series_terms(&action, Some(degrees), 10, &Options::new()).unwrap();
        assert!(
            (0..)
                .zip(terms)
                .filter(|(_, n)| n.bits() > 0)
                .eq(tally.into_iter().filter(|&(d, _)| d < 10))
        );
    }
}

#[test]
fn what_does_not_apply_is_invalid() {
    let (finite, torus) = (action(&[3], &[[1, 2]]), action(&[0], &[[1, -1]]));
    let plain = Options::new;
    let mut errors = vec![
        series(&torus, None, &plain()).err(),
        hironaka(&torus, &plain()).err(),
        series(&finite, Some(&[1]), &plain()).err(),
        series_terms(&torus, Some(&[1, 0]), 3, &plain()).err(),
    ];
    for options in [
        plain().max_degree(2),
        plain().character(&[1]),
        plain().shard(0, 2),
    ] {
        errors.push(series(&finite, None, &options).err());
        errors.push(series_terms(&finite, None, 3, &options).err());
        errors.push(hironaka(&finite, &options).err());
    }
    for error in errors {
        assert_eq!(error.unwrap().kind(), ErrorKind::Invalid);
    }
}

type Tally = BTreeMap<Vec<i64>, BigInt>;

/// The terms whose degree in row `row`, which is positive on the denominator, is at most `last`.
fn expand(series: &HilbertSeries, row: usize, last: i64) -> Tally {
    let terms = series.numerator().filter(|(degree, _)| degree[row] <= last);
    let mut terms: Tally = terms
        .map(|(degree, c)| (degree.to_vec(), c.clone()))
        .collect();
    for e in series.denominator() {
        assert!(e[row] > 0);
        let mut pending: BTreeMap<_, _> =
            terms.into_iter().map(|(d, c)| ((d[row], d), c)).collect();
        terms = Tally::new();
        while let Some(((height, degree), c)) = pending.pop_first() {
            if height + e[row] <= last {
                let next = degree.iter().zip(e).map(|(a, b)| a + b).collect();
                *pending.entry((height + e[row], next)).or_default() += &c;
            }
            terms.insert(degree, c);
        }
    }
    terms.retain(|_, c| c.bits() > 0);
    terms
}

fn listed(series: &HilbertSeries, terms: i64) -> Vec<BigUint> {
    let all = expand(series, 0, terms - 1);
    let term = |d| {
        all.get(&vec![d; series.rank()])
            .map_or(BigUint::ZERO, |c| c.to_biguint().unwrap())
    };
    (0..terms).map(term).collect()
}

/// The monomials of a weight and of total degree up to `last`, by their degrees.
fn counted(action: &Action, character: &[i64], rows: &[Vec<i64>], last: u64) -> Tally {
    let mut tally = Tally::new();
    for monomial in monomials(action, character, &vec![u32::MAX; action.variables()], last) {
        let degree = |row: &Vec<i64>| {
            row.iter()
                .zip(&monomial)
                .map(|(d, &e)| d * i64::from(e))
                .sum()
        };
        *tally.entry(rows.iter().map(degree).collect()).or_default() += 1;
    }
    tally
}

/// An action, a character that is often 0 or often has monomials, and rows of degrees.
fn questions(
    actions: impl Strategy<Value = Action>,
    degrees: std::ops::RangeInclusive<i64>,
    rows: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = (Action, Vec<i64>, Vec<Vec<i64>>)> {
    use prop::collection::vec;
    with_character(actions).prop_flat_map(move |(action, any)| {
        let (n, own) = (action.variables(), action.clone());
        let weight = vec(0..3i64, n).prop_map(move |a| {
            let row = |i| own.row(i).iter().zip(&a).map(|(w, e)| w * e).sum();
            (0..own.orders().len()).map(row).collect()
        });
        let character = prop_oneof![Just(vec![0; any.len()]), Just(any), weight];
        (
            Just(action),
            character,
            vec(vec(degrees.clone(), n), rows.clone()),
        )
    })
}

fn any_actions() -> impl Strategy<Value = Action> {
    let small = actions(prop::collection::vec(1..=12u64, 0..=2), |_| 0..=5);
    prop_oneof![1 => small, 3 => torus_actions()]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_rational_function_counts_the_monomials_of_a_weight(
        (action, character, rows) in questions(any_actions(), 1..=3, 1..=1),
    ) {
        let (grading, options) = (Grading::new(&rows[0]), Options::new().character(&character));
        let series = hilbert_series(&action, Some(&grading), &options).unwrap();
        let mut expected = counted(&action, &character, &rows, 9);
        expected.retain(|degree, _| degree[0] <= 9);
        prop_assert_eq!(expand(&series, 0, 9), expected);
        // Few terms are counted by weight, and many come from the edges.
        let many = listed(&series, 400);
        for terms in [10, 400] {
            prop_assert_eq!(&hilbert_terms(&action, Some(&grading), terms, &options).unwrap(), &many[..terms]);
        }
        for degree in [0, 7, 396, 399] {
            prop_assert_eq!(&hilbert_function(&action, Some(&grading), &[degree], &options).unwrap(), &many[degree as usize]);
        }
        // A second row like the first changes nothing but the method, to simplices.
        let twice = Grading::from_rows(&[&rows[0], &rows[0]]).unwrap();
        prop_assert_eq!(listed(&hilbert_series(&action, Some(&twice), &options).unwrap(), 400), many);
    }

    #[test]
    fn a_multigraded_series_counts_them_too(
        (action, character, mut rows) in questions(any_actions(), -1..=2, 1..=2),
        hidden in any::<bool>(),
    ) {
        // The last row is the total degree; or it is that plus twice the first, so that none is positive.
        let times = 2 * i64::from(hidden);
        rows.push(rows[0].iter().map(|d| 1 + times * d).collect());
        let (grading, options) = (Grading::from_rows(&rows).unwrap(), Options::new().character(&character));
        let series = hilbert_series(&action, Some(&grading), &options).unwrap();
        let expected = counted(&action, &character, &rows, 7);
        for (degree, count) in expected.iter().step_by(1 + expected.len() / 4) {
            prop_assert_eq!(&hilbert_function(&action, Some(&grading), degree, &options).unwrap(), count.magnitude());
        }
        // Multiply out the denominator, up to total degree 7.
        let total = |degree: &[i64]| degree[rows.len() - 1] - times * degree[0];
        let mut product = expected;
        for e in series.denominator() {
            for (degree, c) in product.clone() {
                *product.entry(degree.iter().zip(e).map(|(a, b)| a + b).collect()).or_default() -= c;
            }
            product.retain(|degree, c| total(degree) <= 7 && c.bits() > 0);
        }
        let low = series.numerator().filter(|(degree, _)| total(degree) <= 7);
        prop_assert!(low.eq(product.iter().map(|(degree, c)| (&degree[..], c))));
    }

    /// With degrees of any sign there is a series just when the generators' degrees have one sign.
    #[test]
    fn a_grading_is_refused_just_when_a_piece_is_infinite(
        (action, character, rows) in questions(any_actions(), -1..=2, 1..=1),
    ) {
        let degree = |monomial: &Vec<u32>| rows[0].iter().zip(monomial).map(|(d, &e)| d * i64::from(e)).sum::<i64>();
        let signs: Vec<_> = generators(&action, &Options::new()).iter().map(|g| degree(g).signum()).collect();
        let options = Options::new().character(&character);
        let series = |sign: i64| {
            let degrees: Vec<_> = rows[0].iter().map(|d| sign * d).collect();
            let grading = Grading::new(&degrees);
            hilbert_series(&action, Some(&grading), &options).map(|series| (series, grading))
        };
        let Some(sign) = [1, -1].into_iter().find(|sign| signs.iter().all(|s| s == sign)) else {
            let error = series(1).unwrap_err();
            prop_assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains("has degree 0"));
            return Ok(());
        };
        let ((up, rising), (down, falling)) = (series(sign).unwrap(), series(-sign).unwrap());
        // The total degree, as a second row, tells the monomials apart that this grading counts together.
        let both = Grading::from_rows(&[rows[0].iter().map(|d| sign * d).collect(), vec![1; action.variables()]]).unwrap();
        let mut expected = Tally::new();
        for (degree, count) in expand(&hilbert_series(&action, Some(&both), &options).unwrap(), 0, 6) {
            *expected.entry(vec![degree[0]]).or_default() += count;
        }
        prop_assert_eq!(&expand(&up, 0, 6), &expected);
        for d in -3..=6 {
            let count = expected.get(&vec![d]).map_or(BigUint::ZERO, |c| c.magnitude().clone());
            prop_assert_eq!(&hilbert_function(&action, Some(&rising), &[d], &options).unwrap(), &count);
            prop_assert_eq!(&hilbert_function(&action, Some(&falling), &[-d], &options).unwrap(), &count);
        }
        if !signs.is_empty() {
            let opposite = |(degree, c): (&[i64], &BigInt)| (-degree[0], c.clone());
            prop_assert!(down.numerator().map(opposite).collect::<BTreeMap<_, _>>().into_iter().eq(up.numerator().map(|(d, c)| (d[0], c.clone()))));
            prop_assert!(down.denominator().map(|e| -e[0]).eq(up.denominator().map(|e| e[0])));
        }
    }

    #[test]
    fn a_finite_group_keeps_its_form_with_a_character(
        (action, character, rows) in questions(small_finite_actions(), 1..=2, 1..=1),
    ) {
        let powers = least_powers(&action);
        let below = monomials(&action, &character, &powers.iter().map(|p| p - 1).collect::<Vec<_>>(), u64::MAX);
        let expected = tally(&below, &rows[0].iter().map(|&d| d as u32).collect::<Vec<_>>());
        let series = hilbert_series(&action, Some(&Grading::new(&rows[0])), &Options::new().character(&character)).unwrap();
        prop_assert!(series.numerator().map(|(d, c)| (d[0] as u64, c.to_biguint().unwrap())).eq(expected));
        prop_assert!(series.denominator().map(|e| e[0]).eq(powers.iter().zip(&rows[0]).map(|(&p, d)| i64::from(p) * d)));
    }
}

fn magic_squares(n: usize) -> Action {
    let mut lines: Vec<Vec<usize>> = (1..n)
        .map(|i| (0..n).map(|j| n * i + j).collect())
        .collect();
    lines.extend((0..n).map(|j| (0..n).map(|i| n * i + j).collect()));
    lines.push((0..n).map(|i| n * i + i).collect());
    lines.push((0..n).map(|i| n * i + n - 1 - i).collect());
    let row = |line: &Vec<usize>| {
        (0..n * n)
            .map(|j| i64::from(line.contains(&j)) - i64::from(j < n))
            .collect()
    };
    let rows: Vec<Vec<i64>> = lines.iter().map(row).collect();
    action(&vec![0; rows.len()], &rows)
}

fn numbers(all: &[u64]) -> Vec<BigUint> {
    all.iter().map(|&n| n.into()).collect()
}

#[test]
fn published_series() {
    // MacMahon's count of 3 x 3 magic squares, and OEIS A093199 for 4 x 4, by line sum.
    let by_line_sum = |n: usize, terms: i64| {
        let grading = Grading::new(&(0..n * n).map(|j| (j < n).into()).collect::<Vec<_>>());
        let (action, options) = (magic_squares(n), Options::new());
        let listed = listed(
            &hilbert_series(&action, Some(&grading), &options).unwrap(),
            terms,
        );
        assert_eq!(
            hilbert_terms(&action, Some(&grading), terms as usize, &options).unwrap(),
            listed
        );
        listed
    };
    assert_eq!(
        by_line_sum(3, 13),
        numbers(&[1, 0, 0, 5, 0, 0, 13, 0, 0, 25, 0, 0, 41])
    );
    assert_eq!(by_line_sum(4, 6), numbers(&[1, 8, 48, 200, 675, 1904]));
    // From Sage's manual for molien_series.
    let (sage, options) = (
        action(&[6, 6], &[[3, 0], [2, 5]]),
        Options::new().character(&[0, 1]),
    );
    let terms = expand(&hilbert_series(&sage, None, &options).unwrap(), 0, 23);
    assert!(
        terms
            .into_iter()
            .eq((1..=4).map(|i| (vec![6 * i - 1], (3 * i).into())))
    );
}

#[test]
fn long_coefficients_and_far_degrees_are_exact() {
    // The Segre product of two spaces of dimension 39 has the squares of the binomials above.
    let segre = action(&[0], &[[[1; 40], [-1; 40]].concat()]);
    let series = hilbert_series(&segre, None, &Options::new()).unwrap();
    assert!(
        series
            .numerator()
            .map(|(d, c)| (d[0], c.magnitude().clone()))
            .eq((0..40).map(|i| (2 * i as i64, binomial(39, i).pow(2))))
    );
    assert!(series.denominator().eq([[2]; 79]));
    let half = 1 << 40;
    let far = hilbert_function(&segre, None, &[2 * half as i64], &Options::new()).unwrap();
    assert_eq!(far, binomial(half + 39, 39).pow(2));
    // One relation, between generators of degrees 2, 2, 10^9 + 1 and 10^9 + 1.
    let skew = action(&[0], &[[1, 1_000_000_000, -1, -1_000_000_000]]);
    let series = hilbert_series(&skew, None, &Options::new()).unwrap();
    assert_eq!(listed(&series, 7), numbers(&[1, 0, 2, 0, 3, 0, 4]));
    let shifted = hilbert_series(
        &action(&[0], &[[1, -1]]),
        None,
        &Options::new().character(&[1 << 50]),
    )
    .unwrap();
    assert!(
        shifted.numerator().eq([(&[1 << 50][..], &1.into())]) && shifted.denominator().eq([[2]])
    );
}

#[test]
fn a_large_group_on_few_variables_has_the_series_that_listing_gives() {
    let (order, weights) = (1009, [1, 5, 77]);
    for character in [0, 400] {
        let mut expected = BTreeMap::<i64, BigInt>::new();
        for (b, c) in (0..order).flat_map(|b| (0..order).map(move |c| (b, c))) {
            let a = i64::rem_euclid(character - 5 * b - 77 * c, order);
            *expected.entry(a + b + c).or_default() += 1;
        }
        let options = Options::new().character(&[character]);
        let series = hilbert_series(&action(&[order as u64], &[weights]), None, &options).unwrap();
        assert!(
            series
                .numerator()
                .map(|(d, c)| (d[0], c.clone()))
                .eq(expected)
        );
    }
}

#[test]
fn an_infinite_piece_is_named() {
    let error = hilbert_series(
        &action(&[0, 2], &[[1, -2, 1], [0, 1, 0]]),
        Some(&Grading::new(&[0, 0, 1])),
        &Options::new(),
    );
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("x1^4*x2^2 has degree 0")
    );
}

#[test]
fn a_torus_keeps_to_its_limits() {
    let row: Vec<_> = (1..=16).flat_map(|w| [w, -w]).collect();
    let (long, plain) = (action(&[0], &[row]), Options::new);
    let kind = |action: &Action, options: &Options| {
        hilbert_series(action, None, options).unwrap_err().kind()
    };
    assert_eq!(kind(&long, &plain().max_memory(50_000)), ErrorKind::Memory);
    let monitor = Arc::new(Monitor::new());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(30));
            monitor.cancel();
        });
        assert_eq!(
            kind(&magic_squares(5), &plain().monitor(monitor.clone())),
            ErrorKind::Cancelled
        );
    });
    let hopeless = action(
        &[0],
        &[[
            1_000_000_007,
            999_999_937,
            123_456_789,
            -987_654_321,
            -555_555_557,
        ]],
    );
    let error = hilbert_series(&hopeless, None, &plain()).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("first few terms"));
    assert_eq!(
        hilbert_terms(&hopeless, None, 3, &plain()).unwrap(),
        numbers(&[1, 0, 0])
    );
    for options in [
        plain().max_degree(2),
        plain().shard(0, 2),
        plain().character(&[1, 2]),
    ] {
        assert_eq!(kind(&long, &options), ErrorKind::Invalid);
    }
    let eight = action(&[0], &[(1..=8).flat_map(|w| [w, -w]).collect::<Vec<_>>()]);
    assert_eq!(
        hilbert_series(&eight, None, &plain().threads(1)),
        hilbert_series(&eight, None, &plain().threads(3))
    );
}

#[test]
fn a_few_monomials_with_large_weights_give_a_polynomial() {
    let rows = [
        [417, 655, 157, 411, 641, 669, 718],
        [147, 28, 198, 858, 36, 611, 756],
        [907, 65, 672, 353, 228, 970, 709],
        [708, 438, 975, 151, 668, 254, 873],
    ];
    let weight = |row: &[i64; 7]| {
        row.iter()
            .zip([1, 0, 2, 1, 0, 3, 1])
            .map(|(w, e)| w * e)
            .sum()
    };
    let (action, character): (_, Vec<i64>) =
        (action(&[0; 4], &rows), rows.iter().map(weight).collect());
    let series = hilbert_series(&action, None, &Options::new().character(&character)).unwrap();
    assert_eq!(series.denominator().len(), 0);
    // The columns add up to more than 1000 each, and the character to less than 20000.
    assert!(character.iter().sum::<i64>() < 20_000);
    assert_eq!(
        expand(&series, 0, 100),
        counted(&action, &character, &[vec![1; 7]], 19)
    );
}
