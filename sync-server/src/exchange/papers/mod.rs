//! Papers as files: workbooks, pages, and one package of them all.

mod package;
mod page;
mod workbook;

pub(crate) use package::Package;
pub(crate) use page::body;
pub(crate) use workbook::workbook;
