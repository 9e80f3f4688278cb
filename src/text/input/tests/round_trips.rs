//! What is written in each format is read back the same.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

/// The rows in each format that needs `--orders`.
fn written(rows: &[Vec<i64>]) -> Vec<String> {
    let (k, n) = (rows.len(), rows[0].len());
    let join = |between: &str, items: &mut dyn Iterator<Item = String>| {
        Vec::from_iter(items).join(between)
    };
    let row = |i: usize, between| join(between, &mut rows[i].iter().map(i64::to_string));
    let all = |within, between| join(between, &mut (0..k).map(|i| row(i, within)));
    let places = || (0..n).flat_map(|j| (0..k).map(move |i| (i, j)));
    let by_column = |between| join(between, &mut places().map(|(i, j)| rows[i][j].to_string()));
    let triple = |(i, j): (usize, usize)| format!("{} {} {}", i + 1, j + 1, rows[i][j]);
    let numbers = join(",", &mut (0..n).map(|j| j.to_string()));
    let indexed = join("\n", &mut (0..k).map(|i| format!("{i},{}", row(i, ","))));
    let r_header = join(" ", &mut (1..=n).map(|j| format!("[,{j}]")));
    let r_rows = join(
        "\n",
        &mut (0..k).map(|i| format!("[{},] {}", i + 1, row(i, " "))),
    );
    let market = "%%MatrixMarket matrix";
    vec![
        format!("Some weights of ours:\n{}\n", all(" ", "\n")),
        format!("| {} |", all(" ", " |\n| ")),
        format!("{{\"weights\": [[{}]]}}", all(",", "],[")),
        format!("matrix{{{{{}}}}}", all(", ", "}, {")),
        format!("matrix(ZZ, [{}])", all(" ", "; ")),
        format!("matrix(ZZ, {k}, [{}])", all(", ", ", ")),
        format!("W := Matrix(Integers(), {n}, [{}]);", all(", ", ",\n")),
        format!("<<{}>>", all("|", ">,<")),
        format!("matrix(c({}), ncol = {n})", by_column(", ")),
        format!("     {r_header}\n{r_rows}"),
        format!(",{numbers}\n{indexed}"),
        format!(
            "\\begin{{pmatrix}}{}\\end{{pmatrix}}",
            all(" & ", " \\\\\n")
        ),
        format!(
            "{market} array integer general\n{k} {n}\n{}",
            by_column("\n")
        ),
        format!(
            "{market} coordinate integer general\n{k} {n} {}\n{}",
            k * n,
            join("\n", &mut places().map(triple))
        ),
    ]
}

/// Rows with their orders and characters, leaning to zeros and to the ends of 64 bits.
fn question() -> impl Strategy<Value = Vec<(u64, i64, Vec<i64>)>> {
    let entry =
        || prop_oneof![3 => 0..3i64, 2 => -1200..1200i64, 1 => select(&[i64::MAX, -i64::MAX])];
    let order = || select(&[0, 0, 2, 12, limits::ORDER]);
    let row = move |n| (order(), entry(), prop::collection::vec(entry(), n));
    (1..12usize).prop_flat_map(move |n| prop::collection::vec(row(n), 1..5))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_matrix_comes_back_from_every_format(question in question(), transpose: bool, fenced: bool) {
        let (orders, rows): (Vec<_>, Vec<_>) = question.into_iter().map(|row| (row.0, row.2)).unzip();
        let action = Action::from_rows(&orders, &rows).unwrap();
        let columns = (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j]).collect());
        let orders = format!("{orders:?}");
        let reader = Reader { transpose, ..reader(Some(&orders)) };
        for text in written(&if transpose { columns.collect() } else { rows }) {
            let text = if fenced { format!("```text\r\n{text}\r\n```") } else { text };
            let mut input = reader.stream("file", text.as_bytes()).unwrap();
            // A bare table may have a second reading.
            input.warnings.retain(|warning| !(text.contains("ours") && warning.contains("may be")));
            prop_assert_eq!(input, action.clone().into(), "{}", text);
        }
    }

    #[test]
    fn a_question_comes_back_from_every_syntax_of_normaliz(question in question()) {
        let (orders, rows): (Vec<_>, Vec<_>) = question.iter().map(|row| (row.0, &row.2)).unzip();
        let action = Action::from_rows(&orders, &rows).unwrap();
        let reduced = question.iter().map(|&(d, c, _)| c.checked_rem_euclid(d as i64).unwrap_or(c));
        let character = Some(Vec::from_iter(reduced));
        let start = format!("amb_space {}\n", action.variables());
        let mut texts = [start.clone(), start.clone(), start, "amb_space auto ".into(), String::new()];
        for (order, character, weights) in &question {
            let mut row = [weights, &[-character][..]].concat();
            row.extend((*order > 0).then_some(*order as i64));
            let kind = if *order > 0 { "inhom_congruences" } else { "inhom_equations" };
            let dense = String::from_iter(row.iter().map(|entry| format!("{entry} ")));
            let nonzero = row.iter().zip(1..).filter(|entry| *entry.0 != 0);
            let sparse = String::from_iter(nonzero.map(|(entry, j)| format!(" {j}:{entry}")));
            texts[0] += &format!("{kind} 1\n{dense}\n");
            texts[1] += &format!("{kind} 1 sparse{sparse};\n");
            texts[2] += &format!("{kind} transpose 1\n{}", dense.replace(' ', "\n"));
            texts[3] += &format!("{kind} [{row:?}] /* a row */\n");
            texts[4] += &format!("1\n{}\n{dense}\n{kind}\n", row.len());
        }
        for text in texts {
            let input = reader(None).stream("file", text.as_bytes()).unwrap();
            prop_assert_eq!((&input.action, &input.character), (&action, &character), "{}", text);
        }
    }
}
