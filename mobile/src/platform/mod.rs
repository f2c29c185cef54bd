//! The shells: what joins the screens to the core, the GPS and the camera on each platform.

#[cfg(feature = "native")]
pub(crate) mod native;
#[cfg(feature = "web")]
mod web;
