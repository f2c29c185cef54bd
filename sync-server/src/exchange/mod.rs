//! Every way in or out besides a phone's own sync: bundles, other servers, webhooks and EDXL.

pub(crate) mod background;
pub(crate) mod bundles;
pub(crate) mod changes;
pub(crate) mod declaration;
pub(crate) mod edxl;
pub(crate) mod exercise;
pub(crate) mod feeds;
pub(crate) mod hubs;
pub(crate) mod import;
pub(crate) mod notices;
pub(crate) mod targets;

pub(crate) use crate::exchange::notices::webhooks::deliver;
