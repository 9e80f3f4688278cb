//! Systems of constraints, against the definition, Normaliz and 4ti2. Each peer reads the same file.
#![cfg(feature = "text")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;

use proptest::collection::vec;
use proptest::prelude::*;
use seedgrow::text::Reader;
use seedgrow::{Action, BigInt, Counts, ErrorKind, Options, Points, System};

use crate::common::{has_weight, seeded};

type Point = Vec<i64>;

#[derive(Clone, Debug)]
struct Case {
    equations: Action,
    signs: Vec<i8>,
    forms: Vec<Point>,
    /// The right-hand sides of the equations, and of the inequalities.
    sides: Option<[Point; 2]>,
    /// Whether the solutions are in the span of (1, 1, 0, …) and twice the other unit vectors.
    in_lattice: bool,
}

fn cases() -> impl Strategy<Value = Case> {
    let orders = vec(prop::sample::select(vec![0u64, 2, 3]), 0..=1);
    (2..=4usize, orders, 0..=4usize).prop_flat_map(|(n, orders, m)| {
        // A form with one term would be a sign.
        let form = vec(-3..=3i64, n).prop_filter("a sign", |form| {
            form.iter().filter(|c| **c != 0).count() > 1
        });
        let sides = prop::option::of((vec(-2..=2i64, orders.len()), vec(-3..=2i64, m)));
        let parts = (
            vec(-2..=2i64, orders.len() * n),
            vec(-1..=1i8, n),
            vec(form, m),
            sides,
        );
        (parts, prop::bool::weighted(0.2)).prop_map(
            move |((weights, signs, forms, sides), in_lattice)| Case {
                equations: Action::new(&orders, n, &weights).unwrap(),
                signs,
                forms,
                sides: sides.map(Into::into),
                in_lattice,
            },
        )
    })
}

fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn line(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(numbers.into_iter().map(|n| n.to_string())).join(" ") + "\n"
}

fn matrix(path: &Path) -> Vec<Point> {
    let text = fs::read_to_string(path).unwrap_or("0 1".into());
    let numbers = Vec::from_iter(text.split_whitespace().map(|word| word.parse().unwrap()));
    numbers[2..]
        .chunks(numbers[1] as usize)
        .map(Vec::from)
        .collect()
}

fn by_degree(counts: Counts) -> BTreeMap<i64, usize> {
    counts
        .by_degree()
        .map(|(d, n)| (d as i64, n.try_into().unwrap()))
        .collect()
}

fn tally(degrees: impl Iterator<Item = i64>) -> BTreeMap<i64, usize> {
    let mut counts = BTreeMap::new();
    degrees.for_each(|degree| *counts.entry(degree).or_default() += 1);
    counts
}

impl Case {
    fn side(&self, kind: usize, i: usize) -> i64 {
        self.sides.as_ref().map_or(0, |sides| sides[kind][i])
    }

    fn homogeneous(&self) -> Self {
        Self {
            sides: None,
            ..self.clone()
        }
    }

    fn lattice(&self) -> Vec<Point> {
        let n = self.signs.len();
        let entry = |i, j| {
            if i == 0 {
                i64::from(j < 2)
            } else {
                2 * i64::from(i == j)
            }
        };
        (0..n)
            .map(|i| (0..n).map(|j| entry(i, j)).collect())
            .collect()
    }

    fn system(&self) -> (System, Options) {
        let mut system = System::new(self.equations.clone(), &self.signs).unwrap();
        for (i, form) in self.forms.iter().enumerate() {
            system = system.inequality(form, self.side(1, i)).unwrap();
        }
        if self.in_lattice {
            system = system.lattice(&self.lattice()).unwrap();
        }
        (
            system,
            self.sides.iter().fold(Options::new(), |options, sides| {
                options.character(&sides[0])
            }),
        )
    }

    fn generators(&self) -> Points {
        let (system, options) = self.system();
        system.generators(&options).unwrap()
    }

