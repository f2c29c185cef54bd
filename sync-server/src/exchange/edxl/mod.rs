//! The Emergency Data Exchange Language: changes go out in EDXL-DE 1.0 envelopes, with hospitals as
//! EDXL-HAVE 1.0 and evacuation orders as CAP 1.2, and DE and CAP come in.

mod area;
mod cap;
mod envelope;
mod feeds;
mod have;
mod incoming;
mod rules;

use std::fmt::Display;

pub(crate) use feeds::{evacuations, hospitals, of_role};
pub(crate) use incoming::{latest, take};
use jiff::Timestamp;
pub(crate) use rules::{set_lists, set_rule};
use serde_json::Value;

use crate::formats::xml::escape;

const DE: &str = "urn:oasis:names:tc:emergency:EDXL:DE:1.0";
const CAP: &str = "urn:oasis:names:tc:emergency:cap:1.2";
const CAP_1_1: &str = "urn:oasis:names:tc:emergency:cap:1.1";
const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// An element that holds text, escaped. Nothing if there is none.
fn leaf(name: &str, text: impl Display) -> String {
    nest(name, escape(&text.to_string()))
}

/// An element that holds other elements. Nothing if there are none.
fn nest(name: &str, inner: String) -> String {
    if inner.is_empty() { inner } else { format!("<{name}>{inner}</{name}>") }
}

/// CAP forbids `Z` and fractions, and spells UTC with a minus.
fn time(at: Timestamp) -> String {
    at.strftime("%Y-%m-%dT%H:%M:%S-00:00").to_string()
}

fn property<'a>(feature: &'a Value, name: &str) -> &'a str {
    feature["properties"][name].as_str().unwrap_or_default()
}
