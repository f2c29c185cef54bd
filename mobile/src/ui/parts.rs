//! Pieces that several screens draw.

use dioxus::prelude::*;
use sizeup_shared::{Content, PhotoId, place::usng};

use super::{
    Core, Navigator, OnScreen,
    words::{self, t},
};
use crate::device::channel::{Reply, Request};

/// Every screen has one, so an exercise is marked on all of them.
#[component]
pub(super) fn Bar(title: String, #[props(default)] back: bool) -> Element {
    let (navigator, incident) = (use_context::<Navigator>(), use_context::<OnScreen>());
    rsx! {
        header { class: "bar",
            if back {
                button { class: "back", aria_label: t("back"), onclick: move |_| navigator.leave(), "←" }
            } else {
                img { src: "icon.svg", alt: "", width: 32, height: 32 }
            }
            h1 { "{title}" }
            if incident.is(|incident| incident.info.exercise) {
                span { class: "exercise", {t("exercise")} }
            }
        }
    }
}

#[component]
pub(super) fn Problem(message: Option<String>) -> Element {
    rsx! {
        if let Some(message) = message {
            p { class: "problem", role: "alert", "{message}" }
        }
    }
}

/// A whole screen that says why another cannot be shown.
#[component]
pub(super) fn DeadEnd(message: String) -> Element {
    rsx! {
        Bar { title: "Sizeup", back: true }
        main { Problem { message } }
    }
}

/// Asks before something that is hard to undo. The second button is the safe one.
#[component]
pub(super) fn Confirm(
    question: String,
    yes: String,
    no: Option<String>,
    on_answer: EventHandler<bool>,
) -> Element {
    rsx! {
        div { class: "shade",
            div { class: "card confirm", role: "alertdialog", aria_modal: true, aria_label: "{question}",
                p { "{question}" }
                button { class: "danger", onclick: move |_| on_answer(true), "{yes}" }
                button {
                    class: "primary",
                    onmounted: move |event| async move { _ = event.set_focus(true).await },
                    onclick: move |_| on_answer(false),
                    {no.unwrap_or_else(|| t("keep"))}
                }
            }
        }
    }
}

#[component]
pub(super) fn Thumbnail(
    photo: ReadSignal<PhotoId>,
    label: String,
    #[props(default = true)] is_own: bool,
) -> Element {
    let core = use_context::<Core>();
    let answer = use_resource(move || core.call(Request::Thumbnail(photo())));
    match &*answer.read() {
        Some(Ok(Reply::Thumbnail(Some(address)))) => {
            rsx! { img { class: "thumbnail", src: "{address}", alt: "{label}" } }
        }
        Some(_) => {
            rsx! { span { class: "thumbnail", if is_own { {t("photo.no_preview")} } else { "{label}" } } }
        }
        None => rsx! { span { class: "thumbnail" } },
    }
}

/// A button for each other language, in that language.
#[component]
pub(super) fn Languages() -> Element {
    let core = use_context::<Core>();
    rsx! {
        for (code, name) in words::languages().filter(|(code, _)| *code != words::code()) {
            button { lang: code, onclick: move |_| { core.shell().choose_language(code); core.speak(code.to_owned()) }, "{name}" }
        }
    }
}

/// Coordinates with how they were found, and the grid reference that is read out over the radio.
pub(super) fn place_in_words(content: &Content) -> Option<(String, String)> {
    let at = content.geometry.as_ref()?.anchor()?;
    let how = content.fix.as_ref().map(|fix| match (fix.method.as_str(), fix.accuracy) {
        ("gps", Some(metres)) => format!("±{}", words::distance(metres)),
        (
            known @ ("pin" | "drawn" | "coordinates" | "usng" | "assignment" | "revisit"
            | "building"),
            _,
        ) => t(&format!("method.{known}")),
        (other, _) => other.to_owned(),
    });
    Some((
        format!("{at} {}", how.unwrap_or_default()),
        usng(at).map(|grid| format!("USNG {grid}")).unwrap_or_default(),
    ))
}
