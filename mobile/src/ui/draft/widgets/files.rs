//! Photos, recordings and documents.

use dioxus::prelude::*;
use sizeup_shared::form::{FileName, Kind, Shown, files_in};

use super::{sketch::Pad, use_answering};
use crate::ui::words::{t, with};
use crate::ui::{
    Core,
    parts::{Confirm, Problem, Thumbnail},
};

#[component]
pub(super) fn Files(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let errors = use_signal(Vec::new);
    let mut removing = use_signal(|| None::<FileName>);
    let mut is_drawing = use_signal(|| false);
    let add = move |files, replaces| {
        answering.editor.add_files(shown.peek().path.clone(), files, replaces, errors)
    };
    let remove = move |yes| {
        if let (Some(file), true) = (removing.take(), yes) {
            let kept =
                files_in(Some(&shown.peek().answer)).into_iter().filter(|kept| *kept != file);
            answering.set(kept.map(|kept| kept.to_string()).collect::<Vec<_>>());
        }
    };
    let question = shown.read();
    let files = if is_drawing() { Vec::new() } else { files_in(Some(&question.answer)) };
    let is_photo = question.kind == Kind::Image;
    let pick = move |input| {
        let files = core.shell().take_files(&answering.id(input), is_photo);
        async move { add(files.await, false) }
    };
    let (accept, take, choose) = match question.kind {
        Kind::Image => ("image/*", t("photo.take"), t("photo.choose")),
        Kind::Audio => ("audio/*", t("audio.take"), t("audio.choose")),
        Kind::Video => ("video/*", t("video.take"), t("video.choose")),
        _ => ("*/*", String::new(), t("file.choose")),
    };
    let take = if core.shell().has_camera() { take } else { String::new() };
    let name = |number: u32| {
        if is_photo { with("photo.number", &[&number]) } else { with("file.number", &[&number]) }
    };
    let is_drawn = question.kind == Kind::Image
        && (question.has_appearance("signature") || question.has_appearance("draw"));
    let faces_user = question.has_appearance("new-front") || question.has_appearance("selfie");
    rsx! {
        ul { class: "photos",
            for (number, file) in (1..).zip(files.clone()) {
                li { key: "{file}",
                    if question.kind == Kind::Image {
                        Thumbnail { photo: file.id.clone(), label: name(number) }
                    } else {
                        span { class: "thumbnail", {with("file.kind", &[&file.extension().to_uppercase()])} }
                    }
                    button {
                        aria_label: with("remove.named", &[&name(number)]),
                        disabled: answering.editor.files_pending.cloned() > 0,
                        onclick: move |_| removing.set(Some(file.clone())),
                        {t("remove")}
                    }
                }
            }
        }
        for message in errors() {
            Problem { message }
        }
        if is_drawn {
            if files.is_empty() {
                Pad {
                    is_busy: answering.editor.files_pending.cloned() > 0,
                    on_stroke: move |drawing| { is_drawing.set(true); add(vec![drawing], true) },
                    on_clear: move |()| answering.set(serde_json::Value::Null),
                    on_done: move |()| is_drawing.set(false),
                }
            }
        } else {
            div { class: "pair",
                if !take.is_empty() {
                    label { class: "button",
                        input {
                            id: answering.id("camera"),
                            r#type: "file",
                            accept,
                            capture: if faces_user { "user" } else { "environment" },
                            // The GPS stops while the camera is open, and its user may walk on.
                            onclick: move |_| answering.editor.begin(),
                            onchange: move |_| pick("camera"),
                        }
                        "{take}"
                    }
                }
                if take.is_empty() || !(faces_user || question.has_appearance("new")) {
                    label { class: "button",
                        input {
                            id: answering.id("library"),
                            r#type: "file",
                            accept,
                            multiple: true,
                            onchange: move |_| pick("library"),
                        }
                        "{choose}"
                    }
                }
            }
        }
        if removing.read().is_some() {
            Confirm { question: if is_photo { t("photo.remove_ask") } else { t("file.remove_ask") }, yes: t("remove"), on_answer: remove }
        }
    }
}
