//! The screens. They forward what the user does to the core, and draw what it says.

mod buildings;
mod bundles;
mod conflicts;
mod core;
mod draft;
mod holder;
mod home;
mod install;
mod join;
mod map;
mod outbox;
mod parts;
mod report;
mod route;
mod rows;
mod settings;
mod shell;
mod tabs;
mod tasks;
mod words;

use std::{cell::Cell, rc::Rc};

use dioxus::prelude::*;
use futures::{StreamExt, stream::LocalBoxStream};
use jiff::Timestamp;
use route::{Navigator, Route};
pub(crate) use shell::{
    Happening, MapLink, NoLocation, PickedFile, Reading, Readings, Safety, Shell,
};

use self::core::{Core, view};
use crate::device::{channel::Request, views::Incident};

type Happenings = Rc<Cell<Option<LocalBoxStream<'static, Happening>>>>;

/// When the user or the network was last back.
static WOKE_AT: GlobalSignal<Timestamp> = Signal::global(Timestamp::default);

/// The incident on screen, once one is joined.
#[derive(Clone, Copy)]
struct OnScreen(Memo<Option<Incident>>);

impl OnScreen {
    fn is(self, quality: fn(&Incident) -> bool) -> bool {
        self.0.read().as_ref().is_some_and(quality)
    }
}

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
        core.shell().start();
        core.speak(core.shell().language());
        spawn(async move {
            let Some(mut happenings) = happenings.take() else { return };
            while let Some(happening) = happenings.next().await {
                match happening {
                    Happening::Core(event) => core.take(event),
                    Happening::Moved => navigator.follow_address(),
                    Happening::Woke => {
                        *WOKE_AT.write() = Timestamp::now();
                        drop(core.call(Request::SyncNow));
                    }
                }
            }
        })
    });
    let incident = view!(Request::Incident, Incident);
    let incident = use_memo(move || incident().and_then(Result::ok).flatten());
    use_context_provider(|| OnScreen(incident));
    use_effect(move || {
        incident
            .read()
            .iter()
            .filter(|own| !own.link.is_empty())
            .for_each(|incident| core.shell().keep_link(&incident.link))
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
        Route::Map => rsx! { map::MapScreen {} },
        Route::Windshield => rsx! { buildings::WindshieldScreen {} },
        Route::Tasks => rsx! { tasks::TasksScreen {} },
        Route::Settings => rsx! { settings::SettingsScreen {} },
        Route::Outbox => rsx! { outbox::OutboxScreen {} },
        Route::Bundles => rsx! { bundles::BundlesScreen {} },
        Route::Install => rsx! { install::InstallScreen {} },
    }
}
