//! Other programs' files, on disk.

use std::fs;

use crate::*;

/// Runs `generators` in a folder with these files, and gives its JSON.
fn with_files(files: &[(&str, &str)], arguments: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut line = command(&format!("generators --format json {arguments}"));
    line.current_dir(&folder).output().unwrap()
}

#[track_caller]
fn same(output: Output, question: &str) {
    let expected = run(&format!("generators --format json {question}"));
    assert_eq!(success(output), expected);
}

#[test]
fn a_4ti2_project() {
    let (matrix, signs) = (
        ("p.mat", "2 3\n3 5 -4\n1 1 1\n"),
        ("p.sign", "1 3\n1 1 1\n"),
    );
    let weights = "--weights '3 5 -4; 1 1 1'";
    let read = |files: &[(&str, &str)]| with_files(files, "p.mat");
    same(read(&[matrix]), &format!("{weights} --orders 0"));
    let finite = with_files(&[matrix], "p.mat --orders 7,0");
    same(finite, &format!("{weights} --orders 7,0"));
    let (side, relations) = (("p.rhs", "1 2\n4 3\n"), ("p.rel", "1 2\n= =\n"));
    let bounds = [("p.lb", "1 3\n0 0 0"), ("p.ub", "1 3\n* * *")];
    same(
        read(&[matrix, signs, side, relations, bounds[0], bounds[1]]),
        &format!("{weights} --orders 0 --character 4,3"),
    );
    assert!(read(&[matrix, side]).stderr.ends_with(b"not free\n"));
    same(
        read(&[matrix, ("p.ub", "1 3\n* 9 *")]),
        &format!("{weights} --orders 0 --max-exponent *,9,*"),
    );
    for (file, cause) in [
        (
            ("p.sign", "1 3\n1 2 1"),
            "p.sign: line 2, column 3: sign 2 asks for a Graver",
        ),
        (("p.sign", "1 3\n1 1"), "3 entries"),
        (("p.rel", "1 2\n= ?"), "none of"),
        (("p.lb", "1 3\n0 1 0"), "bounded"),
        (("p.ub", "1 3\n* -9 *"), "a bound is"),
        (("p.rhs", "1 3\n1 2 3"), "2 entries"),
        (("p.mat", "2 3\n3 5 -4\n"), "ends after 3 entries"),
        (("p.mat", "1 2\n3 5\n1 1\n"), "more entries than 1 by 2"),
    ] {
        failure(read(&[matrix, file]), 2, cause);
    }
    let other = with_files(&[matrix, signs, side], "p.mat --character 4,4");
    failure(other, 2, "another right-hand side");
    let lattice = with_files(&[("p.lat", "1 3\n1 1 -2")], "p.lat");
    failure(lattice, 2, "lattice basis");
}

#[test]
fn a_size_with_two_columns_is_told_from_a_row() {
    let text = "2 2\n1 3\n4 1\n";
    for (name, orders, rows, warns) in [
        ("p.mat", "5", "1 3; 4 1", false),
        ("p.txt", "5,5", "1 3; 4 1", true),
        ("p.mat", "5,5,5", "2 2; 1 3; 4 1", true),
        ("p.txt", "5,5,5", "2 2; 1 3; 4 1", false),
        ("p.txt", "5", "2 2; 1 3; 4 1", true),
    ] {
        let mut output = with_files(&[(name, text)], &format!("{name} --orders {orders}"));
        let warning = format!("seedgrow: warning: {name}: line 1");
        assert_eq!(output.stderr.starts_with(warning.as_bytes()), warns);
        output.stderr.clear();
        same(output, &format!("--orders 5 --weights '{rows}'"));
    }
}

#[test]
fn a_row_for_each_variable() {
    let columns = [("w.txt", "1 0\n0 1\n1 1\n")];
    same(
        with_files(&columns, "w.txt --orders 3,3 --transpose"),
        EXAMPLE,
    );
    failure(
        with_files(&columns, "w.txt --orders 3,3"),
        2,
        "add --transpose",
    );
}

