//! A resident's address: a text field, under which the server's matching addresses are offered.

use std::time::Duration;

use dioxus::prelude::*;
use futures_timer::Delay;
use sizeup_shared::form::Shown;

use super::{Editor, text, typed::Typed, use_answering};
use crate::{
    device::channel::{Reply, Request},
    ui::{Core, OnScreen, words::t},
};

/// The server is asked once typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(250);

pub(super) fn is_looked_up(shown: &Shown) -> bool {
    let filling = consume_context::<Editor>().filling;
    let is_address = filling.peek().form().question_for("address").is_some_and(|key| {
        shown.path == key || shown.path.strip_suffix(key).is_some_and(|rest| rest.ends_with('/'))
    });
    is_address && consume_context::<OnScreen>().is(|incident| incident.is_public)
}

/// Gives the first digits in an address, if something follows them after a space.
fn house_number(address: &str) -> Option<&str> {
    let (first, _) = address.trim().split_once(' ')?;
    first.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())
}

#[component]
pub(super) fn Address(shown: ReadSignal<Shown>) -> Element {
    let (core, answering) = (use_context::<Core>(), use_answering(shown));
    let typed = use_memo(move || text(&shown.read().answer));
    let mut matches = use_signal(Vec::<String>::new);
    let mut is_typing = use_signal(|| false);
    use_resource(move || async move {
        let typed = typed();
        if !*is_typing.peek() || house_number(&typed).is_none() {
            return;
        }
        Delay::new(PAUSE).await;
        let reply = core.call(Request::Addresses(typed)).await;
        // A late list would move the next question from under the thumb that has gone on to it.
        if let Ok(Reply::Addresses(found)) = reply
            && *is_typing.peek()
        {
            matches.set(found);
        }
    });
    // The last list stays while the next is on its way, unless it is for another house.
    let mut offered = matches();
    offered.retain(|address| house_number(address) == house_number(&typed.read()));
    rsx! {
        div {
            class: "address",
            oninput: move |_| is_typing.set(true),
            onfocusout: move |_| is_typing.set(false),
            Typed { shown }
        }
        if !offered.is_empty() {
            div { class: "addresses", role: "group", aria_label: t("addresses.title"),
                p { class: "muted", role: "status", {t("addresses.pick")} }
                for address in offered {
                    button {
                        key: "{address}",
                        onclick: {
                            let address = address.clone();
                            move |_| {
                                is_typing.set(false);
                                matches.clear();
                                answering.set(address.clone());
                                core.shell().focus(&super::element_id(&shown.peek().path));
                            }
                        },
                        "{address}"
                    }
                }
            }
        }
    }
}
