//! The relations, against their definition, 4ti2 and published formulas.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::process::Command;
use std::sync::{Arc, Mutex};

use crate::common::{List, action, actions, binomial, degree, seeded};
use proptest::prelude::*;
use seedgrow::{Action, BigUint, ErrorKind, Factors, Monitor, Options, Relation};

/// A product of generators, with its factors in ascending order and repeated.
type Product = Vec<usize>;
type Binomial = (Product, Product);
type Fibres = BTreeMap<(u64, Vec<u32>), Vec<Product>>;

fn binomial_of(relation: Relation) -> Binomial {
    let product = |factors: Factors| factors.flat_map(|(k, e)| vec![k; e as usize]).collect();
    (product(relation.first()), product(relation.second()))
}

fn relations(action: &Action, options: &Options) -> Vec<Binomial> {
    let relations = seedgrow::relations(action, options).unwrap();
    relations.iter().map(binomial_of).collect()
}

fn monomial(product: &[usize], generators: &List) -> Vec<u32> {
    let exponent = |x| product.iter().map(|&k| generators[k][x]).sum();
    (0..generators[0].len()).map(exponent).collect()
}

fn counts(action: &Action, options: &Options) -> Vec<(u64, BigUint)> {
    let counts = seedgrow::relations_count(action, options).unwrap();
    counts.by_degree().map(|(d, n)| (d, n.clone())).collect()
}

/// Every product of generators up to a degree, in dictionary order, under its degree and monomial.
/// `None` if there are too many.
fn fibres(generators: &List, max_degree: u64) -> Option<Fibres> {
    let (mut fibres, mut count) = (BTreeMap::<_, Vec<_>>::new(), 0);
    let mut pending: Vec<Product> = (0..generators.len()).rev().map(|k| vec![k]).collect();
    while let Some(product) = pending.pop() {
        let b = monomial(&product, generators);
        let room = |&k: &usize| degree(&b) + degree(&generators[k]) <= max_degree;
        let next: Vec<_> = (product[product.len() - 1]..generators.len())
            .take_while(room)
            .collect();
        pending.extend(next.iter().rev().map(|&k| [&product[..], &[k]].concat()));
        fibres.entry((degree(&b), b)).or_default().push(product);
        count += 1;
        if count > 8000 {
            return None;
        }
    }
    Some(fibres)
}

/// The first member of each class of `fibre` that `joined` makes.
fn components(fibre: &[Product], joined: impl Fn(&Product) -> Vec<Product>) -> Vec<&Product> {
    let mut seen = BTreeSet::new();
    let is_new = |first: &&Product| {
        let (before, mut pending) = (seen.len(), vec![(*first).clone()]);
        while let Some(product) = pending.pop() {
            if seen.insert(product.clone()) {
                pending.extend(joined(&product));
            }
        }
        seen.len() > before
    };
    fibre.iter().filter(is_new).collect()
}

/// `product` with the factors `from` replaced by `to`, if it has them.
fn rewrite(product: &Product, from: &Product, to: &Product) -> Option<Product> {
    let mut rest = product.clone();
    for k in from {
        rest.remove(rest.iter().position(|l| l == k)?);
    }
    rest.extend(to);
    rest.sort_unstable();
    Some(rest)
}

/// Holds the list to its definition, and checks that it connects every fibre, as far as brute
/// force reaches.
fn check_definition(action: &Action) {
    let mut bounds = [40, 28, 20, 16, 13, 11, 9, 8, 7, 6, 5, 4, 3, 2].into_iter();
    let within = bounds.find_map(|bound| {
        let options = Options::new().max_degree(bound);
        let generators = crate::common::generators(action, &options);
        Some((options, fibres(&generators, bound)?))
    });
    let (options, fibres) = within.unwrap();
    let (found, mut expected) = (relations(action, &options), Vec::new());
    for fibre in fibres.values().filter(|fibre| fibre.len() > 1) {
        let leads = components(fibre, |product| {
            let shares = |other: &&Product| other.iter().any(|k| product.contains(k));
            fibre.iter().filter(shares).cloned().collect()
        });
        expected.extend(
            leads[1..]
                .iter()
                .map(|&lead| (lead.clone(), leads[0].clone())),
        );
    }
    assert_eq!(found, expected);
    let mut moves = BTreeMap::<usize, Vec<_>>::new();
    for (from, to) in found.iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
        moves.entry(from[0]).or_default().push((from, to));
    }
    for fibre in fibres.values().filter(|fibre| fibre.len() > 1) {
        let classes = components(fibre, |product| {
            let factors: BTreeSet<_> = product.iter().collect();
            let moves = factors.into_iter().filter_map(|k| moves.get(k)).flatten();
            moves
                .filter_map(|(from, to)| rewrite(product, from, to))
                .collect()
        });
        assert_eq!(classes.len(), 1, "{fibre:?} is not connected");
    }
}

