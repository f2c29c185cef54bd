//! What phone and server must agree on: forms, revisions, places, photos and the wire format.
//!
//! Nothing here does I/O, reads a clock or draws a random number; times and ids come in as
//! arguments.

mod abridged;
#[doc(hidden)]
pub mod address;
pub mod bundle;
pub mod eei;
mod expression;
pub mod form;
mod ids;
pub mod merge;
mod message;
mod moment;
pub mod photo;
pub mod place;
mod revision;
mod role;
mod spelling;
pub mod wire;
mod words;

pub use ids::{
    AssignmentId, CountyFips, FormId, FormVersion, IdError, PhotoId, ReportId, RevisionId, Slug,
};
pub use message::Message;
pub use moment::Moment;
pub use revision::{Answers, Content, Occasion, Revision};
pub use role::Role;
pub use spelling::suggestion;
pub use words::UnknownWord;
