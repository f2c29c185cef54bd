//! Putting choices in order, with buttons, since dragging fails in gloves.

use dioxus::prelude::*;
use sizeup_shared::form::Shown;

use super::{chosen, use_answering};
use crate::ui::words::{t, with};

#[component]
pub(super) fn Rank(shown: ReadSignal<Shown>) -> Element {
    let answering = use_answering(shown);
    let ordered = use_memo(move || {
        let (ranked, mut choices) =
            (chosen(&shown.read()), shown.read().choices.clone().unwrap_or_default().to_vec());
        choices.sort_by_key(|choice| {
            ranked.iter().position(|name| *name == choice.name).unwrap_or(usize::MAX)
        });
        choices
    });
    let swap = move |a: usize, b: usize| {
        let mut names: Vec<_> = ordered.peek().iter().map(|choice| choice.name.clone()).collect();
        if a.max(b) < names.len() {
            names.swap(a, b);
            answering.set(names);
        }
    };
    rsx! {
        ol { class: "rank",
            for (index, choice) in ordered().into_iter().enumerate() {
                li { key: "{choice.name}", class: "choice",
                    strong { class: "about", "{index + 1}. {choice.label}" }
                    button { aria_label: with("rank.up", &[&choice.label]), disabled: index == 0, onclick: move |_| swap(index, index.saturating_sub(1)), "↑" }
                    button {
                        aria_label: with("rank.down", &[&choice.label]),
                        disabled: index + 1 == ordered.read().len(),
                        onclick: move |_| swap(index, index + 1),
                        "↓"
                    }
                }
            }
        }
        if shown.read().answer.is_null() {
            button { onclick: move |_| swap(0, 0), {t("rank.keep")} }
        }
        {answering.clear_button()}
    }
}
