//! A warning that this building may have been assessed already.

use dioxus::prelude::*;
use sizeup_shared::{address::are_different, place::LonLat};

use super::{Editor, place::Locator};
use crate::{
    device::{Start, channel::Request},
    ui::{
        Core, Navigator,
        core::{use_job, view},
        parts::Problem,
        rows::RatingTag,
        words::{distance, t},
    },
};

/// `on_changed` is called when the draft has been made a revisit, and must be read again.
#[component]
pub(super) fn Nearby(on_changed: EventHandler) -> Element {
    let editor = use_context::<Editor>();
    let at =
        use_memo(move || editor.content.read().geometry.as_ref().and_then(|shape| shape.anchor()));
    rsx! {
        if let Some(at) = at() {
            Nearest { at, on_changed }
        }
    }
}

#[component]
fn Nearest(at: ReadSignal<LonLat>, on_changed: EventHandler) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let (mut editor, locator) = (use_context::<Editor>(), use_context::<Locator>());
    let Some(Ok(nearby)) = view!(Request::Nearby(editor.report, at()), Nearby)() else {
        return rsx! {};
    };
    editor.assessed.set(nearby.addresses);
    locator.note_neighbour(nearby.revisitable.first().map(|nearest| nearest.metres));
    let address = editor.address().unwrap_or_default();
    let Some(nearest) =
        nearby.revisitable.into_iter().find(|other| !are_different(&address, &other.building))
    else {
        return rsx! {};
    };
    let (row, metres) = (nearest.row, nearest.metres);
    let is_same_form = row.form.as_ref() == Some(editor.filling.read().form().id());
    let revisit = move |_| {
        job.run(async move {
            // The earlier answers are a start only where they take nobody's work or form away.
            if is_same_form && !*editor.is_begun.peek() {
                return core
                    .start(Start::Revisit(row.id))
                    .await
                    .map(|draft| navigator.replace(draft));
            }
            let request = Request::MakeRevisit { draft: editor.report, earlier: row.id };
            editor.save_and(request).await.map(|()| on_changed(()))
        })
    };
    rsx! {
        div { class: "beside nearby", role: "note",
            div { class: "about",
                strong { {t("draft.nearby")} " · " {distance(metres)} }
                span {
                    if let Some(rating) = row.rating { RatingTag { rating } " · " }
                    "{row.name}"
                }
            }
            button { disabled: editor.files_pending.cloned() > 0, onclick: revisit, {t("revisit")} }
        }
        Problem { message: job.error.cloned() }
    }
}
