//! The reader on good and bad text.

mod doubts;
mod mutations;
mod round_trips;
mod samples;

use super::*;
use crate::{Error, ErrorKind, limits};
use samples::{REFUSALS, SPELLINGS};

type Named = (Action, Option<Vec<String>>);

fn reader(orders: Option<&str>) -> Reader<'_> {
    Reader {
        orders,
        ..Reader::default()
    }
}

/// Reads a file that must give no warning.
fn read(text: impl AsRef<[u8]>) -> Result<Named> {
    let input = reader(Some("101")).stream("file", text.as_ref())?;
    assert_eq!((input.warnings, input.character), (vec![], None));
    Ok((input.action, input.names))
}

fn example() -> Action {
    Action::from_rows(&[101, 101], &[[1, 0, -1], [0, 1, 12]]).unwrap()
}

#[test]
fn every_spelling_gives_one_action_in_every_encoding() {
    for text in SPELLINGS {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            (mark.to_owned() + text)
                .encode_utf16()
                .flat_map(bytes)
                .collect()
        };
        let encodings = [
            text.as_bytes().to_vec(),
            [b"# caf\xe9 \x83\x5c\n", text.as_bytes()].concat(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        for bytes in encodings {
            let named = read(bytes).unwrap_or_else(|failure| panic!("{text:?}: {failure:?}"));
            assert_eq!(named, (example(), None), "{text:?}");
        }
    }
}

#[test]
fn a_header_names_the_variables() {
    for (header, body, names) in [
        ("x y z", "1 0 -1\n0 1 12", ["x", "y", "z"]),
        ("k l o", "1,0,-1\n0,1,12", ["k", "l", "o"]),
        (
            "Our example\nalpha β c_1",
            "1 0 -1\n0 1 12",
            ["alpha", "β", "c_1"],
        ),
        (
            "x_(1,2), y[1,2], z'",
            "[[1,0,-1],[0,1,12]]",
            ["x_(1,2)", "y[1,2]", "z'"],
        ),
        (
            r#""a,""b""",c#d,e f"#,
            "1,0,-1\n0,1,12",
            ["a,\"b\"", "c#d", "e f"],
        ),
        (
            "structure(c(1, 0, 0, 1, -1, 12), dim = 2:3, dimnames = list(c(\"q\", \"r\"),",
            "c(\"a b\", \"c\", \n\"d\")))",
            ["a b", "c", "d"],
        ),
        (
            r#"{"format": "seedgrow", "variables": ["a\"", "\u03b2", "c"],"#,
            r#""weights": [[1, 0, -1], [0, 1, 12]]}"#,
            ["a\"", "β", "c"],
        ),
        (",x,y,z", "0,1,0,-1\n1,0,1,12", ["x", "y", "z"]),
        (
            r#""","a b","c","d""#,
            "\"1\",1,0,-1\n\"2\",0,1,12",
            ["a b", "c", "d"],
        ),
        (
            r#""V1" "V2" "V3""#,
            "\"1\" 1 0 -1\n\"2\" 0 1 12",
            ["V1", "V2", "V3"],
        ),
        (
            "   up  down  top",
            "0   1     0   -1\n1   0     1   12",
            ["up", "down", "top"],
        ),
        (
            "     x y\n[1,] 1 0\n[2,] 0 1\n      z",
            "[1,] -1\n[2,] 12",
            ["x", "y", "z"],
        ),
    ] {
        let named = read(format!("{header}\n{body}")).unwrap();
        assert_eq!(named, (example(), Some(names.map(String::from).to_vec())));
    }
    assert!(
        read(b"caf\xe9 b\n1 2")
            .unwrap_err()
            .to_string()
            .contains("UTF-8")
    );
}

#[test]
fn a_refusal_gives_line_column_and_cause() {
    for (text, place, cause) in REFUSALS {
        let error = read(text).expect_err(text);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Invalid, "{text:?}");
        let right =
            message.starts_with(&format!("file: line {place}: ")) && message.contains(cause);
        assert!(right, "{text:?}: {message}");
    }
}

#[test]
fn a_semicolon_always_ends_a_row_in_an_argument_which_has_no_title() {
    let rows = |text| {
        reader(Some("5"))
            .line(text)
            .map(|input| input.action.orders().len())
    };
    assert_eq!(read("1;2;3").unwrap().0.orders().len(), 1);
    assert_eq!(rows("1;2;3"), Ok(3));
    assert_eq!(rows("x y; 1,0;2,0;"), Ok(2));
    assert_eq!(rows("(1,2); (3,4)"), Ok(2));
    assert!(rows("abc; 1 2").is_err());
}

