//! Other people's bytes and text: sheets, shapes, forms, XML and typed input. It knows no incident.

pub(crate) mod display;
pub(crate) mod folder;
pub(crate) mod form_file;
pub(crate) mod json_size;
pub(crate) mod qr;
pub(crate) mod shapes;
pub(crate) mod sheets;
pub(crate) mod tiles;
pub(crate) mod typed;
pub(crate) mod units;
pub(crate) mod xlsform;
pub(crate) mod xml;
pub(crate) mod zip_stream;
