//! Mail by SMTP.

mod receipts;
mod smtp;

pub(crate) use receipts::queue_receipts;
pub(crate) use smtp::{deliver, mailer};
