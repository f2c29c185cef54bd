//! Filling in a form. Nothing here knows any particular form.

mod building;
mod editor;
mod gps;
mod language;
mod nearby;
mod place;
mod question;
mod widgets;

use dioxus::prelude::*;
use editor::Editor;
use sizeup_shared::{ReportId, address::are_different, form::Form};

use super::{
    Core, Navigator, Route,
    core::use_job,
    parts::{Bar, Confirm, DeadEnd, Problem},
    words::{counted, t, with},
};
use crate::device::{
    Start,
    channel::{Reply, Request},
    views::{BuildingView, DraftView},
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
                    on_changed: move |()| { loaded.clear(); loaded.restart() },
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
    SaveWithDoubtfulPlace(place::Doubt),
    WhichBuilding,
    SameAddress,
}

#[component]
fn Questions(report: ReportId, form: Form, view: DraftView, on_changed: EventHandler) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let mut editor = use_context_provider(|| {
        let mut filling = form.fill(&view.content.answers, view.circumstances.clone());
        language::choose_first(&mut filling);
        Editor::new(core, report, filling, &view)
    });
    let locator = place::use_locator(editor, view.is_correction);
    let (mut asking, mut goes_on) = (use_signal(|| None), use_signal(|| false));
    let (is_public, is_new) = (view.incident.is_public, !view.is_correction && !view.is_revisit);

    let submit = move || {
        job.run(async move {
            editor.save_and(Request::Submit(report)).await?;
            locator.stop();
            match (goes_on(), is_public && is_new) {
                // The report is saved, whether or not another can be started.
                (true, _) => core
                    .start(Start::After(report))
                    .await
                    .map_or_else(|_| navigator.leave(), |next| navigator.replace(next)),
                (_, true) => navigator.replace(Route::Report(report)),
                _ => navigator.leave(),
            }
            Ok(())
        });
    };
    let mut save_if_placed = move || {
        let (filling, mut content) = (editor.filling.peek(), editor.content.peek().clone());
        filling.put_in_place(&mut content);
        // Away from the site, the form itself has said that the address will do.
        if content.geometry.is_none() && !filling.is_off_site() {
            asking.set(Some(Asking::SaveWithNoPlace));
        } else if let Some(doubt) = locator.doubt() {
            asking.set(Some(Asking::SaveWithDoubtfulPlace(doubt)));
        } else {
            submit();
        }
    };
    let about = use_hook(|| CopyValue::new(view.about.clone().unwrap_or_default()));
    let mut save = move |and_go_on| {
        goes_on.set(and_go_on);
        editor.apply(|_| Ok(()));
        editor.checked.set(true);
        let first_error = editor.filling.peek().errors().into_iter().next();
        match (first_error, editor.address()) {
            (Some(fault), _) => core.shell().focus(&question::element_id(&fault.path)),
            (_, Some(address)) if are_different(&address, &about.peek()) => {
                asking.set(Some(Asking::WhichBuilding))
            }
            _ if editor.shares_address() => asking.set(Some(Asking::SameAddress)),
            _ => save_if_placed(),
        }
    };
    let show_address = move || {
        if let Some(key) = editor.filling.peek().form().question_for("address") {
            core.shell().focus(&question::element_id(key));
        }
    };
    let separate = move || {
        job.run(async move {
            editor.save_and(Request::MakeSeparate(report)).await.map(|()| on_changed(()))
        })
    };
    let discard = move || {
        job.run(async move {
            locator.stop();
            core.call(Request::Discard(report)).await?;
            navigator.leave();
            Ok(())
        });
    };
    let move_on = move |_| {
        job.run(async move {
            editor.save_and(Request::MoveDraft(report)).await.map(|()| on_changed(()))
        })
    };

    let filling = editor.filling.read();
    let errors = if editor.checked.cloned() { filling.errors() } else { Vec::new() };
    let mut above = filling.shown();
    let is_listed = matches!(view.building, Some(BuildingView::Listed { .. }));
    // A listed building has its place already, which need not stand between it and its questions.
    let before_place = if is_listed { above.len() } else { filling.shown_before_place() };
    let below = above.split_off(before_place.min(above.len()));
    let adding_files = editor.files_pending.cloned() > 0;
    rsx! {
        Bar { title: "{filling.title()}",  back: true }
        // What is tapped while the form is being saved would be lost, or would open on the next one.
        main { "inert": job.busy.cloned().then_some("true"),
            if let Some(left_out) = view.newer {
                div { class: "card status",
                    p {
                        {t("draft.newer")}
                        if left_out > 0 { " " {with("draft.newer_leaves", &[&counted("answer", left_out)])} }
                    }
                    button { disabled: adding_files, onclick: move_on, {t("draft.move")} }
                }
            }
            if view.is_revisit {
                p { class: "card warning",
                    if view.about.is_some() { {with("draft.revisit_of", &[&about])} } else { {t("draft.revisit")} }
                    if let Some(level) = view.reported_as { " " {with("draft.reported_as", &[&t(&format!("rating.{level}"))])} }
                }
            }
            if view.has_conflicts {
                p { class: "card warning", {t("draft.conflict")} }
            }
            if let Some(building) = view.building.clone() {
                building::Building { building, is_new }
            }
            language::Picker {}
            for shown in above {
                question::Question { key: "{shown.id}", shown }
            }
            place::Place {}
            for shown in below {
                question::Question { key: "{shown.id}", shown }
            }
            button { class: "danger", onclick: move |_| asking.set(Some(Asking::Discard)), {t("draft.discard")} }
        }
        div { class: "actions",
            Problem { message: job.error.cloned().or(editor.unsaved.cloned()) }
            if !errors.is_empty() {
                Problem { message: with("draft.errors", &[&counted("answer", errors.len())]) }
            }
            place::Moved {}
            // A listed building's own card says who has been there, and its neighbours are other buildings.
            if is_new && !is_public && !is_listed {
                nearby::Nearby { on_changed }
            }
            div { class: "beside",
                button { class: "primary", disabled: job.busy.cloned() || adding_files, onclick: move |_| save(false),
                    if adding_files { {t("draft.adding")} } else if view.is_correction { {t("draft.save_correction")} } else { {t("draft.save")} }
                }
                if is_new && !is_public {
                    button { disabled: job.busy.cloned() || adding_files, onclick: move |_| save(true), {t("draft.save_next")} }
                }
            }
        }
        match asking() {
            None => rsx! {},
            Some(Asking::Discard) => rsx! {
                Confirm {
                    question: t("draft.discard_ask"),
                    yes: t("draft.discard_yes"),
                    on_answer: move |yes| { asking.set(None); if yes { discard() } },
                }
            },
            Some(Asking::WhichBuilding) => rsx! {
                Confirm {
                    question: with("draft.which", &[&about, &editor.address().unwrap_or_default()]),
                    yes: t("draft.which_same"),
                    no: t("draft.which_other"),
                    on_answer: move |is_same| { asking.set(None); if is_same { save_if_placed() } else { separate() } },
                }
            },
            Some(Asking::SameAddress) => rsx! {
                Confirm {
                    question: with("draft.same_address", &[&editor.address().unwrap_or_default()]),
                    yes: t("draft.which_same"),
                    no: t("draft.same_address_other"),
                    on_answer: move |is_same| {
                        asking.set(None);
                        if is_same { save_if_placed() } else { show_address() }
                    },
                }
            },
            Some(Asking::SaveWithDoubtfulPlace(doubt)) => rsx! {
                Confirm {
                    question: doubt.question(),
                    yes: t("draft.old_place_yes"),
                    no: t("draft.no_place_no"),
                    on_answer: move |yes| { asking.set(None); if yes { submit() } },
                }
            },
            Some(Asking::SaveWithNoPlace) => rsx! {
                Confirm {
                    question: t("draft.no_place"),
                    yes: t("draft.no_place_yes"),
                    no: t("draft.no_place_no"),
                    on_answer: move |yes| { asking.set(None); if yes { submit() } },
                }
            },
        }
    }
}
