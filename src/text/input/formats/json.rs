//! `{"orders": [3, 3], "weights": [[1, 0, 1], [0, 1, 1]]}`, with any other keys.
//!
//! Serde reads every value but the weights, which keep all their digits and are read faster here.

use serde_json::value::RawValue;

use super::brackets;
use crate::text::input::context::Context;
use crate::text::input::fault::{Parsed, bad};
use crate::text::input::lists;
use crate::text::input::scan::Scan;
use crate::text::input::statement::{Orders, Statement};

pub fn is_object(mut text: &str) -> bool {
    text.eat("{") && text.eat_any(&["\"", "}"])
}

pub fn read<'a>(text: &'a str, context: &mut Context<'a, '_>) -> Parsed<'a, Statement<'a>> {
    let (mut rest, mut weights, mut stated) = (text, None, None);
    rest.expect("{")?;
    let mut more = !rest.eat("}");
    while more {
        let key = value(&mut rest)?;
        let Ok(name) = serde_json::from_str::<String>(key) else {
            return bad(key, "in JSON, a key must be a string");
        };
        rest.expect(":")?;
        let repeated = match &*name {
            "weights" => (weights.replace((rest.here(), brackets::json(&mut rest)?))).is_some(),
            "orders" => stated.replace(value(&mut rest)?).is_some(),
            _ => {
                let given = value(&mut rest)? != "null";
                if name == "character" && given && !context.has_character {
                    context.warn(key, "the key \"character\" is ignored: use --character");
                }
                false
            }
        };
        if repeated {
            return bad(key, format!("in JSON, duplicate key {key}"));
        }
        more = rest.eat(",");
        if !more {
            rest.expect("}")?;
        }
    }
    rest.expect_end()?;
    let Some((start, matrix)) = weights else {
        return bad(text, "in JSON, the key \"weights\" is missing");
    };
    let orders = match stated.filter(|&raw| raw != "null") {
        Some(raw) => Orders::Stated(raw, lists::orders(raw)?),
        None if context.orders.is_some() => Orders::Unknown,
        None => return bad(text, "there is no key \"orders\", and no --orders"),
    };
    Ok(Statement::new(start, matrix, orders))
}

/// Takes a value as it is written. However deep it is, it is passed over without recursion.
fn value<'a>(rest: &mut &'a str) -> Parsed<'a, &'a str> {
    let start = rest.here();
    let mut values = serde_json::Deserializer::from_str(start).into_iter::<&RawValue>();
    match values.next() {
        Some(Ok(raw)) => {
            *rest = &start[values.byte_offset()..];
            Ok(raw.get())
        }
        Some(Err(error)) => {
            let (line, column) = (error.line(), error.column());
            let place = format!(" at line {line} column {column}");
            let cause = error.to_string().replace(&place, "");
            let line = start.split('\n').nth(line.max(1) - 1).unwrap_or(start);
            let place = line.get(column.max(1) - 1..).unwrap_or(line);
            bad(place, format!("in JSON, {cause}"))
        }
        None => bad(start, "in JSON, the text ends before the object does"),
    }
}
