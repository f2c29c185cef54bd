//! One saved report, and how far it and each of its photos have got.

use dioxus::prelude::*;
use sizeup_shared::ReportId;

use super::{
    Core, Navigator, Route,
    core::{use_job, use_view},
    parts::{
        Bar, Confirm, DeadEnd, DeliveryTag, Flags, Problem, RatingTag, Thumbnail, place_in_words,
    },
};
use crate::device::{
    channel::{Reply, Request},
    views::{Delivery, ReportView},
};

#[component]
pub(super) fn ReportScreen(report: ReportId) -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let mut withdrawing = use_signal(|| false);
    let view = use_view(
        move || Request::Report(report),
        |reply| if let Reply::Report(view) = reply { Some(view) } else { None },
    );
    let ReportView { incident, row, answers, conflicts, history, content } = match view() {
        None => return rsx! {},
        Some(Err(message)) => return rsx! { DeadEnd { message } },
        Some(Ok(view)) => *view,
    };
    let key = incident.key;
    let of_photos = row.photos.iter().filter_map(|photo| photo.delivery.as_ref());
    let rejection =
        [&row.delivery].into_iter().chain(of_photos).find_map(|delivery| match delivery {
            Delivery::Rejected(reason) => Some(reason.trim_end_matches('.').to_owned()),
            _ => None,
        });
    let correct = move |_| {
        job.run(async move {
            core.call(Request::StartEdit(key, report)).await?;
            navigator.open(Route::Draft(report));
            Ok(())
        });
    };
    let withdraw = move |yes| {
        withdrawing.set(false);
        if yes {
            job.run(async move { core.call(Request::Withdraw(key, report)).await.map(drop) });
        }
    };
    rsx! {
        Bar { title: "{row.name}", exercise: incident.info.exercise, back: true }
        main {
            div { class: "card status",
                div { role: "status",
                    strong { DeliveryTag { delivery: row.delivery.clone() } }
                    Flags { row: row.clone() }
                    if let Delivery::Held(reason) = &row.delivery {
                        p { "The EOC has it, but it is not counted yet: {reason}." }
                    }
                    if let Some(reason) = &rejection {
                        p { "The server said: {reason}. It is kept on this phone." }
                    }
                }
                if rejection.is_some() {
                    button {
                        onclick: move |_| job.run(async move { core.call(Request::Retry(key, report)).await.map(drop) }),
                        "Send again"
                    }
                }
            }
            Problem { message: job.error.cloned() }
            if !conflicts.is_empty() {
                section { class: "card", aria_labelledby: "conflicts",
                    h2 { id: "conflicts", "Changed in two places at once" }
                    dl { class: "facts",
                        for (label, values) in conflicts {
                            dt { "{label}" }
                            dd { {values.join("\nor ")} }
                        }
                    }
                    p { class: "muted", "The first is counted. Correct the report to settle it." }
                }
            }
            dl { class: "card facts",
                if let Some(rating) = row.rating.filter(|rating| rating.damage.is_none()) {
                    dt { "Status" }
                    dd { RatingTag { rating } }
                }
                for answer in answers {
                    dt { "{answer.label}" }
                    dd { "{answer.text}" }
                }
                dt { "Location" }
                if let Some((coordinates, grid)) = place_in_words(&content) {
                    dd { "{coordinates}\n{grid}" }
                } else {
                    dd { "None recorded" }
                }
                dt { "Observed" }
                dd { "{row.observed_at.wall_clock()}" }
            }
            if !row.photos.is_empty() {
                section { class: "card", aria_labelledby: "photos",
                    h2 { id: "photos", "Photos" }
                    ul { class: "photos",
                        for (number, photo) in (1..).zip(row.photos) {
                            li { key: "{photo.id}",
                                if photo.is_file {
                                    span { class: "thumbnail", "File" }
                                } else {
                                    Thumbnail { photo: photo.id.clone(), label: "Photo {number}" }
                                }
                                if let Some(delivery) = photo.delivery {
                                    DeliveryTag { delivery }
                                } else {
                                    span { class: "muted", "From another phone" }
                                }
                            }
                        }
                    }
                }
            }
            button { class: "primary", onclick: correct,
                if row.withdrawn { "Correct and report again" } else { "Correct this report" }
            }
            if !row.withdrawn {
                button { class: "danger", onclick: move |_| withdrawing.set(true), "Withdraw this report" }
            }
            section { class: "card", aria_labelledby: "history",
                h2 { id: "history", "History" }
                for entry in history {
                    p {
                        match &entry.author {
                            Some(author) => format!("{} by {author}", entry.deed),
                            None => format!("{} on this phone", entry.deed),
                        }
                        br {}
                        time { class: "muted", "{entry.at.wall_clock()}" }
                    }
                }
            }
        }
        if withdrawing() {
            Confirm {
                question: "Withdraw this report? It will no longer be counted.",
                yes: "Withdraw",
                no: "Keep it",
                on_answer: withdraw,
            }
        }
    }
}
