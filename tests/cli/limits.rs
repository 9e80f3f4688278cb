//! Where integers change width, and past the stated limits.

use crate::*;

fn edges() -> impl Iterator<Item = i128> {
    let powers = [7, 8, 15, 16, 31, 32, 63, 64].into_iter();
    powers.flat_map(|bits| (1 << bits) - 1..=(1 << bits) + 1)
}

#[test]
fn orders() {
    for order in edges() {
        let line = format!("generators --orders {order} --weights '1 -1'");
        if order < 1 << 31 {
            assert_eq!(run(&line), format!("x1*x2\nx2^{order}\nx1^{order}\n"));
            let matrix = run(&format!("{line} --format matrix"));
            assert_eq!(matrix, format!("1 1\n0 {order}\n{order} 0\n"));
        } else {
            refused(&line, 3, "limit on an order is 2147483647");
        }
    }
}

#[test]
fn weights_and_characters_on_a_finite_row() {
    for weight in edges().flat_map(|edge| [edge, -edge]).chain([i128::MAX]) {
        let reduced = weight.rem_euclid(1009);
        let action = format!(r#"{{"orders": [1009], "weights": [[{weight}]]}}"#);
        let result = success(fed("seeds --format json -", &action));
        assert!(
            result.contains(&format!("\"weights\":[[{reduced}]]")),
            "{result}"
        );
        let line =
            format!("generators --orders 1009 --weights 1 --format matrix --character {weight}");
        assert_eq!(run(&line), format!("{reduced}\n"));
    }
}

#[test]
fn weights_and_exponents_on_a_torus_row() {
    for weight in edges() {
        let unit = format!("generators --orders 0 --weights '1 -{weight}'");
        if weight < 1 << 31 {
            assert_eq!(run(&unit), format!("x1^{weight}*x2\n"));
        } else {
            refused(&unit, 3, "limit");
        }
        let opposite = format!("generators --orders 0 --weights '{weight} -{weight}'");
        if weight < 1 << 63 {
            assert_eq!(run(&opposite), "x1*x2\n");
        } else {
            refused(&opposite, 3, "2^63 - 1");
        }
    }
}

#[test]
fn degree_bounds() {
    for degree in edges().filter(|&degree| degree < 1 << 64) {
        let line = format!("count --orders 256 --weights '1 -1' --max-degree {degree}");
        assert_eq!(run(&line), if degree < 256 { "1\n" } else { "3\n" });
    }
}

#[test]
fn variables() {
    for n in edges().filter(|&n| n < 300) {
        let row = format!("[{}1]", "0 ".repeat(n as usize - 1));
        let linear: String = (1..n).rev().map(|i| format!("x{i}\n")).collect();
        assert!(success(fed("generators --orders 2 -", &row)) == format!("{linear}x{n}^2\n"));
    }
    for n in edges()
        .filter(|n| (300..100_000).contains(n))
        .chain([10_000, 100_000])
    {
        let row = format!("1 {}-1", "2 ".repeat(n as usize - 2));
        let low = success(fed("generators --orders 7 --max-degree 2 -", &row));
        assert_eq!(low, format!("x1*x{n}\n"));
        let count = success(fed("count --orders 2 -", &"1 ".repeat(n as usize)));
        assert_eq!(count, format!("{}\n", n * (n + 1) / 2));
    }
    failure(
        fed("count --orders 2 -", &"1 ".repeat(100_001)),
        3,
        "100000 variables",
    );
}

#[test]
fn file_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    refused(
        &format!("count --orders 2 '{}'", file.path().display()),
        3,
        "256 MiB",
    );
}
