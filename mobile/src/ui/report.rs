//! One saved report, and how far it and each of its photos have got.

use dioxus::prelude::*;
use sizeup_shared::{Message, ReportId};

use super::{
    Core, Navigator, Route,
    conflicts::{CameBack, Conflicts},
    core::{use_job, view},
    parts::{Bar, Confirm, DeadEnd, Problem, Thumbnail, place_in_words},
    rows::{DeliveryTag, Flags, RatingTag},
    tasks::Task,
    words::{self, clause, said, t, with},
};
use crate::device::{
    Start,
    channel::Request,
    views::{Delivery, ReportView},
};

#[component]
pub(super) fn ReportScreen(report: ReportId) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let (mut withdrawing, tasks) = (use_signal(|| false), view!(Request::Assignments, Assignments));
    let ReportView { incident, row, answers, disputes, faults, history, content, .. } =
        match view!(Request::Report(report), Report)() {
            None => return rsx! {},
            Some(Err(message)) => return rsx! { DeadEnd { message } },
            Some(Ok(view)) => *view,
        };
    let (rejection, decimal_comma) =
        (row.refusal.as_ref().map(clause), core.shell().writes_decimal_comma());
    let faults =
        Vec::from_iter(faults.iter().map(|(label, why)| format!("{label}: {}", clause(why))));
    let correct = move |_| {
        job.run(async move {
            core.call(Request::StartEdit(report))
                .await
                .map(|_| navigator.open(Route::Draft(report)))
        })
    };
    let revisit = move |_| {
        job.run(async move {
            core.start(Start::Revisit(report)).await.map(|draft| navigator.replace(draft))
        })
    };
    let withdraw = move |yes| {
        withdrawing.set(false);
        if yes {
            job.call(Request::Withdraw(report));
        }
    };
    rsx! {
        Bar { title: "{row.name}", back: true }
        main {
            if incident.is_public {
                div { class: "card status receipt",
                    {t("report.receipt")}
                    strong { "{report.receipt()}" }
                    p { class: "muted", {t("report.receipt_hint")} }
                }
            }
            div { class: "card status",
                div { role: "status",
                    strong { DeliveryTag { delivery: row.delivery.clone() } }
                    Flags { row: row.clone() }
                    if let Delivery::Held(reason) = &row.delivery {
                        p { {with("report.held", &[&if faults.is_empty() { said(&Message::with("held", "{0}", &[reason])) } else { faults.join("; ") }])} }
                    }
                    if row.replaced && !incident.is_public {
                        p { {t("report.replaced")} }
                    }
                    if let Some(reason) = &rejection {
                        p { {with("report.rejected", &[reason])} }
                    }
                }
                if rejection.is_some() {
                    button {
                        onclick: move |_| job.call(Request::Retry(report)),
                        {t("report.retry")}
                    }
                }
            }
            Problem { message: job.error.cloned() }
            for task in tasks().into_iter().flatten().flatten().filter(|task| task.report == Some(report)) {
                Task { key: "{task.id}", task, metres: None }
            }
            if row.left_behind {
                p { class: "card warning", {t("report.left_behind")} }
            } else if row.came_back {
                CameBack { report, job }
            }
            if !disputes.is_empty() && !row.withdrawn {
                Conflicts { report, disputes, may_choose: !row.left_behind, decimal_comma, job }
            }
            dl { class: "card facts",
                if let Some(rating) = row.rating.filter(|rating| rating.damage.is_none()) {
                    dt { {t("report.status")} }
                    dd { RatingTag { rating } }
                }
                for answer in answers {
                    dt { "{answer.label}" }
                    dd { {answer.amount.map_or(answer.text.clone(), |dollars| words::amount(dollars, decimal_comma))} }
                }
                dt { {t("said.location")} }
                if let Some((coordinates, grid)) = place_in_words(&content) {
                    dd { "{coordinates}\n{grid}" }
                } else {
                    dd { {t("report.no_place")} }
                }
                dt { {t("said.observed")} }
                dd { {words::time(&row.observed_at)} }
            }
            if !row.photos.is_empty() {
                section { class: "card", aria_labelledby: "photos",
                    h2 { id: "photos", {t("report.photos")} }
                    ul { class: "photos",
                        for (number, photo) in (1..).zip(row.photos) {
                            li { key: "{photo.id}",
                                if photo.is_file {
                                    span { class: "thumbnail", {t("file")} }
                                } else {
                                    Thumbnail { is_own: photo.delivery.is_some(), photo: photo.id.clone(), label: with("photo.number", &[&number]) }
                                }
                                if let Some(delivery) = photo.delivery {
                                    DeliveryTag { delivery }
                                } else {
                                    span { class: "muted", {t("report.other_phone")} }
                                }
                            }
                        }
                    }
                }
            }
            if !incident.is_public && !row.withdrawn {
                button { class: "start", onclick: revisit, strong { {t("revisit")} } span { {t("report.revisit_hint")} } }
            }
            if !row.left_behind {
                button { class: "primary", onclick: correct,
                    if row.withdrawn { {t("report.again")} } else { {t("report.correct")} }
                }
            }
            if !row.withdrawn && !row.left_behind {
                button { class: "danger", onclick: move |_| withdrawing.set(true), {t("report.withdraw")} }
            }
            section { class: "card", aria_labelledby: "history",
                h2 { id: "history", {t("report.history")} }
                for entry in history {
                    p {
                        match &entry.by {
                            Some(author) => with("report.by", &[&said(&entry.deed_message), &said(author)]),
                            None => with("report.here", &[&said(&entry.deed_message)]),
                        }
                        br {}
                        time { class: "muted", {words::time(&entry.at)} }
                    }
                }
            }
        }
        if withdrawing() {
            Confirm {
                question: t("report.withdraw_ask"),
                yes: t("report.withdraw_yes"),
                on_answer: withdraw,
            }
        }
    }
}
