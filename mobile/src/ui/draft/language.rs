//! The language of a form that has several.

use dioxus::prelude::*;
use sizeup_shared::form::{Filling, Text};

use super::Editor;
use crate::ui::words::{LANGUAGE, t};

/// Carries over from one form to the next.
static CHOSEN: GlobalSignal<Option<String>> = Signal::global(|| None);

/// The one chosen last, or else the app's.
pub(super) fn choose_first(filling: &mut Filling) {
    let form = filling.form().clone();
    let chosen =
        form.definition().languages.iter().find(|name| CHOSEN.peek().as_ref() == Some(name));
    if let Some(language) = chosen.map(String::as_str).or(form.language_for(&LANGUAGE.peek())) {
        filling.set_language(language);
    }
}

#[component]
pub(super) fn Picker() -> Element {
    let mut editor = use_context::<Editor>();
    let filling = editor.filling.read();
    let languages = &filling.form().definition().languages;
    rsx! {
        if languages.len() > 1 {
            select {
                aria_label: t("language"),
                onchange: move |event| {
                    editor.filling.write().set_language(&event.value());
                    *CHOSEN.write() = Some(event.value());
                },
                for name in languages {
                    option { value: "{name}", selected: filling.language() == Some(name),
                        if name == Text::UNNAMED { {t("language.default")} } else { {name.split('(').next()} }
                    }
                }
            }
        }
    }
}
