//! The phone app: a device core that keeps and syncs reports, screens, and a shell to join the two.

pub mod device;
#[cfg(feature = "web")]
mod platform;
#[cfg(feature = "ui")]
mod ui;
