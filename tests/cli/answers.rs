//! Each subcommand and format, on answers that can be worked out by hand.

use serde_json::json;

use crate::*;

#[test]
fn generators_in_each_format() {
    let line = format!("generators {EXAMPLE}");
    assert_eq!(run(&line), "x3^3\nx2^3\nx1^3\nx1*x2*x3^2\nx1^2*x2^2*x3\n");
    assert_eq!(
        run(&format!("{line} --format matrix")),
        "0 0 3\n0 3 0\n3 0 0\n1 1 2\n2 2 1\n"
    );
    let result = json(&line);
    assert_eq!(
        result["generators"],
        json!([[0, 0, 3], [0, 3, 0], [3, 0, 0], [1, 1, 2], [2, 2, 1]])
    );
    assert_eq!(
        (&result["count"], &result["version"]),
        (&json!(5), &json!(1))
    );
    assert_eq!(run(&format!("{line} --max-degree 3")), "x3^3\nx2^3\nx1^3\n");
    assert_eq!(
        success(fed("generators -", &result.to_string())),
        run(&line)
    );
}

#[test]
fn empty_answers_and_the_monomial_one() {
    assert_eq!(run("generators --orders 0 --weights '1 2'"), "");
    assert_eq!(
        json("generators --orders 0 --weights '1 2'")["generators"],
        json!([])
    );
    assert_eq!(
        json("generators --stream --orders 0 --weights '1 2'")["count"],
        0
    );
    assert_eq!(run("count --orders 0 --weights '1 2'"), "0\n");
    assert_eq!(run(&format!("generators {EXAMPLE} --character 0,0")), "1\n");
    assert_eq!(run("generators --orders 4 --weights 2 --character 1"), "");
    assert_eq!(
        success(fed("count -", r#"{"orders": [], "weights": []}"#)),
        "0\n"
    );
    assert_eq!(
        success(fed("series -", r#"{"orders": [3], "weights": [[]]}"#)),
        "1\n"
    );
}

#[test]
fn negative_values() {
    assert_eq!(run("generators --orders 0 --weights '-1 1'"), "x1*x2\n");
    assert_eq!(
        run("generators --orders 0 --weights '-1 1' --character -2"),
        "x1^2\n"
    );
    assert_eq!(
        run("generators --orders 5 --weights 1 --character -1"),
        "x1^4\n"
    );
    assert_eq!(
        run("count --orders 3 --weights '1 1' --character -1 --by-degree"),
        "2 3\n"
    );
    let seed = run("seeds --orders 0 --weights '1 2'");
    assert!(["x1^-2*x2\n", "x1^2*x2^-1\n"].contains(&&*seed), "{seed}");
}

#[test]
fn seeds_of_the_example() {
    assert_eq!(run(&format!("seeds {EXAMPLE}")), "x1^2*x2^2*x3\n");
    let result = json(&format!("seeds {EXAMPLE}"));
    assert_eq!(
        (&result["modulus"], &result["seeds"]),
        (&json!(3), &json!([[2, 2, 1]]))
    );
}

#[test]
fn counts() {
    assert_eq!(run(&format!("count {EXAMPLE}")), "5\n");
    assert_eq!(
        run(&format!("count {EXAMPLE} --by-degree")),
        "3 3\n4 1\n5 1\n"
    );
    assert_eq!(
        json(&format!("count {EXAMPLE}"))["by_degree"],
        json!([[3, 3], [4, 1], [5, 1]])
    );
    let binomial = (1..=59u32).fold(seedgrow::BigUint::from(1u8), |c, i| c * (101 + i) / i);
    let line = format!("count --orders 101 --weights '{}'", "1 ".repeat(60));
    assert_eq!(run(&line), format!("{binomial}\n"));
    assert!(run(&format!("{line} --format json")).contains(&format!("\"count\":{binomial},")));
}

#[test]
fn relations_of_the_example() {
    let line = format!("relations {EXAMPLE}");
    assert_eq!(run(&line).lines().nth(1), Some("y4*y5 - y1*y2*y3"));
    let matrix = run(&format!("{line} --format matrix"));
    assert_eq!(matrix.lines().nth(1), Some("-1 -1 -1 1 1"));
    let result = json(&line);
    let factors = json!([[[3, 1], [4, 1]], [[0, 1], [1, 1], [2, 1]]]);
    assert_eq!(
        (&result["relations"][1], &result["count"]),
        (&factors, &json!(3))
    );
    assert_eq!(
        result["generators"],
        json(&format!("generators {EXAMPLE}"))["generators"]
    );
    assert_eq!(
        json(&format!("{line} --max-degree 7 --stream"))["relations"],
        json!([])
    );
    let basis = json("relations --weights '1/7(1,2,4)' --groebner");
    assert!(basis["groebner"] == true && basis["count"] == 66 && result["groebner"].is_null());
    let count = format!("count --relations {EXAMPLE}");
    assert_eq!(json(&count)["counted"], "relations");
    assert_eq!(run(&format!("{count} --by-degree")), "8 1\n9 1\n10 1\n");
    refused(&format!("{line} --character 1,0"), 2, "invariant ring");
    refused(&format!("{count} --character 1,0"), 2, "invariant ring");
}

/// The first has powers, and the second has enough rows for threads to take turns.
#[test]
fn relations_are_written_as_the_library_gives_them() {
    for (order, weights) in [(12, &[1, 11, 3][..]), (40, &[1, 1, 1])] {
        let action = seedgrow::Action::from_rows(&[order], &[weights]).unwrap();
        let relations = seedgrow::relations(&action, &seedgrow::Options::new()).unwrap();
        let product = |factors: seedgrow::Factors| {
            let power = |(j, e)| format!("y{}^{e}", j + 1).trim_end_matches("^1").to_owned();
            Vec::from_iter(factors.map(power)).join("*")
        };
        let binomial =
            |r: seedgrow::Relation| format!("{} - {}\n", product(r.first()), product(r.second()));
        let expected = String::from_iter(relations.iter().map(binomial));
        let line = format!("relations --orders {order} --weights '{weights:?}' --threads 3");
        assert!(run(&line) == expected);
        assert!(sorted(&run(&format!("{line} --stream"))) == sorted(&expected));
        if relations.len() > 1000 {
            continue;
        }
        let row = |r: seedgrow::Relation| {
            let mut row = vec![0; relations.generators().len()];
            r.first().for_each(|(j, e)| row[j] += i64::from(e));
            r.second().for_each(|(j, e)| row[j] -= i64::from(e));
            Vec::from_iter(row.iter().map(i64::to_string)).join(" ") + "\n"
        };
        let matrix = String::from_iter(relations.iter().map(row));
        assert_eq!(run(&format!("{line} --format matrix")), matrix);
        let lists = relations
            .iter()
            .map(|r| [r.first(), r.second()].map(Vec::from_iter));
        assert_eq!(json(&line)["relations"], json!(Vec::from_iter(lists)));
        assert_eq!(json(&format!("{line} --stream"))["count"], relations.len());
    }
}

#[test]
fn series() {
    assert_eq!(
        run(&format!("series {EXAMPLE}")),
        "(1 + t^4 + t^5)/(1 - t^3)^3\n"
    );
    let line = "series --orders 3 --weights '1 1 0'";
    assert_eq!(run(line), "(1 + 2*t^3)/((1 - t)*(1 - t^3)^2)\n");
    assert_eq!(json(line)["numerator"], json!([[0, 1], [3, 2]]));
    assert_eq!(json(line)["denominator"], json!([3, 3, 1]));
    assert_eq!(run(&format!("{line} --terms 4")), "1\n1\n1\n5\n");
    assert_eq!(
        json("series --orders 0 --weights '1 -1' --terms 3")["terms"],
        json!([1, 0, 1])
    );
}

#[test]
fn series_of_tori_characters_and_gradings() {
    let circle = "series --orders 0 --weights '1 -1'";
    assert_eq!(run(circle), "1/(1 - t^2)\n");
    assert_eq!(run(&format!("{circle} --character -3")), "t^3/(1 - t^2)\n");
    let line = format!("{circle} --degrees -2,3 --character 1");
    assert_eq!(run(&line), "t^(-2)/(1 - t)\n");
    assert_eq!(json(&line)["degrees"], json!([[-2, 3]]));
    assert_eq!(run(&format!("{line} --in-degree -2")), "1\n");
    assert_eq!(json(&format!("{line} --in-degree -3"))["dimension"], 0);
    let line = format!("{circle} --degrees 1,0;0,2");
    assert_eq!(run(&line), "1/(1 - t1*t2^2)\n");
    assert_eq!(json(&line)["numerator"], json!([[0, 0, 1]]));
    assert_eq!(json(&line)["denominator"], json!([[1, 2]]));
    assert_eq!(
        run("series --orders 0 --weights '2 -2' --character 1"),
        "0\n"
    );
    refused(&format!("{circle} --degrees 1,-1"), 2, "degree 0");
    refused(
        &format!("{circle} --degrees 1,x"),
        2,
        "--degrees: line 1, column 3",
    );
}

#[test]
fn a_series_for_sympy_differs_only_in_parentheses_and_has_no_long_sum() {
    let line = "series --orders 3001 --weights '1 2 5'";
    let (plain, grouped) = (run(line), run(&format!("{line} --sympy")));
    assert_eq!(
        plain.replace(['(', ')'], ""),
        grouped.replace(['(', ')'], "")
    );
    let mut sums = vec![0];
    for mark in grouped.chars() {
        match mark {
            '(' => sums.push(0),
            '+' => *sums.last_mut().unwrap() += 1,
            ')' => assert!(sums.pop().unwrap() < 32),
            _ => {}
        }
    }
    assert!(sums == [0] && plain.matches('+').count() > 3000);
}

#[test]
fn describe() {
    let text = run("describe --weights 1/7(1,2,4)");
    assert_eq!(text, "dimension: 3\nclass group: Z/7\nGorenstein: yes\n");
    let line = "describe --orders 0,3 --weights '1 1 -1 -1 0 0; 0 0 0 0 1 1'";
    assert_eq!(
        run(line),
        "dimension: 5\nclass group: Z/3 x Z\nGorenstein: no\n"
    );
    let keys = ["dimension", "class_group", "gorenstein"].map(|key| json(line)[key].clone());
    assert_eq!(json!(keys), json!([5, [3, 0], false]));
    assert!(run("describe --weights 1/2(1,0)").contains("class group: 0\n"));
}

#[test]
fn hironaka() {
    let line = "hironaka --orders 2 --weights '1 1'";
    assert_eq!(run(line), "# primary\nx2^2\nx1^2\n# secondary\n1\nx1*x2\n");
    assert_eq!(json(line)["primary"], json!([[0, 2], [2, 0]]));
    assert_eq!(json(line)["secondary"], json!([[0, 0], [1, 1]]));
}

#[test]
fn names_stay_text() {
    let input = "u_(1,2),\"a*b\",\"q\"\"\\\",a_name_of_more_than_sixteen_bytes\n1,1,0,0\n";
    let expected = r#"a_name_of_more_than_sixteen_bytes "q\"\\" "a*b"^2 u_(1,2)*"a*b" u_(1,2)^2 "#;
    assert_eq!(
        success(fed("generators --orders 2 -", input)),
        expected.replace(' ', "\n")
    );
    let result = success(fed("generators --orders 2 --format json -", input));
    let result: serde_json::Value = serde_json::from_str(&result).unwrap();
    assert_eq!(result["variables"][2], "q\"\\");
}

/// The monomials of degree 1000 in three variables are enough for threads to take turns.
#[test]
fn a_long_list_is_the_same_from_any_number_of_threads_and_as_a_stream() {
    let row = |a| (0..=1000 - a).map(move |b| format!("{a} {b} {}\n", 1000 - a - b));
    let expected: String = (0..=1000).flat_map(row).collect();
    let action = "generators --orders 1000 --weights '1 1 1'";
    for format in ["matrix", "monomials", "json"] {
        let one = run(&format!("{action} --format {format} --threads 1"));
        assert!(one == run(&format!("{action} --format {format} --threads 3")));
        assert!(format != "matrix" || one == expected);
        if format != "json" {
            let stream = run(&format!("{action} --format {format} --threads 3 --stream"));
            assert!(sorted(&stream) == sorted(&one));
        }
    }
    let (list, stream) = (
        json(action),
        json(&format!("{action} --threads 3 --stream")),
    );
    assert_eq!(stream["generators"].as_array().unwrap().len(), 501_501);
    assert_eq!(stream["checksum"], list["checksum"]);
}

#[test]
fn bad_arguments_exit_2() {
    for (line, cause) in [
        ("generators --orders 3", "required"),
        ("generators --weights 1", "--orders"),
        ("generators --all-weights", "--orders"),
        (
            "generators --orders 3 --weights 1 --all-weights",
            "cannot be used with",
        ),
        ("generators --orders 0 --all-weights", "torus"),
        (
            "generators --orders -3 --weights 1",
            "--orders: line 1, column 1: an order is positive",
        ),
        (
            "generators --orders 3,,3 --weights 1",
            "column 3: an empty cell",
        ),
        (
            "generators --orders 3,3 --weights 1",
            "number of orders is 2",
        ),
        (
            "generators --orders 3 --weights '1 2; 3 x'",
            "--weights: line 1, column 8",
        ),
        (
            "generators --orders 3 no-such-file",
            "no-such-file: No such file",
        ),
        (
            "generators --orders 3 --weights 1 --character 1,1",
            "one entry for each row",
        ),
        (
            "generators --orders 3 --weights 1 --shard 2/2",
            "from 0 to N-1",
        ),
        ("generators --orders 3 --weights 1 --max-memory 2X", "unit"),
        (
            "generators --orders 3 --weights 1 --max-memory 0",
            "positive",
        ),
        (
            "generators --orders 3 --weights 1 --max-degree -1",
            "--max-degree",
        ),
    ] {
        refused(line, 2, cause);
    }
}
