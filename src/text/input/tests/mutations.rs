//! The reader on mutated and random text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

fn piece() -> impl Strategy<Value = Vec<u8>> {
    let marks = "0179 \t\n\r,;[]{}()<>|\"\\#%&$`~/*+-.eEOx_=:\u{2212}\u{a0}\u{feff}\u{2028}é";
    let marks: Vec<_> = marks.chars().map(|c| c.to_string().into_bytes()).collect();
    prop_oneof![8 => select(marks), 2 => Just(vec![]), 1 => any::<u8>().prop_map(|b| vec![b])]
}

const SYSTEMS: &[&str] = &[
    "amb_space 2 inhom_inequalities 2 0 1 -1 1/2 -3 4 strict_signs 1 0 grading 1 2",
    "amb_space 2 constraints 2 symbolic x[1] < 2/3x[2] + 1; x[2] >= 0; lattice 1 2 2",
    r#"{"inequalities": [[0, 1], [2, -3]], "signs": [1, 0], "congruences": [[1, 1, 2]]}"#,
];

proptest! {
    // PROPTEST_CASES lengthens the run.
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(50_000),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_text_is_read_or_refused_with_its_place(
        text in prop_oneof![4 => select(SPELLINGS), 4 => select(REFUSALS).prop_map(|refusal| refusal.0), 1 => select(SYSTEMS)],
        edits in prop::collection::vec((any::<Index>(), 0..3usize, piece()), 1..6),
        (typed, transpose) in any::<(bool, bool)>(),
        orders in select(&[None, Some("0"), Some("101"), Some("101,101")]),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (at, cut, piece) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + cut), piece);
        }
        let reader = Reader { transpose, systems: true, ..reader(orders) };
        let input = match typed {
            true => reader.line(&String::from_utf8_lossy(&bytes)),
            false => reader.stream("file", &bytes[..]),
        };
        for message in input.map_or_else(|error| vec![error.to_string()], |input| input.warnings) {
            prop_assert!(message.contains(": line ") && !message.contains(char::is_control));
        }
    }

    #[test]
    fn the_fast_reader_of_rows_agrees_with_the_general_one(
        row in "( ?-?[0-9]{1,2}[ ,;\t]){0,3}(([0-9:] ){9}|(0 ){4,20} ?|(-7, ){2,9}|(0,){4,20}|[-0-9 ,\n]{0,9})[0-9]{0,20}",
    ) {
        let mut matrix = matrix::Matrix::default();
        if matrix.plain_row(&row).is_ok_and(|plain| plain) {
            let general = cells::Cells::bare(&row).ok().unwrap();
            let values = general.cells.iter().map(|cell| cell.parse::<i64>().unwrap());
            prop_assert_eq!((matrix.values, matrix.separator), (values.collect(), general.separator));
        }
    }

    #[test]
    fn no_slip_of_one_key_loses_a_row(
        text in select(&["1 0 2\n0 1 12", "1,0,2\n0,1,12", "10;3\n4;5", "1\t0\n0\t1", "[1 0]\n[0 1]", "[1,0]\n[0,1]", "| 1 0 |\n| 0 1 |"]),
        (at, cut, key) in (any::<Index>(), 0..2usize, "[ -\"$-~]"),
    ) {
        let (mut text, at) = (text.to_owned(), at.index(text.find('\n').unwrap()));
        text.replace_range(at..at + cut, &key);
        if let Ok(input) = reader(Some("101")).stream("file", text.as_bytes()) {
            let whole = (input.action.orders().len(), input.names) == (2, None);
            prop_assert!(whole || !input.warnings.is_empty(), "{:?}", text);
        }
    }

    #[test]
    fn a_weight_of_any_size_is_reduced_exactly(digits in "-?[0-9]{1,60}", order in 1..=limits::ORDER) {
        let exact: num_bigint::BigInt = digits.parse().unwrap();
        let difference = exact - number::weight(&digits, order).ok().unwrap();
        prop_assert_eq!(difference % order, 0.into());
    }
}
