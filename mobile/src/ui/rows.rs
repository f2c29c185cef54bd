//! A report in a list, and the tags that say how it stands.

use dioxus::prelude::*;
use sizeup_shared::form::Rating;

use super::{
    Navigator, OnScreen, Route,
    parts::Thumbnail,
    words::{self, counted, t, translated, with},
};
use crate::device::views::{Delivery, ReportRow};

#[component]
pub(super) fn Row(row: ReportRow) -> Element {
    let (navigator, is_public) =
        (use_context::<Navigator>(), use_context::<OnScreen>().is(|incident| incident.is_public));
    let own: Vec<_> = row.photos.iter().filter_map(|photo| photo.delivery.as_ref()).collect();
    let sent = own.iter().filter(|delivery| ***delivery == Delivery::Sent).count();
    let photos = if sent == own.len() { "sent" } else { "waiting" };
    rsx! {
        li {
            button { onclick: move |_| navigator.open(Route::Report(row.id)),
                span { class: "about",
                    strong { "{row.name}" }
                    span {
                        // The level of a public report is a guess, which must not pass for a finding.
                        if is_public {
                            "{row.id.receipt()} · "
                        } else if let Some(rating) = row.rating {
                            RatingTag { rating }
                            " · "
                        }
                        time { class: "muted", {words::time(&row.observed_at)} }
                    }
                    span {
                        DeliveryTag { delivery: row.delivery.clone() }
                        Flags { row: row.clone() }
                    }
                    if !own.is_empty() {
                        span { class: "delivery {photos}", {with("row.photos_sent", &[&sent, &counted("photo", own.len())])} }
                    }
                    if let Some(reason) = rejection(&row) {
                        span { class: "muted", {with("report.rejected", &[&reason])} }
                    }
                }
                if let Some(cover) = row.photos.iter().find(|photo| photo.delivery.is_some() && !photo.is_file) {
                    Thumbnail { photo: cover.id.clone(), label: "" }
                }
            }
        }
    }
}

/// Why the server refused the report, or one of its photos.
pub(super) fn rejection(row: &ReportRow) -> Option<String> {
    let of_photos = row.photos.iter().filter_map(|photo| photo.delivery.as_ref());
    [&row.delivery].into_iter().chain(of_photos).find_map(|delivery| match delivery {
        Delivery::Rejected(reason) => Some(translated(reason).trim_end_matches('.').to_owned()),
        _ => None,
    })
}

#[component]
pub(super) fn RatingTag(rating: Rating) -> Element {
    let word = rating.damage.map_or(rating.status.as_str(), |level| level.as_str());
    rsx! {
        span { class: "rating", span { class: "symbol {rating.status}" } {t(&format!("rating.{word}"))} }
    }
}

#[component]
pub(super) fn DeliveryTag(delivery: Delivery) -> Element {
    let (class, words) = match delivery {
        Delivery::Waiting => ("waiting", t("delivery.waiting")),
        Delivery::Sent => ("sent", t("delivery.sent")),
        Delivery::Held(_) => ("sent", t("delivery.held")),
        Delivery::Rejected(_) => ("rejected", t("delivery.rejected")),
    };
    rsx! { span { class: "delivery {class}", "{words}" } }
}

#[component]
pub(super) fn Flags(row: ReportRow) -> Element {
    let is_public = use_context::<OnScreen>().is(|incident| incident.is_public);
    let review =
        match row.review.as_deref().filter(|_| row.delivery == Delivery::Sent && !row.withdrawn) {
            Some("verified") if is_public => Some(t("flag.verified")),
            Some("unverified") => Some(t("flag.unverified")),
            Some("dismissed") => Some(t("flag.dismissed")),
            _ => None,
        };
    let flags = [
        row.withdrawn.then(|| t("flag.withdrawn")),
        row.conflict.then(|| t("flag.conflict")),
        review,
    ];
    rsx! {
        for flag in flags.into_iter().flatten() {
            span { class: "flag", "{flag}" }
        }
    }
}
