//! A file that is made while it is being sent.

use crate::{model::error::Result, operations::server::Server};

pub(crate) trait Download: Send {
    /// `None` at the end. No transaction is held from one piece to the next.
    fn next_piece(&mut self, server: &Server) -> Result<Option<Vec<u8>>>;
}
