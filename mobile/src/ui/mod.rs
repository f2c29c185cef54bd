//! The screens. They forward what the user does to the core, and draw what it says.

mod core;
mod draft;
mod home;
mod join;
mod parts;
mod report;
mod route;
mod shell;

use std::{cell::Cell, rc::Rc};

use dioxus::prelude::*;
use futures::{StreamExt, stream::LocalBoxStream};
use route::{Navigator, Route};
pub(crate) use shell::{Happening, NoLocation, PickedFile, Reading, Readings, Shell};

use self::core::Core;
use crate::device::channel::Request;

type Happenings = Rc<Cell<Option<LocalBoxStream<'static, Happening>>>>;

pub(crate) fn app(
    shell: Rc<dyn Shell>,
    happenings: LocalBoxStream<'static, Happening>,
) -> VirtualDom {
    VirtualDom::new_with_props(root, (shell, Rc::new(Cell::new(Some(happenings)))))
}

fn root((shell, happenings): (Rc<dyn Shell>, Happenings)) -> Element {
    let core = use_context_provider(|| Core::new(shell));
    let navigator = use_context_provider(|| Navigator::new(core));
    use_hook(|| {
        spawn(async move {
            let Some(mut happenings) = happenings.take() else { return };
            while let Some(happening) = happenings.next().await {
                match happening {
                    Happening::Core(event) => core.take(event),
                    Happening::Moved => navigator.follow_address(),
                    Happening::Woke => drop(core.call(Request::SyncNow)),
                }
            }
        })
    });
    // A key in a list of one makes each route start with fresh state.
    let route = navigator.route();
    rsx! {
        for route in [route] {
            Screen { key: "{route:?}", route }
        }
    }
}

#[component]
fn Screen(route: Route) -> Element {
    match route {
        Route::Home => rsx! { home::HomeScreen {} },
        Route::Join(link) => rsx! { join::JoinScreen { link } },
        Route::Draft(report) => rsx! { draft::DraftScreen { report } },
        Route::Report(report) => rsx! { report::ReportScreen { report } },
    }
}
