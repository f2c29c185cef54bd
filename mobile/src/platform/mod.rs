//! The shells: what joins the screens to the core, the GPS and the camera on each platform.

mod web;
