//! Filling in a form. Nothing here knows any particular form.

mod editor;
mod photos;
mod place;
mod question;

use dioxus::prelude::*;
use editor::Editor;
use sizeup_shared::{
    ReportId,
    form::{Form, Kind},
};

use super::{
    Core, Navigator,
    core::use_job,
    parts::{Bar, Confirm, DeadEnd, Problem, counted},
};
use crate::device::{
    channel::{Reply, Request},
    views::DraftView,
};

#[component]
pub(super) fn DraftScreen(report: ReportId) -> Element {
    let core = use_context::<Core>();
    let loaded = use_resource(move || core.call(Request::Draft(report)));
    match &*loaded.read() {
        Some(Ok(Reply::Draft(view))) => match Form::new(view.definition.clone()) {
            Ok(form) => rsx! { Questions { report, form, view: (**view).clone() } },
            Err(faults) => rsx! { DeadEnd { message: faults.to_string() } },
        },
        Some(Err(message)) => rsx! { DeadEnd { message } },
        _ => rsx! {},
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    Discard,
    SaveWithNoPlace,
}

#[component]
fn Questions(report: ReportId, form: ReadSignal<Form>, view: DraftView) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let editor = use_context_provider(|| Editor::new(core, report, view.content.clone()));
    let filled = use_memo(move || form.read().fill(&editor.content.read().answers));
    let mut checked = use_signal(|| false);
    let mut asking = use_signal(|| None);

    let submit = move || {
        job.run(async move {
            editor.submit().await?;
            navigator.leave();
            Ok(())
        });
    };
    let save = move |_| {
        checked.set(true);
        match filled.peek().errors.first() {
            Some(fault) => core.shell().focus(&question::element_id(&fault.path)),
            None if editor.content.peek().geometry.is_none() => {
                asking.set(Some(Asking::SaveWithNoPlace))
            }
            None => submit(),
        }
    };
    let discard = move || {
        job.run(async move {
            core.call(Request::Discard(report)).await?;
            navigator.leave();
            Ok(())
        });
    };

    let (form, filled) = (form.read(), filled.read());
    let shown = form
        .questions()
        .iter()
        .filter(|q| q.kind != Kind::Calculate && !filled.hidden.contains(&q.name));
    let errors = if checked() { filled.errors.as_slice() } else { &[] };
    let adding_photos = editor.photos_pending.cloned() > 0;
    rsx! {
        Bar { title: "{form.definition().title}", exercise: view.incident.info.exercise, back: true }
        main {
            place::Place {}
            for question in shown {
                question::Field {
                    key: "{question.name}",
                    question: question.clone(),
                    answer: editor.content.read().answers.get(&question.name).cloned(),
                    error: errors.iter().find(|fault| fault.path == question.name).map(|f| f.message.clone()),
                }
            }
            button { class: "danger", onclick: move |_| asking.set(Some(Asking::Discard)), "Discard this draft" }
        }
        div { class: "actions",
            Problem { message: job.error.cloned().or(editor.unsaved.cloned()) }
            if !errors.is_empty() {
                Problem { message: "{counted(errors.len(), \"answer\")} to check." }
            }
            button { class: "primary", disabled: job.busy.cloned() || adding_photos, onclick: save,
                if adding_photos { "Adding photos…" } else if view.is_correction { "Save correction" } else { "Save report" }
            }
        }
        match asking() {
            None => rsx! {},
            Some(Asking::Discard) => rsx! {
                Confirm {
                    question: "Discard this draft and its photos?",
                    yes: "Discard",
                    no: "Keep it",
                    on_answer: move |yes| { asking.set(None); if yes { discard() } },
                }
            },
            Some(Asking::SaveWithNoPlace) => rsx! {
                Confirm {
                    question: "This report has no location, so it will not be on the map.",
                    yes: "Save without a location",
                    no: "Go back",
                    on_answer: move |yes| { asking.set(None); if yes { submit() } },
                }
            },
        }
    }
}
