//! The language of a form that has several.

use dioxus::prelude::*;
use sizeup_shared::form::{Filling, Text};

use super::Editor;

/// Carries over from one form to the next.
static CHOSEN: GlobalSignal<Option<String>> = Signal::global(|| None);

/// The one chosen last, or else the phone's, whose tag is as in `es-MX`.
pub(super) fn choose_first(filling: &mut Filling, phone: &str) {
    let code = phone.split('-').next().unwrap_or_default();
    let is_the_phones = |name: &&String| {
        name.split(['(', ')', '-', '_']).any(|part| part.trim().eq_ignore_ascii_case(code))
    };
    let languages = &filling.form().definition().languages;
    let chosen = languages.iter().find(|name| CHOSEN.peek().as_ref() == Some(name));
    if let Some(language) = chosen.or(languages.iter().find(is_the_phones)).cloned() {
        filling.set_language(&language);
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
                aria_label: "Language",
                onchange: move |event| {
                    editor.filling.write().set_language(&event.value());
                    *CHOSEN.write() = Some(event.value());
                },
                for name in languages {
                    option { value: "{name}", selected: filling.language() == Some(name),
                        if name == Text::UNNAMED { "Default" } else { {name.split('(').next()} }
                    }
                }
            }
        }
    }
}