/// Checks that each relation holds, that they are in order, and that the stream, the count and a
/// degree bound agree with the list. Gives the monomial of each.
fn check_consistency(action: &Action) -> List {
    let one = Options::new().threads(1);
    let list = seedgrow::relations(action, &one).unwrap();
    let generators: List = list.generators().iter().collect();
    assert_eq!(generators, crate::common::generators(action, &one));
    let found: Vec<_> = list.iter().map(binomial_of).collect();
    let mut keys = Vec::new();
    for (i, (first, second)) in found.iter().enumerate() {
        let b = monomial(first, &generators);
        assert_eq!(b, monomial(second, &generators));
        assert_eq!(list.get(i).map(|r| r.degree()), Some(degree(&b)));
        keys.push((degree(&b), b, first[0]));
    }
    assert!(keys.is_sorted_by(|a, b| a < b) && list.get(found.len()).is_none());
    let monomials: List = keys.into_iter().map(|key| key.1).collect();

    let several = Options::new().threads(3);
    assert!(seedgrow::relations(action, &several).unwrap() == list);
    crate::common::assert_counts(
        &seedgrow::relations_count(action, &several).unwrap(),
        &monomials,
    );
    let batches = Mutex::new(Vec::<Vec<_>>::new());
    seedgrow::relations_stream(action, &several, |batch| {
        assert_eq!(batch.generators().len(), generators.len());
        batches
            .lock()
            .unwrap()
            .push(batch.iter().map(binomial_of).collect());
        ControlFlow::Continue(())
    })
    .unwrap();
    let batches = batches.into_inner().unwrap();
    let (mut streamed, mut sorted) = (batches.concat(), found.clone());
    streamed.sort_unstable();
    sorted.sort_unstable();
    assert!(batches[0].is_empty() && streamed == sorted);

    let bound = monomials.get(monomials.len() / 2).map_or(3, |b| degree(b));
    let (bounded, kept) = (
        one.max_degree(bound),
        monomials.partition_point(|b| degree(b) <= bound),
    );
    assert!(relations(action, &bounded) == found[..kept]);
    let counts = seedgrow::relations_count(action, &bounded).unwrap();
    crate::common::assert_counts(&counts, &monomials[..kept].to_vec());
    monomials
}

/// The binomials that a program of 4ti2 writes for the generators, given these rows of costs.
fn by_4ti2(program: &str, generators: &List, costs: &[Vec<i64>]) -> Vec<Binomial> {
    let folder = tempfile::tempdir().unwrap();
    let exponents = |x| {
        generators
            .iter()
            .map(|g: &Vec<u32>| i64::from(g[x]))
            .collect()
    };
    let exponents: Vec<Vec<i64>> = (0..generators[0].len()).map(exponents).collect();
    for (file, rows) in [("a.mat", &exponents[..]), ("a.cost", costs)] {
        let entries = String::from_iter(rows.iter().flatten().map(|e| format!(" {e}")));
        let text = format!("{} {}{entries}\n", rows.len(), generators.len());
        if !rows.is_empty() {
            std::fs::write(folder.path().join(file), text).unwrap();
        }
    }
    let mut command = Command::new(format!("4ti2-{program}"));
    command.args(["-q", "-p", "64", "a"]).current_dir(&folder);
    let output = command.output().expect("4ti2 must be on PATH");
    assert!(output.status.success(), "{output:?}");
    let moves = std::fs::read_to_string(folder.path().join(format!("a.{}", &program[..3])));
    let binomial = |line: &str| {
        let entries = line.split_whitespace().map(|e| e.parse::<i64>().unwrap());
        let term = |sign: i64| {
            let powers = entries.clone().enumerate();
            Product::from_iter(powers.flat_map(|(k, e)| vec![k; (sign * e).max(0) as usize]))
        };
        (term(1), term(-1))
    };
    moves.unwrap().lines().skip(1).map(binomial).collect()
}

