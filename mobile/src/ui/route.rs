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
}

impl Route {
    fn of(address: &str) -> Self {
        let fragment = address.split_once('#').map_or("", |(_, fragment)| fragment);
        match fragment.split_once('=').unwrap_or((fragment, "")) {
            ("join", "") => Self::Join(String::new()),
            ("join", _) => Self::Join(address.to_owned()),
            ("draft", id) => id.parse().map_or(Self::Home, Self::Draft),
            ("report", id) => id.parse().map_or(Self::Home, Self::Report),
            _ => Self::Home,
        }
    }

    fn fragment(&self) -> String {
        match self {
            Self::Home => String::new(),
            Self::Join(_) => "#join".to_owned(),
            Self::Draft(id) => format!("#draft={id}"),
            Self::Report(id) => format!("#report={id}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Navigator {
    core: Core,
    route: Signal<Route>,
}

impl Navigator {
    pub(super) fn new(core: Core) -> Self {
        Self { core, route: Signal::new(Route::of(&core.shell().address())) }
    }

    pub(super) fn route(self) -> Route {
        self.route.cloned()
    }

    pub(super) fn follow_address(mut self) {
        self.route.set(Route::of(&self.core.shell().address()));
    }

    pub(super) fn open(mut self, route: Route) {
        self.core.shell().show(&route.fragment(), false);
        self.route.set(route);
    }

    /// Goes on to a screen from which the back button skips this one.
    pub(super) fn replace(mut self, route: Route) {
        self.core.shell().show(&route.fragment(), true);
        self.route.set(route);
    }

    /// Returns to the first screen, and does not leave this one in the history.
    pub(super) fn leave(self) {
        if !self.core.shell().back() {
            self.replace(Route::Home);
        }
    }
}
