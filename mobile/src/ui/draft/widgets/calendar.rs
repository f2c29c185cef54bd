//! Dates and times. They are kept as the wall clock showed them, so saving never moves one.

use dioxus::prelude::*;
use sizeup_shared::form::{Kind, Shown};

use super::{text, use_answering};
use crate::ui::Core;

#[component]
pub(super) fn Calendar(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let question = shown.read();
    // The input's type, the length of its value, and what makes a whole answer of that.
    let (input, length, rest) = match question.kind {
        Kind::Time => ("time", "14:05".len(), ":00"),
        Kind::DateTime => ("datetime-local", "2026-03-08T14:05".len(), ":00"),
        _ if question.has_appearance("year") => ("number", "2026".len(), "-01-01"),
        _ if question.has_appearance("month-year") => ("month", "2026-03".len(), "-01"),
        _ => ("date", "2026-03-08".len(), ""),
    };
    let on_input = move |event: FormEvent| {
        let typed = event.value();
        let whole = if typed.len() == length { format!("{typed}{rest}") } else { typed };
        let clock = whole.parse().ok().filter(|_| input == "datetime-local");
        let offset = clock.map(|clock| core.shell().offset_at(clock).seconds() / 60);
        answering.set(match offset {
            Some(east) => format!(
                "{whole}{}{:02}:{:02}",
                if east < 0 { '-' } else { '+' },
                east.abs() / 60,
                east.abs() % 60
            ),
            None => whole,
        });
    };
    rsx! {
        input {
            id: answering.id("input"),
            r#type: input,
            aria_describedby: answering.id("help"),
            aria_invalid: answering.is_wrong(),
            value: text(&question.answer).replace(' ', "T").chars().take(length).collect::<String>(),
            oninput: on_input,
        }
    }
}