/// Checks that the Gröbner basis is in order, and the same on several threads and up to a degree.
fn groebner_basis(action: &Action) -> Vec<Binomial> {
    let basis = |options: &Options| seedgrow::groebner_basis(action, options).unwrap();
    let whole = basis(&Options::new().threads(1));
    assert!(whole.is_groebner_basis() && basis(&Options::new().threads(3)) == whole);
    let generators: List = whole.generators().iter().collect();
    let found: Vec<_> = whole.iter().map(binomial_of).collect();
    let keys = found.iter().map(|(lead, rest)| {
        let b = monomial(lead, &generators);
        assert_eq!(b, monomial(rest, &generators));
        (degree(&b), b, Reverse(lead.last()))
    });
    assert!(keys.is_sorted_by(|a, b| a < b));
    for place in [0, found.len() / 2] {
        let bound = whole.get(place).map_or(3, |relation| relation.degree());
        let kept = whole
            .iter()
            .take_while(|relation| relation.degree() <= bound);
        let bounded = basis(&Options::new().max_degree(bound));
        assert!(bounded.iter().map(binomial_of).eq(kept.map(binomial_of)));
    }
    found
}

fn has_generators(action: &Action, range: std::ops::RangeInclusive<u32>) -> bool {
    let count = seedgrow::count(action, &Options::new()).unwrap().total();
    count >= (*range.start()).into() && count <= (*range.end()).into()
}

