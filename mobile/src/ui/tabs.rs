//! The bar along the bottom, by which an assessor moves between the main screens.

use dioxus::prelude::*;

use super::{Navigator, OnScreen, Route, core::view, words::t};
use crate::device::channel::Request;

#[component]
pub(super) fn Tabs() -> Element {
    let navigator = use_context::<Navigator>();
    let tasks = view!(Request::Assignments, Assignments);
    if !use_context::<OnScreen>().is(|incident| !incident.is_public) {
        return rsx! {};
    }
    let open = tasks.read().iter().flatten().map(Vec::len).sum::<usize>();
    // One step back always leads to the first screen.
    let go = move |route| match (navigator.route(), route) {
        (here, there) if here == there => {}
        (_, Route::Home) => navigator.leave(),
        (Route::Home, there) => navigator.open(there),
        (_, there) => navigator.replace(there),
    };
    // Outlines in a square of 24.
    let tabs = [
        (Route::Home, t("tab.home"), "M3 11 12 3l9 8M6 10v11h12V10"),
        (Route::Map, t("tab.map"), "m3 6 6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14"),
        (Route::Tasks, t("tab.tasks"), "m3 7 2 2 3-4M3 17l2 2 3-4M12 7h9M12 17h9"),
        (Route::Settings, t("tab.settings"), "M4 6h16M4 12h16M4 18h16"),
    ];
    rsx! {
        nav { class: "tabs",
            for (route, name, outline) in tabs {
                button {
                    aria_current: if navigator.route() == route { "page" },
                    onclick: { let route = route.clone(); move |_| go(route.clone()) },
                    svg { view_box: "0 0 24 24", "aria-hidden": true, path { d: outline } }
                    span { "{name}" if route == Route::Tasks && open > 0 { " ({open})" } }
                }
            }
        }
    }
}
