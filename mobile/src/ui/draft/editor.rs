//! The draft on screen. Each change is drawn at once and sent to the core to be saved.

use dioxus::{core::spawn_forever, prelude::*};
use sizeup_shared::{Content, ReportId};

use crate::{
    device::{
        Change,
        channel::{Reply, Request},
    },
    ui::{Core, PickedFile},
};

#[derive(Clone, Copy)]
pub(super) struct Editor {
    core: Core,
    report: ReportId,
    pub(super) content: Signal<Content>,
    /// Why the screen shows more than the phone has saved.
    pub(super) unsaved: Signal<Option<String>>,
    pub(super) photos_pending: Signal<usize>,
}

impl Editor {
    pub(super) fn new(core: Core, report: ReportId, content: Content) -> Self {
        let content = Signal::new(content);
        Self { core, report, content, unsaved: Signal::new(None), photos_pending: Signal::new(0) }
    }

    pub(super) fn change(mut self, change: Change) {
        change.clone().apply(&mut self.content.write());
        let catching_up = self.unsaved.peek().is_some();
        let change = if catching_up { Change::Whole(self.content.peek().clone()) } else { change };
        let saving = self.core.call(Request::Change(self.report, change));
        spawn(async move {
            match saving.await {
                Err(message) => self.unsaved.set(Some(message)),
                Ok(_) if catching_up => self.unsaved.set(None),
                Ok(_) => {}
            }
        });
    }

    /// Goes on if the user leaves the screen, so that the photos are in the draft on their return.
    pub(super) fn add_photos(
        mut self,
        question: String,
        files: Vec<PickedFile>,
        mut errors: Signal<Vec<String>>,
    ) {
        errors.clear();
        self.photos_pending += files.len();
        spawn_forever(async move {
            for PickedFile { name, bytes } in files {
                let added = async {
                    let (report, question) = (self.report, question.clone());
                    self.core
                        .call(Request::AddPhoto { report, question, bytes: bytes.await? })
                        .await
                };
                match (added.await, self.content.try_write(), errors.try_write()) {
                    (Ok(Reply::PhotoAdded(photo)), Ok(mut content), _) => {
                        Change::with_photo(&question, content.answers.get(&question), &photo)
                            .apply(&mut content);
                    }
                    (Err(message), _, Ok(mut errors)) => errors.push(format!("{name}: {message}")),
                    _ => {}
                }
                if let Ok(mut pending) = self.photos_pending.try_write() {
                    *pending -= 1;
                }
            }
        });
    }

    /// Saves what is on screen, whatever became of the changes that led to it.
    pub(super) async fn submit(self) -> Result<(), String> {
        let whole = Change::Whole(self.content.peek().clone());
        self.core.call(Request::Change(self.report, whole)).await?;
        self.core.call(Request::Submit(self.report)).await.map(drop)
    }
}
