//! News, and the subscriptions that turn it into notices.

mod news;
mod subscription;

pub(crate) use news::{Body, Cursor, Interest, News, Severity, collection_title, collections};
pub(crate) use subscription::{Notice, Subscription, Terms, Told, Webhook};
