//! Telling subscribers what has changed, in the EOC's pages or by webhook.

pub(crate) mod news;
pub(crate) mod past;
pub(crate) mod subscriptions;
mod webhooks;

pub(crate) use webhooks::deliver;
