//! Which screen is showing. It is kept in the address, so a killed page comes back where it was.

use dioxus::prelude::*;
use sizeup_shared::ReportId;

use super::Core;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Route {
    Home,
    /// With the whole link, or with nothing to ask for one.
    Join(String),
    Draft(ReportId),
    Report(ReportId),
    Map,
    Windshield,
    Tasks,
    Settings,
    Outbox,
    Bundles,
    Install,
}

const NAMED: [(&str, Route); 7] = [
    ("map", Route::Map),
    ("windshield", Route::Windshield),
    ("tasks", Route::Tasks),
    ("settings", Route::Settings),
    ("outbox", Route::Outbox),
    ("bundles", Route::Bundles),
    ("install", Route::Install),
];

impl Route {
    fn of(address: &str) -> Self {
        let fragment = address.split_once('#').map_or("", |(_, fragment)| fragment);
        let fragment = fragment.split('&').next().unwrap_or_default();
        match fragment.split_once('=').unwrap_or((fragment, "")) {
            ("join", "") => Self::Join(String::new()),
            ("join", _) => Self::Join(address.to_owned()),
            ("draft", id) => id.parse().map_or(Self::Home, Self::Draft),
            ("report", id) => id.parse().map_or(Self::Home, Self::Report),
            (name, _) => NAMED
                .into_iter()
                .find(|(known, _)| *known == name)
                .map_or(Self::Home, |(_, route)| route),
        }
    }

    fn fragment(&self) -> String {
        match self {
            Self::Join(_) => "#join".to_owned(),
            Self::Draft(id) => format!("#draft={id}"),
            Self::Report(id) => format!("#report={id}"),
            _ => NAMED
                .iter()
                .filter(|(_, route)| route == self)
                .map(|(name, _)| format!("#{name}"))
                .collect(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Navigator {
    core: Core,
    route: Signal<Route>,
    /// The name of what covers the screen, which the back button closes.
    sheet: Signal<Option<String>>,
}

impl Navigator {
    pub(super) fn new(core: Core) -> Self {
        Self {
            core,
            route: Signal::new(Route::of(&core.shell().address())),
            sheet: Signal::new(None),
        }
    }

    pub(super) fn route(self) -> Route {
        self.route.cloned()
    }

    pub(super) fn open_sheet(mut self, name: String) {
        self.core.shell().show(&self.route.peek().fragment(), false);
        self.sheet.set(Some(name));
    }

    pub(super) fn has_sheet(self, name: &str) -> bool {
        self.sheet.read().as_deref() == Some(name)
    }

    pub(super) fn close_sheet(mut self) {
        self.sheet.set(None);
        self.core.shell().back();
    }

    pub(super) fn follow_address(mut self) {
        self.sheet.set(None);
        self.route.set(Route::of(&self.core.shell().address()));
    }

    pub(super) fn open(mut self, route: Route) {
        self.core.shell().show(&route.fragment(), false);
        self.core.shell().scroll_to_top();
        self.route.set(route);
    }

    /// Goes on to a screen from which the back button skips this one.
    pub(super) fn replace(mut self, route: Route) {
        self.core.shell().show(&route.fragment(), true);
        self.core.shell().scroll_to_top();
        self.route.set(route);
    }

    /// Returns to the first screen, and does not leave this one in the history.
    pub(super) fn leave(self) {
        if !self.core.shell().back() {
            self.replace(Route::Home);
        }
    }
}
