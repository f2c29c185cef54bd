//! A paper as HTML: for the EOC's page, or as a file that needs no server.

use askama::Template;

use crate::{
    formats::display,
    model::{
        error::{Error, Result},
        papers::{Paper, PaperData, Photo, Sheet},
    },
};

const STYLES: [&str; 2] =
    [include_str!("../../../../shared/theme/theme.css"), include_str!("../../../eoc/papers.css")];

#[derive(Template)]
#[template(path = "papers/body.html")]
struct Body<'a> {
    data: &'a PaperData,
    paper: &'a Paper,
    sheets: &'a [Sheet],
    /// Whether it is in a package, with its photos beside it and nothing to link to.
    is_file: bool,
}

impl Body<'_> {
    fn address_of(&self, photo: &Photo) -> String {
        if self.is_file {
            format!("photos/{}", display::path_part(&photo.file))
        } else {
            format!("/api/v1/incidents/{}/photos/{}", self.data.incident.info.slug, photo.id)
        }
    }
}

pub(crate) fn body(data: &PaperData, paper: &Paper, sheets: &[Sheet]) -> Result<String> {
    Body { data, paper, sheets, is_file: false }.render().map_err(Error::internal)
}

#[derive(Template)]
#[template(path = "papers/file.html")]
struct File<'a> {
    title: &'a str,
    body: String,
}

pub(super) fn file(data: &PaperData, paper: &Paper, sheets: &[Sheet]) -> Result<String> {
    let body = Body { data, paper, sheets, is_file: true }.render();
    body.and_then(|body| File { title: paper.kind.title(), body }.render()).map_err(Error::internal)
}

/// One paper in a package's list of contents.
pub(super) struct Entry {
    pub(super) title: &'static str,
    pub(super) finding: String,
    pub(super) files: Vec<String>,
}

#[derive(Template)]
#[template(path = "papers/contents.html")]
struct Contents<'a> {
    data: &'a PaperData,
    entries: &'a [Entry],
    notes: &'a [String],
}

pub(super) fn contents(data: &PaperData, entries: &[Entry], notes: &[String]) -> Result<String> {
    let body = Contents { data, entries, notes }.render();
    body.and_then(|body| File { title: "Contents", body }.render()).map_err(Error::internal)
}
