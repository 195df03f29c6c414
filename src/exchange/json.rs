//! Reading JSON with messages that name the field.

use serde_json::Value;

use super::report::{Fault, fail, quote};
use super::track::Place;

pub fn parse(text: &str) -> Result<Value, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or(&message);
        Fault::new(format_args!("the JSON is broken at column {}: {cause}", error.column())).on_line(error.line())
    })
}

/// A field that may be absent or null.
pub fn optional_number(object: &Value, name: &str) -> Result<Option<f64>, Fault> {
    match &object[name] {
        Value::Null => Ok(None),
        value => match value.as_f64() {
            Some(number) => Ok(Some(number)),
            None => fail!("`{name}` is {}, not a number", describe(value)),
        },
    }
}

pub fn number(object: &Value, name: &str) -> Result<f64, Fault> {
    optional_number(object, name)?.ok_or_else(|| missing(name))
}

/// A field that may be absent or null, which is false.
pub fn flag(object: &Value, name: &str) -> Result<bool, Fault> {
    match &object[name] {
        Value::Null => Ok(false),
        Value::Bool(flag) => Ok(*flag),
        other => fail!("`{name}` is {}, not true or false", describe(other)),
    }
}

/// The numbers of a list, or of a list of rows.
pub fn numbers(value: &Value, name: &str) -> Result<Vec<f64>, Fault> {
    let Value::Array(items) = value else {
        return Err(if value.is_null() { missing(name) } else { not_a_list(value, name) });
    };
    let cells = items.iter().flat_map(|item| item.as_array().map_or(std::slice::from_ref(item), Vec::as_slice));
    let not_a_number = |cell| Fault::new(format_args!("`{name}` holds {}, not a number", describe(cell)));
    cells.map(|cell| cell.as_f64().ok_or_else(|| not_a_number(cell))).collect()
}

pub fn array<const N: usize>(object: &Value, name: &str) -> Result<[f64; N], Fault> {
    let wrong_length = |found: Vec<f64>| Fault::new(format_args!("`{name}` has {} numbers, not {N}", found.len()));
    numbers(&object[name], name)?.try_into().map_err(wrong_length)
}

/// A list that may be absent or null, which is empty.
pub fn list<'a>(value: &'a Value, name: &str) -> Result<&'a [Value], Fault> {
    match value {
        Value::Null => Ok(&[]),
        Value::Array(items) => Ok(items),
        other => Err(not_a_list(other, name)),
    }
}

/// Reads every item of a list; a fault names the item.
pub fn each<'a, T>(
    value: &'a Value,
    name: &'static str,
    mut read: impl FnMut(&'a Value, Place) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let places = (0..).map(|index| Place::Item(name, index));
    list(value, name)?.iter().zip(places).map(|(item, place)| read(item, place).map_err(|f| place.blame(f))).collect()
}

fn missing(name: &str) -> Fault {
    Fault::new(format_args!("`{name}` is missing"))
}

fn not_a_list(value: &Value, name: &str) -> Fault {
    Fault::new(format_args!("`{name}` is {}, not a list", describe(value)))
}

fn describe(value: &Value) -> String {
    match value {
        Value::String(text) => format!("the text {}", quote(text)),
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        plain => plain.to_string(),
    }
}