#[test]
fn fractions_scale_a_torus_row_and_its_character() {
    let read = |weights, character| {
        let mut reader = reader(Some("0,5"));
        reader.character = Some(character);
        let input = reader.line(weights)?;
        Ok::<_, Error>((input.action.row(0).to_vec(), input.character.unwrap()))
    };
    let expected = (vec![3, -4, 6], vec![12, 4]);
    assert_eq!(read("1/2 -2/3 1; 1 1 4/2", "2,-1"), Ok(expected.clone()));
    let latex = r"\begin{pmatrix} \frac12 & -\dfrac{4}{6} & 1 \\ 1 & 1 & 2 \end{pmatrix}";
    assert_eq!(read(latex, "2,-1"), Ok(expected));
    assert_eq!(read("[1//2 1; 1 1]", "1/3,0"), Ok((vec![3, 6], vec![2, 0])));
    let error = read("1/4294967296 1/4294967297; 1 1", "0,0").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_symmetric_matrix_market_file_is_mirrored() {
    for (text, rows) in [
        ("array integer symmetric\n2 2\n1\n2\n3", [[1, 2], [2, 3]]),
        ("array integer skew-symmetric\n2 2\n2", [[0, -2], [2, 0]]),
        ("coordinate pattern symmetric\n2 2 1\n2 1", [[0, 1], [1, 0]]),
    ] {
        let (action, _) = read(format!("%%MatrixMarket matrix {text}")).unwrap();
        assert_eq!(Ok(action), Action::from_rows(&[101; 2], &rows));
    }
}

#[test]
fn a_stated_size_is_checked_before_anything_is_allocated() {
    for (text, kind) in [
        ("amb_space 100001", ErrorKind::Limit),
        ("amb_space 100000 equations 100000", ErrorKind::Limit),
        ("amb_space 10000 equations 10000 1 2", ErrorKind::Invalid),
        (
            "amb_space 10000 equations 10000 sparse ;;",
            ErrorKind::Invalid,
        ),
        ("amb_space 99999 equations unit_matrix", ErrorKind::Limit),
        ("99999999999999999999 1 1 equations", ErrorKind::Limit),
        (
            "%%MatrixMarket matrix coordinate real general\n99999 99999 0",
            ErrorKind::Limit,
        ),
        (
            "%%MatrixMarket matrix array real general\n9999 9999\n1",
            ErrorKind::Invalid,
        ),
        ("matrix(ZZ, 99999, 99999, [1, 2])", ErrorKind::Limit),
    ] {
        assert_eq!(read(text).unwrap_err().kind(), kind, "{text}");
    }
}

#[test]
fn size_is_limited_and_ignored_keys_may_nest_deeply() {
    assert!(read("1 ".repeat(limits::VARIABLES)).is_ok());
    assert!(read("[1]\n".repeat(limits::ROWS)).is_ok());
    for text in [
        "1 ".repeat(limits::VARIABLES + 1),
        "1\n".repeat(limits::ROWS + 1),
        "[1]\n".repeat(limits::ROWS + 1),
        format!(
            "amb_space auto equations [[{}]]",
            "1 ".repeat(limits::VARIABLES + 1)
        ),
        "x".repeat(1 << 24) + "y\n1",
    ] {
        assert_eq!(read(text).unwrap_err().kind(), ErrorKind::Limit);
    }
    let deep = "[".repeat(1 << 20) + &"]".repeat(1 << 20);
    assert!(read(format!("{{\"x\": {deep}, \"weights\": [[1]]}}")).is_ok());
    assert!(read(format!("{{\"weights\": {deep}}}")).is_err());
}

#[test]
fn the_limit_on_variables_leaves_out_a_constant_term_and_a_modulus() {
    let (n, row) = (limits::VARIABLES, "1 ".repeat(limits::VARIABLES));
    for text in [
        format!("amb_space {n} inhom_congruences 1 {row} -2 101"),
        format!("amb_space {n} inhom_congruences transpose 1 {row} -2 101"),
        format!(
            "amb_space {n} inhom_congruences 1 sparse 1..{n}:1 {}:-2 {}:101;",
            n + 1,
            n + 2
        ),
        format!("amb_space {n} constraints 1 {row} ~ 2 (101)"),
        format!("amb_space auto inhom_congruences [[{row} -2 101]]"),
        format!("1 {} {row} -2 101 inhom_congruences", n + 2),
    ] {
        let input = reader(None).stream("file", text.as_bytes()).unwrap();
        assert!(input.action == Action::from_rows(&[101], &[vec![1; n]]).unwrap());
        assert_eq!(input.character, Some(vec![2]));
    }
}

#[test]
fn normaliz_s_fractions_are_cleared() {
    for (text, character) in [
        (
            "constraints 1 symbolic 1/2x[1] = 1/3 * x [2] + 2;",
            Some(12),
        ),
        (
            "constraints 1 symbolic x[1] + 1/6 = 0.5x[1] + 1/3x[2];",
            Some(-1),
        ),
        ("constraints 1 1/2 -1/3 = 1/6", Some(1)),
        ("equations 1 sparse 1:1/7 2:1/5 1..2:3 2:-2;", None),
        ("equations 1 sparse 1..2:3 1:1/7 1:0.5 2:-1/3;", None),
        ("equations transpose 1 1/2 -1/3", None),
    ] {
        let input = reader(None).line(&format!("amb_space 2 {text}")).unwrap();
        assert_eq!(input.action.row(0), [3, -2], "{text}");
        assert_eq!(input.character, character.map(|c| vec![c]), "{text}");
    }
}

#[test]
fn a_caller_that_wants_an_action_gets_no_part_of_a_system() {
    let text = "amb_space 2 inequalities 1 1 -1";
    assert_eq!(
        Reader::default().line(text).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}
