//! Files with inequalities, and bounds on the exponents.

use std::fs;

use super::*;

const CONE: &str = "amb_space 2 inequalities 2\n0 1\n2 -3\n";
const HALF_PLANE: &str = r#"{"inequalities": [[1, -1]]}"#;

fn on(line: &str, input: &str) -> String {
    success(fed(&format!("{line} -"), input))
}

#[test]
fn every_spelling_of_a_cone_has_its_hilbert_basis() {
    for text in [
        CONE,
        "amb_space 2 signs 0 1 inequalities 1 1 -3/2",
        "amb_space 2 constraints 2 symbolic x[2] ≥ 0; 3x[2] <= 2x[1];",
        "amb_space auto nonnegative inequalities [[2, -3]]",
        "2\n2\n0 1\n2 -3\ninequalities",
        r#"{"name": "cone", "inequalities": [[0, 1], [2, -3]], "equations": []}"#,
    ] {
        let basis = on("generators --format matrix", text);
        assert_eq!(sorted(&basis), ["1 0", "2 1", "3 2"], "{text}");
    }
    let result = on("generators --format json", CONE);
    assert_eq!(on("generators", &result), "x1\nx1^2*x2\nx1^3*x2^2\n");
    assert_eq!(on("relations", CONE), "y2^2 - y1*y3\n");
    assert!(on("relations --format json", CONE).contains("[1,0],\n[2,1],\n[3,2]"));
    assert_eq!(on("series --terms 4 --degrees 1,0", CONE), "1\n1\n2\n3\n");
    assert_eq!(
        on("count --by-degree", &format!("{CONE} total_degree")),
        "1 1\n3 1\n5 1\n"
    );
    assert!(on("describe", CONE).contains("class group: Z/2"));
    failure(fed("seeds -", CONE), 2, "needs an action");
}

#[test]
fn strict_inequalities_are_those_of_normaliz() {
    let least = |text: &str| on("generators --format matrix", &format!("amb_space 2 {text}"));
    assert_eq!(least("strict_signs 1 -1"), "1 -1\n");
    assert_eq!(least("strict_inequalities 2 0 1 2 -3"), "2 1\n");
    // The gap of 1 comes before the denominators are cleared.
    for half in [
        "constraints 1 1/2 1/2 < 2",
        "constraints 1 symbolic 1/2x[1] + 1/2x[2] < 2;",
    ] {
        assert_eq!(least(&format!("nonnegative {half}")).lines().count(), 6);
    }
    assert_eq!(
        on(
            "count",
            "amb_space 1 inhom_inequalities 2 1 3 -1 3 grading 1"
        ),
        "7\n"
    );
}

#[test]
fn lines_are_told_apart_in_every_format() {
    assert!(on("generators", HALF_PLANE).ends_with("\n# lineality\nx1*x2\n"));
    assert!(
        on("generators --stream --format matrix", HALF_PLANE).ends_with("\n# lineality\n1 1\n")
    );
    let result: serde_json::Value =
        serde_json::from_str(&on("generators --format json", HALF_PLANE)).unwrap();
    assert_eq!(
        (result["lineality"].to_string(), result["count"].to_string()),
        ("[[1,1]]".into(), "1".into())
    );
    let count = fed("count -", HALF_PLANE);
    assert!(count.stdout == b"1\n" && count.stderr.ends_with(b"modulo them\n"));
    failure(fed("series --degrees 1,1 -", HALF_PLANE), 2, "holds a line");
    // An empty list of inequalities frees the variables.
    assert_eq!(
        on(
            "generators --format matrix",
            "amb_space 2 inequalities 0 equations 1 1 -1"
        ),
        "# lineality\n1 1\n"
    );
}

#[test]
fn shards_merge_only_with_the_same_constraints_and_bounds() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, line: &str, input: &str| {
        fs::write(
            folder.path().join(name),
            on(&format!("{line} --format json"), input),
        )
        .unwrap();
    };
    let merge = |names: &str| {
        command(&format!("merge {names}"))
            .current_dir(folder.path())
            .output()
            .unwrap()
    };
    let cone = "amb_space 3 inhom_inequalities 3 7 2 0 1 -3 11 1 -2 1 -1 0 20";
    save("0", "generators --shard 0/2", cone);
    save("1", "generators --shard 1/2 --stream", cone);
    assert_eq!(success(merge("1 0")), on("generators", cone));
    for text in [cone, "amb_space 2 signs 1 0 inhom_equations 1 2 -3 1"] {
        let result = on("generators --format json", text);
        assert_eq!(on("generators --format json", &result), result);
    }
    save("other", "generators --shard 1/2", &cone.replace("20", "21"));
    failure(merge("0 other"), 2, "other constraints");
    for (name, bound) in [
        ("0", "0/2 --max-exponent 1"),
        ("1", "1/2 --max-exponent 1"),
        ("other", "1/2"),
    ] {
        save(
            name,
            &format!("count --orders 7 --shard {bound}"),
            "[[1, 2, 3, 4, 5, 6]]",
        );
    }
    assert_eq!(success(merge("0 1")), "5\n");
    failure(merge("0 other"), 2, "another --max-exponent");
}

#[test]
fn bounds_on_the_exponents() {
    assert_eq!(
        run(&format!("generators {EXAMPLE} --max-exponent 2,*,1")),
        "x2^3\nx1^2*x2^2*x3\n"
    );
    refused(
        &format!("generators {EXAMPLE} --max-exponent 1,1"),
        2,
        "each of the 3 variables",
    );
    refused(
        &format!("generators {EXAMPLE} --max-exponent -1"),
        2,
        "a bound is an integer",
    );
    refused(
        &format!("relations {EXAMPLE} --max-exponent 1"),
        2,
        "do not apply to relations",
    );
}

#[test]
fn what_is_not_read_is_named() {
    failure(
        fed("count -", "amb_space 2 cone 1 1 1"),
        2,
        "normaliz -s --cst",
    );
    failure(
        fed("count -", r#"{"inequalities": [[1]], "offset": [1]}"#),
        2,
        "\"offset\"",
    );
    let misspelt = fed(
        "count -",
        r#"{"equations": [[1, -1]], "inequality": [[1, -2]]}"#,
    );
    assert!(misspelt.stderr.ends_with(b"none of Normaliz's\n"));
    failure(fed("count -", "amb_space 2 signs 2 0"), 2, "-1, 0 or 1");
}

#[test]
fn a_ring_of_constants_is_remarked_on() {
    for question in [
        "generators",
        "relations",
        "relations --stream",
        "count --relations",
    ] {
        let output = command(&format!("{question} --orders 0 --weights '1 2 3'"))
            .output()
            .unwrap();
        assert!(output.status.success() && output.stderr.starts_with(ONLY_ONE.as_bytes()));
    }
    for question in [
        "relations",
        "generators --max-degree 1",
        "count --character 1 --max-exponent 0",
    ] {
        let output = command(&format!("{question} --orders 0 --weights '1 -1'")).output();
        assert_eq!(output.unwrap().stderr, b"");
    }
}