    /// The exponents of a solution; none if it is not one.
    fn exponents(&self, x: &[i64]) -> Option<Point> {
        let sizes = self
            .signs
            .iter()
            .zip(x)
            .filter(|pair| *pair.0 != 0)
            .map(|(&s, x)| i64::from(s) * x);
        let spares = self
            .forms
            .iter()
            .enumerate()
            .map(|(i, form)| dot(form, x) - self.side(1, i));
        let is_in_lattice = (x[0] - x[1]) % 2 == 0 && x[2..].iter().all(|x| x % 2 == 0);
        let holds = has_weight(
            &self.equations,
            x,
            self.sides.as_ref().map_or(&[], |sides| &sides[0]),
        );
        Some(sizes.chain(spares).collect()).filter(|all: &Point| {
            holds && (is_in_lattice || !self.in_lattice) && all.iter().all(|&e| e >= 0)
        })
    }

    fn set(&self, points: impl IntoIterator<Item = Point>) -> BTreeSet<Point> {
        points
            .into_iter()
            .map(|x| self.exponents(&x).unwrap())
            .collect()
    }

    /// A grading that is positive on the cone, and constant along its lines.
    fn grading(&self) -> Point {
        let entry = |j: usize| {
            2 * i64::from(self.signs[j])
                + self
                    .forms
                    .iter()
                    .zip(1..)
                    .map(|(form, c)| c * form[j])
                    .sum::<i64>()
        };
        (0..self.signs.len()).map(entry).collect()
    }

    /// Holds the library, on a file, to a peer's generators and to the rank of its lines.
    fn assert_same(&self, file: &Path, generators: Vec<Point>, lines: usize) {
        let mut reader = Reader::default();
        reader.systems = true;
        let input = reader.file(file).unwrap();
        let options = input
            .character
            .iter()
            .fold(Options::new(), |options, all| options.character(all));
        let ours = input.system().unwrap().generators(&options).unwrap();
        assert_eq!(ours.len(), generators.len());
        assert!(ours.is_empty() && self.sides.is_some() || ours.lineality().len() == lines);
        assert_eq!(self.set(ours.iter()), self.set(generators));
    }
}