/// Finite groups, tori and both, and sparse actions with many rows, whose leads are often long.
fn any_actions() -> impl Strategy<Value = Action> {
    use prop::{collection::vec, sample::select};
    let sparse = (2..=5usize, 3..=5usize, select(vec![0, 0, 2, 3, 4, 6]));
    let sparse = sparse.prop_flat_map(|(rows, more, order)| {
        let weights = vec(
            select(vec![0, 0, 0, 1, 1, -1, -1, 2, -3]),
            rows * (rows + more),
        );
        weights.prop_map(move |w| Action::new(&vec![order; rows], rows + more, &w).unwrap())
    });
    prop_oneof![
        actions(vec(2..=9u64, 1..=3), |orders| orders.len() + 1
            ..=orders.len() + 3),
        actions(vec(10..=200u64, 1), |_| 2..=4),
        actions(vec(Just(0), 1..=3), |orders| orders.len() + 3
            ..=orders.len() + 5),
        crate::common::torus_actions(),
        sparse,
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn relations_are_those_of_the_definition(action in any_actions()) {
        check_definition(&action);
    }

    #[test]
    fn relations_have_the_monomials_of_a_markov_basis(
        action in any_actions().prop_filter("size", |action| has_generators(action, 4..=36))
    ) {
        let generators = crate::common::generators(&action, &Options::new());
        let moves = by_4ti2("markov", &generators, &[]);
        let monomials = moves.iter().map(|(first, _)| monomial(first, &generators));
        prop_assert_eq!(check_consistency(&action), crate::common::canonical(monomials.collect()));
    }

    #[test]
    fn the_groebner_basis_is_that_of_4ti2(
        action in any_actions().prop_filter("size", |action| has_generators(action, 4..=26))
    ) {
        let generators = crate::common::generators(&action, &Options::new());
        // The degree less a generator's exponent, from the last: every cost is then positive.
        let cost = |k| (generators.iter().enumerate()).map(move |(l, g)| 2 * degree(g) as i64 - i64::from(k == l));
        let costs = Vec::from_iter((0..generators.len()).rev().map(|k| cost(k).collect()));
        let theirs = BTreeSet::from_iter(by_4ti2("groebner", &generators, &costs));
        prop_assert_eq!(BTreeSet::from_iter(groebner_basis(&action)), theirs);
    }
}

/// The set and its order are the same in every release.
#[test]
fn the_choice_of_relations_is_fixed() {
    let text = |action: &Action| {
        check_definition(action);
        let term = |product: &Product| {
            product
                .iter()
                .map(|k| format!("y{}", k + 1))
                .collect::<String>()
        };
        let relations = relations(action, &Options::new());
        let lines = relations
            .iter()
            .map(|(a, b)| format!("{}-{}", term(a), term(b)));
        lines.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        text(&action(&[3, 3], &[[1, 0, 1], [0, 1, 1]])),
        "y4y4-y1y5 y4y5-y1y2y3 y5y5-y2y3y4"
    );
    assert_eq!(
        text(&action(&[4, 4], &[[1, 0, 3], [0, 1, 3]])),
        "y2y3y4-y1y1y1y1"
    );
    assert_eq!(
        text(&action(&[0], &[[1, 2, -1, -3]])),
        "y2y3-y1y4 y3y4-y1y6 y2y5-y1y1y3 y4y4-y2y6 y4y5-y1y3y3 y5y6-y3y3y3"
    );
}

#[test]
fn large_lists_agree_with_streams_and_counts() {
    // Several slices; keys of several words; blocks whose relations interleave.
    check_consistency(&Action::all_weights(&[11]).unwrap());
    check_consistency(&action(&[0], &[[[1; 14], [-1; 14]].concat()]));
    let (left, right) = ([1, 0, 2, 0, 3, 0, 0, 4, 0], [0, 1, 0, 1, 0, 0, 2, 0, 3]);
    check_consistency(&action(&[7, 5], &[left, right]));
}

/// The products that no lead divides are a basis of the ring, so they are as many as its monomials.
#[test]
fn a_large_groebner_basis_leaves_one_product_for_each_monomial() {
    let blocks = [[1, 0, 2, 0, 3, 0, 0, 4, 0], [0, 1, 0, 1, 0, 0, 2, 0, 3]];
    for (action, bound) in [
        (Action::all_weights(&[9]).unwrap(), 12),
        (action(&[7, 5], &blocks), 16),
        (action(&[1009], &[[1, 237, 599]]), 300),
    ] {
        let generators = crate::common::generators(&action, &Options::new());
        let leads = BTreeSet::from_iter(groebner_basis(&action).into_iter().map(|(lead, _)| lead));
        let (mut left, mut level) = (vec![0u32; bound + 1], BTreeSet::from([Product::new()]));
        while !level.is_empty() {
            let mut next = BTreeSet::new();
            for product in &level {
                let own = degree(&monomial(product, &generators));
                left[own as usize] += 1;
                let more = product.last().map_or(0, |&k| k)..generators.len();
                for k in more.take_while(|&k| own + degree(&generators[k]) <= bound as u64) {
                    let longer = [&product[..], &[k]].concat();
                    let without = |i| [&longer[..i], &longer[i + 1..]].concat();
                    if (0..longer.len()).all(|i| level.contains(&without(i)))
                        && !leads.contains(&longer)
                    {
                        next.insert(longer);
                    }
                }
            }
            level = next;
        }
        let terms = seedgrow::series_terms(&action, None, bound + 1, &Options::new()).unwrap();
        assert_eq!(Vec::from_iter(left.into_iter().map(BigUint::from)), terms);
    }
}

/// A cyclic quotient surface with m generators has (m − 1)(m − 2)/2 relations, each with a pair as
/// one term (Riemenschneider, Math. Ann. 209, 1974). These have many and large exponents.
#[test]
fn surfaces_have_riemenschneider_s_equations() {
    for (order, weight) in [
        (1201, 1),
        (1_000_003, 1234),
        (2_000_000_011, 1_999_997),
        (1500, 1499),
    ] {
        let action = action(&[order], &[[1, weight]]);
        let list = seedgrow::relations(&action, &Options::new()).unwrap();
        let generators: List = list.generators().iter().collect();
        let m = generators.len();
        assert_eq!(list.len(), (m - 1) * (m - 2) / 2);
        let counts = seedgrow::relations_count(&action, &Options::new()).unwrap();
        assert_eq!(counts.total(), list.len().into());
        for relation in list.iter() {
            let exponent = |factors: Factors, x: usize| -> u64 {
                factors
                    .map(|(k, e)| u64::from(e) * u64::from(generators[k][x]))
                    .sum()
            };
            assert!(
                (0..2).all(|x| exponent(relation.first(), x) == exponent(relation.second(), x))
            );
        }
    }
}

#[test]
fn a_lead_may_have_many_factors_or_a_high_power() {
    // The product of the variables, and their 50th powers.
    let (n, last) = (40, 39);
    let row = |i| {
        (0..n)
            .map(|j| i64::from(j == i) - i64::from(j == last))
            .collect()
    };
    let rows: Vec<Vec<_>> = (0..last).map(row).collect();
    let found = relations(&action(&vec![50; last], &rows), &Options::new());
    assert_eq!(found, [((1..=n).collect(), vec![0; 50])]);
    // The generators y^1000, x·y·z^1000 and x^1000·z^1000000.
    let action = action(&[0, 1000], &[[1000, 0, -1], [1, -1, 0]]);
    assert_eq!(
        relations(&action, &Options::new()),
        [(vec![1; 1000], vec![0, 2])]
    );
}

/// The toric ideals of the permutation matrices have mostly cubics (Diaconis and Eriksson, *Markov
/// bases for noncommutative Fourier analysis of ranked data*, J. Symbolic Comput. 41, 2006).
#[test]
fn permutation_matrices_have_the_published_quadrics_and_cubics() {
    for (n, quadrics, cubics) in [(4, 18u32, 160u32), (5, 1050, 28_840)] {
        // Each row and column of a square has the sum in the last variable.
        let line = |i| {
            let cells = (0..n * n).map(|j| i64::from(j / n == i || n + j % n == i));
            cells.chain([-1]).collect()
        };
        let lines: Vec<Vec<_>> = (0..2 * n).map(line).collect();
        let degree = n as u64 + 1;
        assert_eq!(
            counts(&action(&vec![0; 2 * n], &lines), &Options::new()),
            [(2 * degree, quadrics.into()), (3 * degree, cubics.into())]
        );
    }
}

/// Veronese and Segre rings are cut out by the quadrics that vanish on them.
#[test]
fn repeated_weights_are_counted_by_formula() {
    let pairs = |m: BigUint| &m * (&m + 1u32) / 2u32;
    let veronese = action(&[30], &[[1; 2000]]);
    let quadrics = pairs(binomial(2029, 30)) - binomial(2059, 60);
    assert_eq!(counts(&veronese, &Options::new()), [(60, quadrics)]);
    let segre = action(&[0], &[[vec![1; 900], vec![0; 50], vec![-1; 700]].concat()]);
    let minors = binomial(900, 2) * binomial(700, 2);
    assert_eq!(counts(&segre, &Options::new()), [(4, minors)]);
}

#[test]
fn polynomial_rings_have_no_relation() {
    let none: [[i64; 0]; 0] = [];
    for action in [
        action(&[], &none),
        action(&[5], &[[0, 0, 0]]),
        action(&[0], &[[1, 2, 3]]),
        action(&[2, 3], &[[1, 0], [0, 1]]),
    ] {
        assert_eq!(check_consistency(&action), List::new());
    }
}

/// How the list, the Gröbner basis, the stream and the count end.
fn outcomes(action: &Action, options: &Options) -> [seedgrow::Result<()>; 4] {
    [
        seedgrow::relations(action, options).map(drop),
        seedgrow::groebner_basis(action, options).map(drop),
        seedgrow::relations_stream(action, options, |_| ControlFlow::Continue(())),
        seedgrow::relations_count(action, options).map(drop),
    ]
}

#[test]
fn characters_and_shards_are_refused() {
    let action = action(&[3], &[[1, 2]]);
    let character = (Options::new().character(&[1]), "invariant ring");
    for (options, word) in [character, (Options::new().shard(0, 2), "shards")] {
        for error in outcomes(&action, &options).map(Result::unwrap_err) {
            assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(word));
        }
    }
}

