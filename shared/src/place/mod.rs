//! Where a report is, and how that was found.

mod doubt;
mod geometry;
mod typed;
mod usng;

pub use doubt::{Bounds, Doubt};
pub use geometry::{Geometry, LonLat, PlaceError, Position};
use serde::{Deserialize, Serialize};
pub use typed::read_place;
pub use usng::usng;

/// How a report's geometry was found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    /// `gps`, `pin`, `drawn`, `coordinates`, `usng`, `assignment`, `revisit` or `building` from this app. It is
    /// free text, so that a newer app's word is never refused.
    pub method: String,
    /// The radius in metres within which the true place probably lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<f64>,
}

impl Fix {
    pub fn by(method: &str) -> Self {
        Self { method: method.to_owned(), accuracy: None }
    }

    pub fn gps(accuracy: f64) -> Self {
        Self { method: "gps".to_owned(), accuracy: Some(accuracy) }
    }
}
