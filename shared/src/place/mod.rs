//! Where a report is, and how that was found.

mod geometry;
mod usng;

pub use geometry::{Geometry, LonLat, PlaceError, Position};
use serde::{Deserialize, Serialize};
pub use usng::usng;

/// How a report's geometry was found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    /// `gps` from this app. It is free text, so that a newer app's word is never refused.
    pub method: String,
    /// The radius in metres within which the true place probably lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<f64>,
}

impl Fix {
    pub fn gps(accuracy: f64) -> Self {
        Self { method: "gps".to_owned(), accuracy: Some(accuracy) }
    }
}
