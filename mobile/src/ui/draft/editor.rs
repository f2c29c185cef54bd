//! The draft on screen. Each change is drawn at once and sent to the core to be saved.

use dioxus::{core::spawn_forever, prelude::*};
use jiff::{Timestamp, tz::Offset};
use serde_json::Value;
use sizeup_shared::{
    Answers, Content, Moment, ReportId,
    address::completed,
    form::{Fault, Filling},
    place::{Fix, Geometry},
};

use crate::{
    device::{
        Change,
        channel::{Reply, Request},
        summaries::{address_of, with_unit},
        views::DraftView,
    },
    ui::{Core, PickedFile, words},
};

#[derive(Clone, Copy)]
pub(super) struct Editor {
    core: Core,
    pub(super) report: ReportId,
    offset: Offset,
    pub(super) filling: Signal<Filling>,
    pub(super) content: Signal<Content>,
    /// What the filling held when the core was last told.
    told: CopyValue<Answers>,
    /// Why the screen shows more than the phone has saved.
    pub(super) unsaved: Signal<Option<String>>,
    pub(super) files_pending: Signal<usize>,
    /// Whether saving has been tried. Until then, answers that are not yet right are not marked.
    pub(super) checked: Signal<bool>,
    /// Whether the person has answered anything, or reached for the camera.
    pub(super) is_begun: Signal<bool>,
    /// What a house number alone is completed with.
    pub(super) street: CopyValue<Option<String>>,
    /// The keys of the addresses nearby that already have a report.
    pub(super) assessed: CopyValue<Vec<String>>,
}

impl Editor {
    pub(super) fn new(core: Core, report: ReportId, filling: Filling, view: &DraftView) -> Self {
        let (content, offset) = (view.content.clone(), view.circumstances.now.offset());
        // What opening the form has worked out goes with the first change.
        let mut told = content.answers.clone();
        let entered = filling.entered();
        told.retain(|name, _| entered.contains_key(name));
        Self {
            core,
            report,
            offset,
            filling: Signal::new(filling),
            content: Signal::new(content),
            told: CopyValue::new(told),
            unsaved: Signal::new(None),
            files_pending: Signal::new(0),
            checked: Signal::new(false),
            is_begun: Signal::new(view.touched || view.is_correction),
            street: CopyValue::new(view.street.clone()),
            assessed: CopyValue::default(),
        }
    }

    /// A form may be opened long before the house is reached, so the first answer gives its time.
    pub(super) fn begin(mut self) {
        // The screen may have closed, with files still on their way.
        if self.is_begun.try_peek().is_ok_and(|is_begun| !*is_begun) {
            self.is_begun.set(true);
            let observed_at = Moment::new(Timestamp::now(), self.offset);
            let content = Content { observed_at, ..self.content.peek().clone() };
            self.change(Change::Whole(content));
            self.note_first_fix();
        }
    }

    /// The address as it would be saved, with its apartment or lot.
    pub(super) fn address(self) -> Option<String> {
        let typed = self.filling.read().address()?;
        let whole = self.street.read().as_ref().and_then(|street| completed(&typed, street));
        Some(with_unit(&self.filling.read(), whole.unwrap_or(typed)))
    }

    /// Whether saving would make this report and an earlier one a single site, by their address.
    pub(super) fn shares_address(self) -> bool {
        let own = address_of(&self.filling.peek(), self.street.peek().as_deref());
        own.is_some_and(|own| self.assessed.peek().contains(&own))
    }

    fn note_first_fix(self) {
        if *self.is_begun.peek() && self.filling.peek().awaits_first_fix() {
            let content = self.content.peek().clone();
            self.apply(|filling| {
                filling.set_first_fix(&content);
                Ok(())
            });
        }
    }

    pub(super) fn set(self, path: &str, answer: Value) {
        self.edit(|filling| filling.set(path, answer));
    }

    pub(super) fn edit(self, edit: impl FnOnce(&mut Filling) -> Result<(), Fault>) {
        self.begin();
        self.apply(edit);
    }

    /// An edit that is not the person's own.
    pub(super) fn apply(mut self, edit: impl FnOnce(&mut Filling) -> Result<(), Fault>) {
        let Ok(mut filling) = self.filling.try_write() else { return };
        filling.set_now(Moment::new(Timestamp::now(), self.offset));
        let (outcome, entered) = (edit(&mut filling), filling.entered());
        drop(filling);
        let change = Change::between(&self.told.read(), &entered);
        self.told.set(entered);
        change.into_iter().for_each(|change| self.change(change));
        if outcome.is_err() {
            self.unsaved.set(Some(words::t("draft.not_taken")));
        }
    }

    pub(super) fn place(self, geometry: Geometry, fix: Fix) {
        self.change(Change::Place { geometry, fix });
        self.note_first_fix();
    }

    fn change(mut self, change: Change) {
        change.clone().apply(&mut self.content.write());
        let catching_up = self.unsaved.peek().is_some();
        let change = if catching_up { Change::Whole(self.content.peek().clone()) } else { change };
        let saving = self.core.call(Request::Change(self.report, change));
        // The widget that made the change may be gone before the answer comes.
        spawn_forever(async move {
            match (saving.await, self.unsaved.try_write()) {
                (Err(message), Ok(mut unsaved)) => *unsaved = Some(message),
                (Ok(_), Ok(mut unsaved)) if catching_up => *unsaved = None,
                _ => {}
            }
        });
    }

    /// Goes on if the user leaves the screen, so that the files are in the draft on their return.
    /// One that `replaces` becomes the question's only file.
    pub(super) fn add_files(
        mut self,
        path: String,
        files: Vec<PickedFile>,
        replaces: bool,
        mut errors: Signal<Vec<String>>,
    ) {
        self.begin();
        errors.clear();
        self.files_pending += files.len();
        spawn_forever(async move {
            for PickedFile { name, bytes } in files {
                let added = async {
                    let (report, path, name) = (self.report, path.clone(), name.clone());
                    self.core
                        .call(Request::AddFile {
                            report,
                            path,
                            name,
                            replaces,
                            bytes: bytes.await.map_err(|why| words::said(&why))?,
                        })
                        .await
                };
                match (added.await, errors.try_write()) {
                    (Ok(Reply::FileAdded(file)), _) if replaces => self.set(&path, [file].into()),
                    (Ok(Reply::FileAdded(file)), _) => {
                        self.edit(|filling| {
                            file.parse().map_or(Ok(()), |file| filling.attach(&path, &file))
                        });
                    }
                    (Err(message), Ok(mut errors)) => errors.push(format!("{name}: {message}")),
                    _ => {}
                }
                if let Ok(mut pending) = self.files_pending.try_write() {
                    *pending -= 1;
                }
            }
        });
    }

    /// Saves what is on screen, whatever became of the changes that led to it, and then asks `next`.
    pub(super) async fn save_and(self, next: Request) -> Result<(), String> {
        let whole = Change::Whole(self.content.peek().clone());
        self.core.call(Request::Change(self.report, whole)).await?;
        self.core.call(next).await.map(drop)
    }
}
