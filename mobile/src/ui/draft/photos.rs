//! The widget for photos.

use dioxus::prelude::*;
use serde_json::Value;
use sizeup_shared::{PhotoId, form::photos_in};

use super::{Editor, question::element_id};
use crate::{
    device::Change,
    ui::{
        Core,
        parts::{Confirm, Problem, Thumbnail},
    },
};

#[component]
pub(super) fn Photos(question: ReadSignal<String>, answer: ReadSignal<Option<Value>>) -> Element {
    let (core, editor) = (use_context::<Core>(), use_context::<Editor>());
    let errors = use_signal(Vec::new);
    let mut removing = use_signal(|| None::<PhotoId>);
    let input_id = move |source| format!("{}-{source}", element_id(&question.read()));
    let add = move |source| {
        editor.add_photos(question(), core.shell().take_files(&input_id(source)), errors)
    };
    let remove = move |yes| {
        if let (Some(photo), true) = (removing.take(), yes) {
            let mut photos = photos_in(answer.peek().as_ref());
            photos.retain(|kept| *kept != photo);
            editor.change(Change::photos(&question.peek(), &photos));
        }
    };
    rsx! {
        ul { class: "photos",
            for (number, photo) in (1..).zip(photos_in(answer.read().as_ref())) {
                li { key: "{photo}",
                    Thumbnail { photo: photo.clone(), label: "Photo {number}" }
                    button {
                        aria_label: "Remove photo {number}",
                        disabled: editor.photos_pending.cloned() > 0,
                        onclick: move |_| removing.set(Some(photo.clone())),
                        "Remove"
                    }
                }
            }
        }
        for message in errors() {
            Problem { message }
        }
        div { class: "pair",
            label { class: "button",
                input {
                    id: input_id("camera"),
                    r#type: "file",
                    accept: "image/*",
                    capture: "environment",
                    onchange: move |_| add("camera"),
                }
                "Take photo"
            }
            label { class: "button",
                input {
                    id: input_id("library"),
                    r#type: "file",
                    accept: "image/*",
                    multiple: true,
                    onchange: move |_| add("library"),
                }
                "Choose photos"
            }
        }
        if removing.read().is_some() {
            Confirm { question: "Remove this photo?", yes: "Remove", no: "Keep it", on_answer: remove }
        }
    }
}
