//! Filling in a form. Nothing here knows any particular form.

mod editor;
mod gps;
mod language;
mod place;
mod question;
mod widgets;

use dioxus::prelude::*;
use editor::Editor;
use sizeup_shared::{ReportId, form::Form};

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
    let mut loaded = use_resource(move || core.call(Request::Draft(report)));
    match &*loaded.read() {
        Some(Ok(Reply::Draft(view))) => match Form::new(view.definition.clone()) {
            Ok(form) => rsx! {
                Questions {
                    report,
                    form,
                    view: (**view).clone(),
                    on_moved: move |()| { loaded.clear(); loaded.restart() },
                }
            },
            Err(flaws) => rsx! { DeadEnd { message: flaws.to_string() } },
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
fn Questions(report: ReportId, form: Form, view: DraftView, on_moved: EventHandler) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let mut editor = use_context_provider(|| {
        let mut filling = form.fill(&view.content.answers, view.circumstances.clone());
        language::choose_first(&mut filling, &core.shell().language());
        Editor::new(core, report, view.circumstances.now.offset(), filling, view.content.clone())
    });
    let mut asking = use_signal(|| None);

    let submit = move || {
        job.run(async move {
            editor.save_and(Request::Submit(report)).await?;
            navigator.leave();
            Ok(())
        });
    };
    let save = move |_| {
        editor.edit(|_| Ok(()));
        editor.checked.set(true);
        let filling = editor.filling.peek();
        let has_place = editor.content.peek().geometry.is_some() || filling.place(false).is_some();
        match filling.errors().first() {
            Some(fault) => core.shell().focus(&question::element_id(&fault.path)),
            None if !has_place => asking.set(Some(Asking::SaveWithNoPlace)),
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
    let move_on = move |_| {
        job.run(
            async move { editor.save_and(Request::MoveDraft(report)).await.map(|()| on_moved(())) },
        )
    };

    let filling = editor.filling.read();
    let errors = if editor.checked.cloned() { filling.errors() } else { Vec::new() };
    let adding_files = editor.files_pending.cloned() > 0;
    rsx! {
        Bar { title: "{filling.title()}", exercise: view.incident.info.exercise, back: true }
        main {
            if let Some(left_out) = view.newer {
                div { class: "card status",
                    p {
                        "This form has a newer version. You can finish on either."
                        if left_out > 0 { " The newer one leaves out {counted(left_out, \"answer\")}." }
                    }
                    button { disabled: adding_files, onclick: move_on, "Use the newer version" }
                }
            }
            language::Picker {}
            place::Place {}
            for shown in filling.shown() {
                question::Question { key: "{shown.id}", shown }
            }
            button { class: "danger", onclick: move |_| asking.set(Some(Asking::Discard)), "Discard this draft" }
        }
        div { class: "actions",
            Problem { message: job.error.cloned().or(editor.unsaved.cloned()) }
            if !errors.is_empty() {
                Problem { message: "{counted(errors.len(), \"answer\")} to check." }
            }
            button { class: "primary", disabled: job.busy.cloned() || adding_files, onclick: save,
                if adding_files { "Adding photos…" } else if view.is_correction { "Save correction" } else { "Save report" }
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