/// Normaliz's answers to these files are the expected lists.
#[test]
fn a_normaliz_file_gets_normaliz_s_answer() {
    for (text, answer) in [
        ("amb_space 2 congruences 1 1 2 3", "1 1\n0 3\n3 0\n"),
        ("amb_space 2 inhom_congruences 1 1 2 -1 3", "1 0\n0 2\n"),
        ("amb_space 2 inhom_equations 1 1 -2 -3", "3 0\n"),
        ("amb_space 2 constraints 2 1 -1 = 1 1 0 ~ 0 (3)", "3 2\n"),
        ("amb_space 2 equations 1 0.5 -1", "2 1\n"),
    ] {
        assert_eq!(success(fed("generators --format matrix -", text)), answer);
    }
}

#[test]
fn a_result_read_back_keeps_its_names() {
    let result = run("count --format json --orders 2 --weights 'a,\"b \"\"c\"; 1,1'");
    let generators = success(fed("generators --max-degree 2 -", &result));
    assert_eq!(generators, "\"b \\\"c\"^2\na*\"b \\\"c\"\na^2\n");
}

#[test]
fn generators_are_not_named_like_variables() {
    for (names, relation) in [
        ("y y_1", "y2^2 - y1*y3\n"),
        ("x y9", "yy2^2 - yy1*yy3\n"),
        ("y1,yy2", "yyy2^2 - yyy1*yyy3\n"),
    ] {
        let line = format!("relations --orders 2 --weights '{names}; 1,1'");
        assert_eq!(run(&line), relation);
        assert_eq!(run(&format!("{line} --stream")), relation);
    }
}

#[test]
fn control_and_direction_characters_in_a_name_are_escaped() {
    let name = r#""a\u001b\u007f\u009b\u061c\u200f\u2028\u202e\u2066""#;
    let text = format!(r#"{{"format": "seedgrow", "weights": [[1]], "variables": [{name}]}}"#);
    let output = |line| success(fed(line, &text));
    assert_eq!(output("generators --orders 2 -"), format!("{name}^2\n"));
    assert!(output("count --orders 2 --format json -").contains(name));
}

/// However little memory there is, the program ends with a message. With 16 times the file's size
/// beyond its own, it reads to the end, where it finds that the character is too short.
#[test]
fn every_reader_keeps_to_memory_in_step_with_its_file() {
    const N: usize = 700;
    let rows = |row: &dyn Fn(usize) -> String| String::from_iter((1..=N).map(row));
    let table = |cell: &str, end: &str| (cell.repeat(N - 1) + end).repeat(N);
    let positions = |entry: fn(usize, usize) -> String| rows(&|i| rows(&|j| entry(i, j)));
    let market = "%%MatrixMarket matrix";
    let triples = positions(|i, j| format!("{i} {j}\n"));
    let indexed = positions(|i, j| format!("({i},{j})=1,"));
    let symbolic = (rows(&|j| format!("+x[{j}]")) + "=0;").repeat(N);
    let blocks = rows(&|j| format!("[,{j}]\n") + &"q 1\n".repeat(N));
    for text in [
        table("1/2 ", "1/3\n"),
        format!(
            "{{\"weights\": [[{}]}}",
            &table("1/2,", "1],[")[..N * N * 4 - 2]
        ),
        format!("\\begin{{matrix}}{}\\end{{matrix}}", table("1/2&", "1\\\\")),
        format!("matrix(c({}), {N})", table("1/2,", "1,")),
        format!("Matrix({N}, {N}, {{{}}})", indexed.trim_end_matches(',')),
        format!(
            "{market} array integer general\n{N} {N}\n{}",
            table("1\n", "1\n")
        ),
        format!(
            "{market} coordinate pattern general\n{N} {N} {}\n{triples}",
            N * N
        ),
        format!("amb_space {N} equations {N}\n{}", table("1/2 ", "1\n")),
        format!(
            "amb_space {N} equations {N} sparse {}",
            table("1:1 ", "1:1;")
        ),
        format!("amb_space {N} constraints {N}\n{}", table("1 ", "1 = 0\n")),
        format!("amb_space {N} constraints {N} symbolic {symbolic}"),
        blocks,
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, &text).unwrap();
        for times in [1, 2, 4, 8, 16] {
            let kilobytes = 8000 + times * text.len() / 1000;
            let line = format!("count --orders 0 --character 1 '{}'", file.path().display());
            let output = process::under_ulimit(&format!("-d {kilobytes}"), &line)
                .output()
                .unwrap();
            match output.status.code() {
                Some(3) if times < 16 => failure(output, 3, "not enough memory"),
                _ => failure(output, 2, &format!("needed: {N}, not 1")),
            }
        }
    }
}
