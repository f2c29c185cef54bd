//! Pieces that several screens draw.

use dioxus::prelude::*;
use sizeup_shared::{Content, PhotoId, form::Rating, place::usng};

use super::{Core, Navigator};
use crate::device::{
    channel::{Reply, Request},
    views::{Delivery, ReportRow},
};

#[component]
pub(super) fn Bar(title: String, exercise: bool, back: bool) -> Element {
    let navigator = use_context::<Navigator>();
    rsx! {
        header { class: "bar",
            if back {
                button { class: "back", aria_label: "Back", onclick: move |_| navigator.leave(), "←" }
            } else {
                img { src: "icon.svg", alt: "", width: 32, height: 32 }
            }
            h1 { "{title}" }
            if exercise {
                span { class: "exercise", "Exercise" }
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
        Bar { title: "Sizeup", exercise: false, back: true }
        main { Problem { message } }
    }
}

/// Asks before something that is hard to undo. The second button is the safe one.
#[component]
pub(super) fn Confirm(
    question: String,
    yes: String,
    no: String,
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
                    "{no}"
                }
            }
        }
    }
}

#[component]
pub(super) fn Thumbnail(photo: ReadSignal<PhotoId>, label: String) -> Element {
    let core = use_context::<Core>();
    let answer = use_resource(move || core.call(Request::Thumbnail(photo())));
    match &*answer.read() {
        Some(Ok(Reply::Thumbnail(Some(address)))) => rsx! {
            img { class: "thumbnail", src: "{address}", alt: "{label}" }
        },
        Some(_) => rsx! { span { class: "thumbnail", "No preview" } },
        None => rsx! { span { class: "thumbnail" } },
    }
}

#[component]
pub(super) fn RatingTag(rating: Rating) -> Element {
    rsx! {
        span { class: "rating", span { class: "symbol {rating.status}" } "{rating.label()}" }
    }
}

#[component]
pub(super) fn DeliveryTag(delivery: Delivery) -> Element {
    let (class, words) = match delivery {
        Delivery::Waiting => ("waiting", "Waiting to send"),
        Delivery::Sent => ("sent", "Sent"),
        Delivery::Held(_) => ("sent", "Sent, held for review"),
        Delivery::Rejected(_) => ("rejected", "Not accepted"),
    };
    rsx! { span { class: "delivery {class}", "{words}" } }
}

#[component]
pub(super) fn Flags(row: ReportRow) -> Element {
    rsx! {
        if row.withdrawn {
            span { class: "flag", "Withdrawn" }
        }
        if row.conflict {
            span { class: "flag", "Conflict" }
        }
    }
}

/// Coordinates with their accuracy, and the grid reference that is read out over the radio.
pub(super) fn place_in_words(content: &Content) -> Option<(String, String)> {
    let at = content.geometry.as_ref()?.anchor()?;
    let accuracy = content.fix.as_ref().and_then(|fix| fix.accuracy);
    let accuracy = accuracy.map(|metres| format!(" ±{metres:.0}\u{a0}m")).unwrap_or_default();
    Some((
        format!("{at}{accuracy}"),
        usng(at).map(|grid| format!("USNG {grid}")).unwrap_or_default(),
    ))
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
