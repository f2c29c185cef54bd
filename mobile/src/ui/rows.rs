//! A report in a list, and the tags that say how it stands.

use dioxus::prelude::*;
use sizeup_shared::{form::Rating, wire::pack::VisitKind};

use super::{
    Navigator, OnScreen, Route,
    parts::Thumbnail,
    words::{self, clause, counted, t, with},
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
                        } else if let Some(rating) = row.rating.filter(|_| row.kind != Some(VisitKind::Absent)) {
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
                    if let Some(reason) = row.refusal.as_ref().map(clause) {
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

#[component]
pub(super) fn RatingTag(rating: Rating) -> Element {
    let word = rating.symbol();
    rsx! {
        span { class: "rating", span { class: "symbol {word}" } {t(&format!("rating.{word}"))} }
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
        (row.kind == Some(VisitKind::Windshield)).then(|| t("flag.windshield")),
        (row.kind == Some(VisitKind::Absent)).then(|| t("building.absent")),
        row.withdrawn.then(|| t("flag.withdrawn")),
        row.replaced.then(|| t("flag.replaced")),
        if row.came_back {
            Some(t("flag.came_back"))
        } else {
            row.conflict.then(|| t("flag.conflict"))
        },
        row.filed.then(|| t("flag.filed")),
        row.radioed.then(|| t("flag.radioed")),
        review,
    ];
    rsx! {
        for flag in flags.into_iter().flatten() {
            span { class: "flag", "{flag}" }
        }
    }
}
