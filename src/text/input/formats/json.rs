//! `{"orders": [3, 3], "weights": [[1, 0, 1], [0, 1, 1]]}`, with any other keys. A result of
//! ours is such an object, and its `variables` are read too. An object with no weights may have
//! Normaliz's keywords for constraints, with their meaning there.
//!
//! Serde reads every value but the weights, which keep all their digits and are read faster here.

use std::collections::{BTreeMap, BTreeSet};

use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::{brackets, normaliz, preamble::NAME_BYTES};
use crate::text::input::{lists, prelude::*};

const CHARACTER: &str = "the key \"character\" is ignored: use --character";
const BESIDE_WEIGHTS: &str =
    "this key is ignored beside \"weights\": write those as \"equations\" and \"congruences\"";
const NAMES: &str = "these are ignored, as they are not one short name for each column";

pub fn is_object(mut text: &str) -> bool {
    text.eat("{") && text.eat_any(&["\"", "}"])
}

pub fn read<'a>(text: &'a str, context: &mut Context<'a>) -> Parsed<'a, Statement<'a>> {
    let (mut rest, mut weights, mut keys) = (text, None, BTreeMap::new());
    let (mut constraints, mut character, mut unread) = (Vec::new(), None, None);
    rest.expect("{")?;
    let mut more = !rest.eat("}");
    while more {
        let key = value(&mut rest)?;
        if !key.starts_with('"') {
            return bad(key, "in JSON, a key must be a string");
        }
        // No key that is read is long, even with every letter escaped.
        let name: String = serde_json::from_str(key.get(..99).unwrap_or(key)).unwrap_or_default();
        rest.expect(":")?;
        if name == "weights" && weights.is_some() || name == "orders" && keys.contains_key(&name) {
            return bad(key, format!("in JSON, duplicate key {key}"));
        }
        match &*name {
            "weights" => weights = Some((rest.here(), brackets::json(&mut rest)?)),
            "orders" | "format" | "variables" | "constraints" => {
                _ = keys.insert(name, value(&mut rest)?)
            }
            "character" if !context.has_character => {
                character = Some((key, value(&mut rest)?)).filter(|pair| pair.1 != "null");
            }
            _ if normaliz::is_input_type(&name) => {
                reserve(key, &mut constraints, 1)?;
                constraints.push((key.trim_matches('"'), value(&mut rest)?));
            }
            _ => unread = unread.or(value(&mut rest)?.starts_with('[').then_some(key)),
        }
        more = rest.eat(",") || rest.expect("}").map(|()| false)?;
    }
    rest.expect_end()?;
    // The right-hand side is a part of a system.
    let stored = keys
        .get("constraints")
        .filter(|_| keys.get("format") == Some(&"\"seedgrow\""));
    if let Some((key, _)) = character.filter(|_| stored.is_none()) {
        context.warn(key, CHARACTER);
    }
    let Some((start, matrix)) = weights else {
        if constraints.is_empty() {
            return bad(
                text,
                "in JSON, the key \"weights\" is missing, and there are no constraints",
            );
        }
        if let Some(place) = unread.or(keys.get("orders").copied()) {
            context.warn(
                place,
                "this list is ignored, as its key is none of Normaliz's",
            );
        }
        let mut file = normaliz::File::default();
        for (key, mut list) in constraints.into_iter().filter(|pair| pair.1 != "null") {
            file.add(key, brackets::json(&mut list)?)?;
        }
        return file.statement(text, context);
    };
    if let Some((key, _)) = constraints.iter().find(|pair| normaliz::is_read(pair.0)) {
        context.warn(key, BESIDE_WEIGHTS);
    }
    let orders = match keys.get("orders").filter(|&&raw| raw != "null") {
        Some(raw) => Orders::Stated(raw, lists::orders(raw)?),
        None if context.orders.is_some() => Orders::Unknown,
        None => return bad(text, "there is no key \"orders\", and no --orders"),
    };
    let mut statement = Statement::new(start, matrix, orders);
    if let Some(raw) = stored {
        statement.character = character.map(|pair| lists::character(pair.1)).transpose()?;
        statement.conditions =
            serde_json::from_str(raw).or_else(|error| bad(raw, format!("in JSON, {error}")))?;
        // An empty list of rows does not show its width.
        if let Some(all) = statement
            .conditions
            .as_ref()
            .filter(|_| statement.matrix.rows == 0)
        {
            statement.matrix.columns = all.signs.len();
        }
    }
    if let (Some(&"\"seedgrow\""), Some(list)) = (keys.get("format"), keys.get("variables")) {
        match names(list, statement.matrix.columns) {
            None => context.warn(list, NAMES),
            names => statement.column_names = names,
        }
    }
    Ok(statement)
}

/// The strings of a list, if they are `count` different ones. They are counted before they are kept.
fn names(list: &str, count: usize) -> Option<Vec<String>> {
    let length = serde_json::from_str::<Vec<IgnoredAny>>(list).ok()?.len();
    let kept = (length == count && list.len() <= NAME_BYTES).then_some(list)?;
    let names: Vec<String> = serde_json::from_str(kept).ok()?;
    (BTreeSet::from_iter(&names).len() == count).then_some(names)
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
