//! The phone app: a device core that keeps and syncs reports, screens, and a shell to join the two.

pub mod device;
#[cfg(any(feature = "ui", test))]
mod follow;
#[cfg(any(feature = "web", feature = "native"))]
mod platform;
#[cfg(feature = "tls")]
#[doc(hidden)]
pub mod tls;
#[cfg(feature = "ui")]
mod ui;

#[cfg(feature = "native")]
#[doc(hidden)]
pub use platform::native::run as run_native;
