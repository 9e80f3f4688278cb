//! Text with two readings, and text that is left out.

use super::*;

/// Text, the rows that are read, and the place and a word of its one warning.
const WARNINGS: &[(&str, usize, &str, &str)] = &[
    ("0,1,2\n4,4,1", 2, "1, column 1", "header"),
    ("1 2 3\n4 4 1", 2, "1, column 1", "header"),
    ("\"7\",\"9\"\n4,4", 2, "1, column 1", "header"),
    ("0,4\n1,4\n2,3", 3, "1, column 1", "index"),
    ("1 4 4\n2 4 3", 2, "1, column 1", "index"),
    ("0  4  4", 1, "1, column 1", "index"),
    ("\"7\" 4 4", 1, "1, column 1", "index"),
    ("up down\n1 4 4", 1, "2, column 1", "index"),
    ("Unnamed: 0,a\n7,4", 1, "2, column 1", "index"),
    (",0,1\n3,4,4\n7,4,1", 2, "2, column 1", "index"),
    (",0,1\n1,4,4", 1, "2, column 1", "empty cell"),
    ("4\t4\t", 1, "1, column 1", "margin"),
    ("4\n4\n1", 3, "1, column 1", "one row"),
    (",x\n0,4\n1,4", 2, "1, column 1", "one row"),
    ("[4 4\n 1 3]", 2, "1, column 1", "NumPy"),
    ("matrix(ZZ, [[4,4] [1,3]])", 2, "1, column 19", "Julia"),
    ("1 3\n4 4 1", 1, "1, column 1", "4ti2"),
    ("character 2\n4 4 1", 1, "1, column 1", "title"),
    ("mod 7:\n```\n4 4 1\n```", 1, "1, column 5", "outside"),
    (
        "{\"weights\": [[1]],\n\"character\": [1]}",
        1,
        "2, column 1",
        "character",
    ),
    (
        "{\"weights\": [[1]], \"format\": \"seedgrow\", \"variables\":\n[]}",
        1,
        "2, column 1",
        "one short name",
    ),
    (
        r"\begin{array}{c|c} 1&2\end{array}",
        1,
        "1, column 1",
        "bar",
    ),
    (
        r"\begin{tabular}{rr} 0&4\end{tabular}",
        1,
        "1, column 1",
        "index",
    ),
    (
        "amb_space 1 congruences 1 1 5\ngrading 2",
        1,
        "2, column 1",
        "gcd",
    ),
    (
        "amb_space 1 congruences 1 1 5\nLatticePoints",
        1,
        "2, column 1",
        "polytope",
    ),
    (
        "amb_space 1 congruences 1 1 5\nNumberLatticePoints",
        1,
        "2, column 1",
        "polytope",
    ),
    (
        "amb_space 1\ninhom_congruences 1 1 0 5",
        1,
        "2, column 1",
        "side is 0",
    ),
    (
        "1 2 1 5 congruences\nand 1 2 1 5 congruences",
        1,
        "2, column 1",
        "notes",
    ),
];

#[test]
fn what_is_left_out_or_has_another_reading_gets_a_warning() {
    for (text, rows, place, cause) in WARNINGS {
        let input = reader(Some("5")).stream("file", text.as_bytes()).unwrap();
        assert_eq!(input.action.orders().len(), *rows, "{text:?}");
        let [warning] = &input.warnings[..] else {
            panic!("{text:?}: {:?}", input.warnings);
        };
        let placed = warning.starts_with(&format!("file: line {place}: "));
        assert!(placed && warning.contains(cause), "{text:?}: {warning}");
    }
}

#[test]
fn what_a_warning_advises_settles_it() {
    for (text, orders, transpose, rows) in [
        ("1 2 3\n4 4 1", "5,5", false, 2),
        ("0,1,2\n4,4,1\n3,3,1", "5,5", false, 2),
        ("[0 1 2]\n[1 4 1]", "5", false, 2),
        ("0 4 4\n1 4 3", "5,5,5", true, 3),
        ("4\n4\n1", "5", true, 1),
        ("4\n4\n1", "5,5,5", false, 3),
        ("[4 4\n 1 3]", "5,5", false, 2),
        ("[4 4;\n 1 3]", "5", false, 2),
        ("[[4 4\n 1 3]]", "5", false, 1),
    ] {
        let mut reader = reader(Some(orders));
        reader.transpose = transpose;
        let input = reader.stream("file", text.as_bytes()).unwrap();
        let read = (input.action.orders().len(), input.warnings);
        assert_eq!(read, (rows, vec![]), "{text:?}");
    }
}

#[test]
fn an_argument_is_doubted_only_if_it_has_several_lines() {
    let warnings = |text| reader(Some("5")).line(text).unwrap().warnings.len();
    assert_eq!(warnings("0 1 2; 1 1 1"), 0);
    assert_eq!(warnings("0 1 2\n1 1 1"), 2);
}

/// Every 2 by 3 matrix of 0, 1 and 2, under names, with each of its cells emptied in turn.
#[test]
fn no_empty_cell_under_names_passes_in_silence() {
    for (code, empty) in (0..729).flat_map(|code| (0..6).map(move |empty| (code, empty))) {
        let mut cells = Vec::from_iter((0..6).map(|i| (code / 3u32.pow(i) % 3).to_string()));
        cells[empty].clear();
        for separator in [",", ";", "\t"] {
            let names = ["x", "y", "z"].join(separator);
            let [top, bottom] = [&cells[..3], &cells[3..]].map(|row| row.join(separator));
            let text = format!("{names}\n{top}\n{bottom}");
            let input = reader(Some("5")).stream("file", text.as_bytes());
            assert!(input.is_err(), "{text:?}");
        }
    }
}