#[test]
fn only_a_list_needs_memory_for_every_relation() {
    let action = Action::all_weights(&[13]).unwrap();
    let [list, basis, stream, count] =
        outcomes(&action, &Options::new().threads(2).max_memory(2 << 20));
    assert_eq!(
        [list, basis].map(|whole| whole.unwrap_err().kind()),
        [ErrorKind::Memory; 2]
    );
    assert_eq!((stream, count), (Ok(()), Ok(())));
    // The budget would not hold a relation for each pair of generators, but few are wanted.
    let few = Options::new().threads(3).max_memory(2 << 20).max_degree(8);
    assert_eq!(relations(&action, &few).len(), 8612);
}

#[test]
fn a_monitor_counts_relations_and_cancels() {
    let (action, monitor) = (action(&[5], &[[1, 1, 2, 3]]), Arc::new(Monitor::new()));
    let options = Options::new().monitor(monitor.clone());
    let total = seedgrow::relations(&action, &options).unwrap().len() as u64;
    assert_eq!(monitor.found(), total);
    seedgrow::relations_count(&action, &options).unwrap();
    assert_eq!(monitor.found(), total);

    let broken = seedgrow::relations_stream(&action, &options, |_| ControlFlow::Break(()));
    let cancelled = seedgrow::relations_stream(&action, &options, |_| {
        monitor.cancel();
        ControlFlow::Continue(())
    });
    for outcome in [broken, cancelled]
        .into_iter()
        .chain(outcomes(&action, &options))
    {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}
