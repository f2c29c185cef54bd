//! Every paper and photo in one zip, for the state. Its figures are all from one moment.

use std::collections::{HashSet, VecDeque};

use sizeup_shared::PhotoId;

use super::{
    page::{self, Entry},
    workbook,
};
use crate::{
    exchange::Download,
    formats::{display::counted, zip_stream::ZipStream},
    model::{
        error::{Result, StoreError},
        papers::{PaperData, PaperKind, about},
        photo::{Size, key},
    },
    operations::{papers, server::Server},
};

/// A browser can print a file of this many sites with their photos.
const SHEETS_IN_A_FILE: usize = 100;
const LONGEST_NAME: usize = 60;

enum Step {
    Workbook(PaperKind),
    /// With the first of its sheets, if it has any.
    Page(PaperKind, usize),
    Photo(PhotoId),
    Contents,
}

pub(crate) struct Package {
    data: PaperData,
    base: String,
    zip: ZipStream,
    /// Each with the name of its file.
    steps: VecDeque<(String, Step)>,
    entries: Vec<Entry>,
    photos: i64,
    lost_photos: usize,
}

/// Any system takes it as a file's name, whatever was typed.
fn file_stem(name: &str) -> String {
    let words =
        name.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| !word.is_empty());
    let stem = format!("{:.LONGEST_NAME$}", Vec::from_iter(words).join(" "));
    Some(stem.trim_matches([' ', '-']))
        .filter(|own| !own.is_empty())
        .unwrap_or("No address")
        .to_owned()
}

/// Names each photo by its site's address. A second site of that name adds its receipt.
fn name_photos(data: &mut PaperData) -> Vec<(String, Step)> {
    let (mut taken, mut steps) = (HashSet::new(), Vec::new());
    // A placard shows no photos, and its site's are there already if that has a damage assessment.
    let assessed = HashSet::<_>::from_iter(data.damage.all.iter().map(|site| site.number));
    for site in data.placards.all.iter_mut().filter(|own| assessed.contains(&own.number)) {
        (site.photos, site.awaited_photos) = (Vec::new(), 0);
    }
    let sites = [&mut data.damage, &mut data.costs, &mut data.placards].into_iter();
    for site in sites.flat_map(|own| &mut own.all).filter(|site| !site.photos.is_empty()) {
        let called = Some(site.text("site")).filter(|own| *own != site.name).unwrap_or_default();
        let name = format!("{} {} {called}", site.name, site.town().unwrap_or_default());
        let (stem, receipt) = (file_stem(&name), site.report.receipt());
        let mut stems = [stem.clone()].into_iter().chain((1..).map(|count| match count {
            1 => format!("{stem} ({receipt})"),
            count => format!("{stem} ({receipt}, {count})"),
        }));
        let stem: String = stems.find(|own| taken.insert(own.to_lowercase())).unwrap_or_default();
        for (count, photo) in (1..).zip(&mut site.photos) {
            photo.file = format!("{stem} - {count}.{}", photo.format.extension().unwrap_or("bin"));
            steps.push((format!("photos/{}", photo.file), Step::Photo(photo.id.clone())));
        }
    }
    steps
}

impl Package {
    /// `base` is the server's address, for placards.
    pub(crate) fn new(mut data: PaperData, base: String) -> Self {
        let (photos, mut steps, mut entries) =
            (name_photos(&mut data), VecDeque::new(), Vec::new());
        for (number, &kind) in (1..).zip(PaperKind::ALL) {
            let sheets = data.sheet_sites(kind).len();
            let pages = if kind.has_sheets() { sheets.div_ceil(SHEETS_IN_A_FILE) } else { 1 };
            let mut own = Vec::from_iter((0..pages).map(|page| {
                let part = if pages > 1 { format!("-{}", page + 1) } else { String::new() };
                (format!("{number}-{kind}{part}.html"), Step::Page(kind, page * SHEETS_IN_A_FILE))
            }));
            own.extend(
                (pages > 0).then(|| (format!("{number}-{kind}.xlsx"), Step::Workbook(kind))),
            );
            let files = own.iter().map(|(name, _)| name.clone()).collect();
            entries.push(Entry { title: kind.title(), finding: data.paper(kind).finding, files });
            steps.extend(own);
        }
        let count = photos.len() as i64;
        steps.extend(photos);
        // It comes last, to tell of any photo that could not be read.
        steps.push_back(("0-contents.html".to_owned(), Step::Contents));
        let zip = ZipStream::new(data.settings.zone().to_datetime(data.as_of));
        Self { data, base, zip, steps, entries, photos: count, lost_photos: 0 }
    }

    fn notes(&self) -> Vec<String> {
        let sites = [&self.data.damage, &self.data.costs, &self.data.placards].into_iter();
        let awaited: i64 = sites.flat_map(|own| &own.all).map(|site| site.awaited_photos).sum();
        let photos = counted(self.photos - self.lost_photos as i64, "photo", "photos");
        let notes = [
            Some(if self.photos == 0 { "It has no photos.".to_owned() } else { format!("The folder photos has {photos}, named by address.") }),
            about(awaited as usize, "more is still on a phone", "more are still on phones"),
            about(self.lost_photos, "photo is missing from the server", "photos are missing from the server"),
            Some("It says which homes are insured, so hand it only to those who may know that. Names, phone numbers, other private answers and private photos are left out.".to_owned()),
        ];
        notes.into_iter().flatten().collect()
    }

    /// `None` for a photo that is lost.
    fn file(&self, server: &Server, step: Step) -> Result<Option<Vec<u8>>> {
        let data = &self.data;
        Ok(Some(match step {
            Step::Workbook(kind) => workbook(data, &data.paper(kind), &[])?,
            Step::Page(kind, first) => {
                let sites = Vec::from_iter(
                    data.sheet_sites(kind).into_iter().skip(first).take(SHEETS_IN_A_FILE),
                );
                let sheets = papers::sheets(server, data, kind, &sites, &self.base)?;
                page::file(data, &data.paper(kind), &sheets)?.into()
            }
            Step::Photo(id) => return Ok(server.photos.get(&key(&id, Size::Full))?),
            Step::Contents => page::contents(data, &self.entries, &self.notes())?.into(),
        }))
    }
}

impl Download for Package {
    fn next_piece(&mut self, server: &Server) -> Result<Option<Vec<u8>>> {
        let Some((name, step)) = self.steps.pop_front() else {
            return Ok(self.zip.end().map_err(StoreError::from)?);
        };
        match self.file(server, step)? {
            Some(bytes) => self.zip.add(&name, &bytes).map_err(StoreError::from)?,
            None => self.lost_photos += 1,
        }
        Ok(Some(self.zip.take()))
    }
}
