//! Bounds on what a client can send, set above real use. docs/api.md lists them.

const KB: usize = 1024;
pub(crate) const MB: usize = 1024 * KB;

/// A batch, both as it is sent and once it is decompressed.
pub(crate) const BATCH_BYTES: usize = 16 * MB;
pub(crate) const BATCH_REVISIONS: usize = 5_000;
/// JSON values, each of which takes far more room in memory than on the wire.
pub(crate) const BATCH_VALUES: usize = 500_000;
pub(crate) const REVISION_BYTES: usize = MB;
pub(crate) const REVISION_VALUES: usize = 100_000;
pub(crate) const REVISION_NESTING: usize = 32;
pub(crate) const REVISION_VERTICES: usize = 20_000;
/// Merging takes time with the square of this.
pub(crate) const REPORT_REVISIONS: usize = 500;
pub(crate) const REPORT_BYTES: usize = 8 * MB;
/// The pieces of one photo.
pub(crate) const PHOTO_PARTS: usize = 20_000;
/// A form's file, and what a phone then downloads.
pub(crate) const FORM_FILE_BYTES: usize = 50 * MB;
pub(crate) const FORM_BYTES: usize = 20 * MB;
/// What one server forwards to another, once decompressed: the largest form, as a JSON string.
pub(crate) const FORWARD_BYTES: usize = 2 * FORM_BYTES + MB;
pub(crate) const BASEMAP_BYTES: usize = 1024 * MB;
/// Any other file given to the EOC's pages, and one file out of a zip.
pub(crate) const UPLOAD_BYTES: usize = 100 * MB;
/// An EDXL-DE or CAP message.
pub(crate) const MESSAGE_BYTES: usize = 5 * MB;
/// All that is typed in one of the EOC's forms.
pub(crate) const FIELDS_BYTES: usize = 2 * MB;
/// A query that is posted to the ArcGIS service.
pub(crate) const QUERY_BYTES: usize = 256 * KB;
/// Any other JSON or form body.
pub(crate) const SMALL_BODY_BYTES: usize = 16 * KB;

/// How many of each kind of work that is hungry for memory go on at once. The rest wait, on disk.
pub(crate) const BATCHES_AT_ONCE: usize = 4;
pub(crate) const PHOTOS_AT_ONCE: usize = 2;
pub(crate) const PASSWORDS_AT_ONCE: usize = 2;
pub(crate) const EXPORTS_AT_ONCE: usize = 4;
/// How many of each kind may wait. Any more are answered 503.
pub(crate) const WAITING: usize = 500;
/// How many queries may wait, of the feeds' and again of staff's.
pub(crate) const WAITING_QUERIES: usize = 100;
/// How long a query may run unless the operator says otherwise, and how long it may wait before that.
pub(crate) const QUERY_SECONDS: f64 = 30.0;
/// The threads for all other work that blocks, such as short reads, spooling and staff's changes.
pub(crate) const THREADS: usize = 32;

/// What may come from one address. A whole shelter or EOC shares one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rate {
    /// Failed sign-ins, to one account and to all.
    GuessesAtAccount,
    Guesses,
    PublicJoins,
    PublicRevisions,
    PublicPhotoKilobytes,
    /// Searches for an address, by one phone and by all.
    LookupsByPhone,
    PublicLookups,
}

impl Rate {
    /// This many may come at once, and as many again in each period of so many seconds.
    pub(crate) fn allowance(self) -> (u32, u32) {
        match self {
            Self::GuessesAtAccount => (10, 600),
            Self::Guesses => (100, 600),
            Self::PublicJoins => (2_000, 3_600),
            Self::PublicRevisions => (5_000, 3_600),
            Self::PublicPhotoKilobytes => (4_000_000, 3_600),
            Self::LookupsByPhone => (100, 3_600),
            Self::PublicLookups => (2_000, 3_600),
        }
    }
}
