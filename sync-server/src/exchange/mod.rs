//! Every way in or out besides a phone's own sync: bundles, other servers, webhooks and EDXL.

pub(crate) mod bundles;
pub(crate) mod edxl;
pub(crate) mod hubs;
pub(crate) mod news;
mod past;
pub(crate) mod subscriptions;
pub(crate) mod targets;
mod webhooks;

pub(crate) use webhooks::deliver;
