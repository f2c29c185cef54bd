//! Bounds on what a client can send, set above real use. docs/api.md lists them.

const KB: usize = 1024;
const MB: usize = 1024 * KB;

/// A batch of revisions.
pub(crate) const BATCH_BYTES: usize = 16 * MB;
pub(crate) const BATCH_REVISIONS: usize = 5_000;
pub(crate) const REVISION_BYTES: usize = MB;
/// Merging takes time with the square of this.
pub(crate) const REPORT_REVISIONS: usize = 500;
/// Any other JSON or form body.
pub(crate) const SMALL_BODY_BYTES: usize = 16 * KB;
/// Photos being decoded at once, each of which may take hundreds of megabytes.
pub(crate) const PHOTO_DECODERS: usize = 2;