fn run(program: &str, arguments: &[&str], project: &Path) {
    let output = Command::new(program).args(arguments).arg(project).output();
    let output = output.expect("these tests need Normaliz and 4ti2 on PATH: run `make test`");
    assert!(output.status.success(), "{output:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_generators_are_the_minimal_solutions(case in cases()) {
        let (points, n) = (case.generators(), case.signs.len() as u32);
        let exponents = Vec::from_iter(points.iter().map(|x| case.exponents(&x).unwrap()));
        assert!(exponents.is_sorted_by(|a, b| (a.iter().sum::<i64>(), a) < (b.iter().sum(), b)));
        let below = |a: &Point, b: &Point| a.iter().zip(b).all(|(a, b)| a <= b);
        let cube = (0..9i64.pow(n)).map(|i| Point::from_iter((0..n).map(|j| i / 9i64.pow(j) % 9 - 4)));
        for own in cube.filter_map(|x| case.exponents(&x)).chain(exponents.clone()) {
            if case.sides.is_some() || own.iter().any(|&e| e > 0) {
                assert!(exponents.iter().any(|g| below(g, &own)), "{own:?} is missed");
                assert!(exponents.iter().all(|g| !below(&own, g) || own == *g), "{own:?} is smaller");
            }
        }
        for line in points.lineality() {
            assert!(case.homogeneous().exponents(line).unwrap().iter().all(|&e| e == 0));
        }

        let ((system, options), streamed) = (case.system(), Mutex::new(Vec::new()));
        for i in 0..2 {
            let each = |batch: &Points| {
                streamed.lock().unwrap().extend(batch.iter());
                ControlFlow::Continue(())
            };
            system.stream(&options.clone().shard(i, 2), each).unwrap();
        }
        let mut streamed = streamed.into_inner().unwrap();
        streamed.sort();
        assert!(streamed.into_iter().eq(BTreeSet::from_iter(points.iter())));
        assert_eq!(by_degree(system.count(&options).unwrap()), tally(exponents.iter().map(|e| e.iter().sum())));
        if points.lineality().is_empty() {
            let small = system.generators(&options.max_exponents(&[2])).unwrap();
            assert!(small.iter().eq(points.iter().filter(|x| x.iter().all(|x| x.abs() <= 2))));
        }
    }

    #[test]
    fn a_grading_serves_for_bounds_counts_and_series(case in cases(), bound in 0..20i64) {
        let (grading, points, (system, options)) = (case.grading(), case.generators(), case.system());
        let (system, bounded) = (system.grading(Some(&grading)).unwrap(), options.clone().max_degree(bound as u64));
        let low = Vec::from_iter(points.iter().filter(|x| dot(&grading, x) <= bound));
        assert_eq!(Vec::from_iter(system.generators(&bounded).unwrap().iter()), low);
        let degrees = tally(low.iter().map(|x| dot(&grading, x)));
        match degrees.keys().any(|&degree| degree < 0) {
            true => assert_eq!(system.count(&bounded).unwrap_err().kind(), ErrorKind::Invalid),
            false => assert_eq!(by_degree(system.count(&bounded).unwrap()), degrees),
        }

        // Every solution up to the bound, from the generators.
        let ring = Vec::from_iter(case.homogeneous().generators().iter());
        let mut waiting = if case.sides.is_some() { low } else { vec![vec![0; grading.len()]] };
        let mut all = BTreeMap::new();
        while let Some(x) = waiting.pop() {
            if dot(&grading, &x) <= bound && all.insert(case.exponents(&x).unwrap(), dot(&grading, &x)).is_none() {
                waiting.extend(ring.iter().map(|g| g.iter().zip(&x).map(|(a, b)| a + b).collect()));
            }
        }
        let known = tally(all.into_values());
        let dimension = |degree: i64| *known.get(&degree).unwrap_or(&0);
        let terms = system.hilbert_terms(None, bound as usize + 1, &options).unwrap();
        assert!(terms.into_iter().eq((0..=bound).map(|degree| dimension(degree).into())));
        assert_eq!(system.hilbert_function(None, &[bound - 3], &options).unwrap(), dimension(bound - 3).into());
        let series = system.hilbert_series(None, &options).unwrap();
        let mut product = BTreeMap::from_iter(known.iter().map(|(&d, &n)| (d, BigInt::from(n))));
        for e in series.denominator() {
            for (degree, coefficient) in product.clone() {
                *product.entry(degree + e[0]).or_default() -= coefficient;
            }
        }
        product.retain(|&degree, coefficient| degree <= bound && *coefficient != BigInt::ZERO);
        let numerator = series.numerator().filter(|term| term.0[0] <= bound);
        assert_eq!(BTreeMap::from_iter(numerator.map(|(d, c)| (d[0], c.clone()))), product);
    }

    #[test]
    fn relations_hold_in_the_coordinates(case in cases(), bound in 0..30i64) {
        let case = case.homogeneous();
        let (grading, points, (system, options)) = (case.grading(), case.generators(), case.system());
        prop_assume!(points.len() < 60);
        let (list, whole) = (Vec::from_iter(points.iter()), system.relations(&options).unwrap());
        let sum = |factors: seedgrow::Factors| {
            Point::from_iter((0..grading.len()).map(|j| factors.clone().map(|(k, e)| i64::from(e) * list[k][j]).sum()))
        };
        assert!(whole.iter().all(|relation| sum(relation.first()) == sum(relation.second())));
        assert_eq!(system.relations_count(&options).unwrap().total(), whole.len().into());
        let dimension = system.describe(&options).unwrap().dimension() - points.lineality().len();
        assert_eq!(whole.is_empty(), dimension == points.len());

        let (system, bounded) = (system.grading(Some(&grading)).unwrap(), options.max_degree(bound as u64));
        let degree = |relation: seedgrow::Relation| dot(&grading, &sum(relation.first()));
        let low = system.relations(&bounded).unwrap();
        assert!(low.iter().eq(whole.iter().filter(|&relation| degree(relation) <= bound)));
        assert!(low.iter().all(|relation| relation.degree() as i64 == degree(relation)));
        assert_eq!(by_degree(system.relations_count(&bounded).unwrap()), tally(low.iter().map(degree)));
    }

    #[test]
    fn as_normaliz(case in cases()) {
        let (n, folder) = (case.signs.len(), tempfile::tempdir().unwrap());
        let (project, prefix) = (folder.path().join("cone"), if case.sides.is_some() { "inhom_" } else { "" });
        let constant = |kind, i| case.sides.as_ref().map(|_| -case.side(kind, i));
        let mut text = format!("amb_space {n}\nsigns {}", line(&case.signs));
        prop_assume!(case.sides.is_none() || !case.forms.is_empty());
        for (i, form) in case.forms.iter().enumerate() {
            text += &format!("{prefix}inequalities 1\n{}", line(form.iter().copied().chain(constant(1, i))));
        }
        for (i, &order) in case.equations.orders().iter().enumerate() {
            let row = case.equations.row(i).iter().copied().chain(constant(0, i)).chain((order > 0).then_some(order as i64));
            text += &format!("{prefix}{} 1\n{}", if order > 0 { "congruences" } else { "equations" }, line(row));
        }
        if case.in_lattice {
            text += &format!("lattice {n}\n{}", String::from_iter(case.lattice().iter().map(line)));
        }
        fs::write(project.with_extension("in"), text + "HilbertBasis\nPrimalMode\n").unwrap();
        run("normaliz", &["-x=1", "--gen", "--msp"], &project);
        let mut generators = matrix(&project.with_extension("gen"));
        generators.retain_mut(|x| case.sides.is_none() || x.pop() == Some(1));
        case.assert_same(&project.with_extension("in"), generators, matrix(&project.with_extension("msp")).len());
    }

    #[test]
    fn as_4ti2(case in cases()) {
        let (n, folder, m) = (case.signs.len(), tempfile::tempdir().unwrap(), case.forms.len());
        let case = Case { in_lattice: false, ..case };
        let (project, k) = (folder.path().join("cone"), case.equations.orders().len());
        prop_assume!(m > 0 && !case.equations.orders().iter().any(|&order| order > 0));
        // Every other inequality is written the other way round.
        let sign = |i: usize| 1 - i as i64 % 2 * 2;
        let forms = (0..m).map(|i| line(case.forms[i].iter().map(|c| c * sign(i))));
        let rows = String::from_iter(forms.chain((0..k).map(|i| line(case.equations.row(i)))));
        let write = |extension, text: String| fs::write(project.with_extension(extension), text).unwrap();
        write("mat", format!("{} {n}\n{rows}", m + k));
        write("sign", format!("1 {n}\n{}", line(&case.signs)));
        write("rel", format!("1 {}\n{}", m + k, line((0..m).map(|i| [">", "<"][i % 2]).chain(vec!["="; k]))));
        if case.sides.is_some() {
            let sides = (0..m).map(|i| case.side(1, i) * sign(i)).chain((0..k).map(|i| case.side(0, i)));
            write("rhs", format!("1 {}\n{}", m + k, line(sides)));
        }
        run("4ti2-zsolve", &["-q"], &project);
        let generators = matrix(&project.with_extension(if case.sides.is_some() { "zinhom" } else { "zhom" }));
        case.assert_same(&project.with_extension("mat"), generators, matrix(&project.with_extension("zfree")).len());
    }
}

#[test]
fn a_coordinate_past_a_word_is_a_limit() {
    let plane = System::new(Action::new(&[], 3, &[]).unwrap(), &[1, 0, 0]).unwrap();
    let steep = |system: System, slope: i64| {
        let system = system
            .inequality(&[-slope, 1, 0], 0)
            .unwrap()
            .inequality(&[0, -slope, 1], 0);
        system.unwrap().generators(&Options::new())
    };
    assert!(
        steep(plane.clone(), 1 << 31)
            .unwrap()
            .iter()
            .any(|x| x == [1, 1 << 31, 1 << 62])
    );
    assert_eq!(steep(plane, 1 << 32).unwrap_err().kind(), ErrorKind::Limit);
}
