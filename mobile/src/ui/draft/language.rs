//! The language of a form that has several.

use dioxus::prelude::*;
use sizeup_shared::form::{Filling, Text};

use super::Editor;
use crate::ui::words::{self, LANGUAGE, t};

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
    // The app's own switch is enough for a form that has no other languages.
    let in_app =
        words::languages().filter_map(|(code, _)| filling.form().language_for(code)).count();
    rsx! {
        if languages.len() > in_app.max(1) {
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
