//! Fetching the incident's street map, and giving its room back.

use dioxus::prelude::*;

use crate::{
    device::channel::Request,
    ui::{
        core::{use_job, view},
        parts::Problem,
        words::{size, t, with},
    },
};

#[component]
pub(in crate::ui) fn Download(removable: bool) -> Element {
    let (backdrop, job) = (view!(Request::Backdrop, Backdrop), use_job());
    let backdrop = backdrop().and_then(Result::ok).unwrap_or_default();
    let Some(basemap) = backdrop.sources.basemap else { return rsx! {} };
    let (whole, percent) =
        (size(basemap.bytes.into()), backdrop.parts_held * 100 / basemap.parts().max(1));
    rsx! {
        if !backdrop.wanted {
            button { onclick: move |_| job.call(Request::WantBasemap(true)), {with("map.download", &[&whole])} }
        } else if percent < 100 {
            label { class: "about",
                {with("map.downloading", &[&percent, &whole])}
                progress { max: 100, value: percent }
            }
            button { onclick: move |_| job.call(Request::WantBasemap(false)), {t("map.stop")} }
        } else if removable {
            button { onclick: move |_| job.call(Request::WantBasemap(false)), {with("map.remove", &[&whole])} }
        }
        Problem { message: job.error.cloned() }
    }
}
