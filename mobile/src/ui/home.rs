//! The first screen: start a report, go on with a draft, see what has been sent.

use dioxus::prelude::*;

use super::{
    Core, Navigator, Route,
    core::{use_job, use_view},
    join::JoinScreen,
    parts::{Bar, Confirm, DeadEnd, DeliveryTag, Flags, Problem, RatingTag, Thumbnail, counted},
};
use crate::device::{
    channel::{Reply, Request},
    views::{Delivery, Home, Incident, ReportRow, Unsent},
};

const PAGE: u32 = 30;

#[component]
pub(super) fn HomeScreen() -> Element {
    let (core, navigator, job) = (use_context::<Core>(), use_context::<Navigator>(), use_job());
    let mut count = use_signal(|| PAGE);
    let view = use_view(
        move || Request::Home { count: count() },
        |reply| if let Reply::Home(home) = reply { Some(home) } else { None },
    );
    let Home { incident, others, forms, drafts, reports, has_more, unsent, trouble } = match view()
    {
        None => return rsx! {},
        Some(Err(message)) => return rsx! { DeadEnd { message } },
        Some(Ok(None)) => return rsx! { JoinScreen { link: "", first: true } },
        Some(Ok(Some(home))) => *home,
    };
    let key = incident.key;
    let start = move |form| {
        job.run(async move {
            if let Reply::Started(report) = core.call(Request::StartDraft(key, form)).await? {
                navigator.open(Route::Draft(report));
            }
            Ok(())
        });
    };
    rsx! {
        Bar { title: "{incident.info.name}", exercise: incident.info.exercise, back: false }
        main {
            Problem { message: job.error.cloned() }
            section { aria_labelledby: "new",
                h2 { id: "new", "New report" }
                for form in forms {
                    button { key: "{form.id}", class: "primary start", onclick: move |_| start(form.id.clone()),
                        strong { "{form.title}" }
                        if !form.description.is_empty() {
                            span { "{form.description}" }
                        }
                    }
                }
            }
            // Below the buttons, which must not move under a thumb when the signal changes.
            SyncStatus { unsent, trouble, has_reports: !reports.is_empty() }
            if !drafts.is_empty() {
                section { aria_labelledby: "drafts",
                    h2 { id: "drafts", "Unfinished drafts" }
                    ul { class: "rows",
                        for draft in drafts {
                            li { key: "{draft.report}",
                                button { onclick: move |_| navigator.open(Route::Draft(draft.report)),
                                    span { class: "about",
                                        strong { "{draft.name}" }
                                        span { class: "muted", "Draft · {draft.observed_at.wall_clock()}" }
                                    }
                                }
                            }
                        }
                    }
                }
            }
            section { aria_labelledby: "reports",
                h2 { id: "reports", "Reports" }
                if reports.is_empty() {
                    p { class: "muted", "Reports that you save are listed here." }
                }
                ul { class: "rows",
                    for row in reports {
                        Row { key: "{row.id}", row }
                    }
                }
                if has_more {
                    button { onclick: move |_| count += PAGE, "Show older reports" }
                }
            }
            Incidents { team: incident.team, others }
        }
    }
}

#[component]
fn SyncStatus(unsent: Unsent, trouble: Option<String>, has_reports: bool) -> Element {
    let core = use_context::<Core>();
    let waiting = [(unsent.reports, "report"), (unsent.photos, "photo")].into_iter();
    let waiting: Vec<_> =
        waiting.filter(|(n, _)| *n > 0).map(|(n, noun)| counted(n as usize, noun)).collect();
    let (class, headline) = if unsent.rejected > 0 {
        ("rejected", format!("{} not accepted", counted(unsent.rejected as usize, "report")))
    } else if !waiting.is_empty() {
        ("waiting", format!("{} waiting to send", waiting.join(" and ")))
    } else {
        ("sent", if has_reports { "Everything is sent" } else { "Nothing to send" }.to_owned())
    };
    rsx! {
        div { class: "card status",
            div { role: "status",
                strong { class: "delivery {class}", "{headline}" }
                if let Some(trouble) = &trouble {
                    p { "{trouble} Your work is kept on this phone, and Sizeup keeps trying." }
                }
            }
            if trouble.is_some() && !waiting.is_empty() {
                button { onclick: move |_| drop(core.call(Request::SyncNow)), "Try now" }
            }
        }
    }
}

#[component]
fn Row(row: ReportRow) -> Element {
    let navigator = use_context::<Navigator>();
    let own: Vec<_> = row.photos.iter().filter_map(|photo| photo.delivery.as_ref()).collect();
    let sent = own.iter().filter(|delivery| ***delivery == Delivery::Sent).count();
    let photos = if sent == own.len() { "sent" } else { "waiting" };
    rsx! {
        li {
            button { onclick: move |_| navigator.open(Route::Report(row.id)),
                span { class: "about",
                    strong { "{row.name}" }
                    span {
                        if let Some(rating) = row.rating {
                            RatingTag { rating }
                            " · "
                        }
                        time { class: "muted", "{row.observed_at.wall_clock()}" }
                    }
                    span {
                        DeliveryTag { delivery: row.delivery.clone() }
                        Flags { row: row.clone() }
                    }
                    if !own.is_empty() {
                        span { class: "delivery {photos}", "{sent} of {counted(own.len(), \"photo\")} sent" }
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
fn Incidents(team: String, others: Vec<Incident>) -> Element {
    let (core, navigator) = (use_context::<Core>(), use_context::<Navigator>());
    rsx! {
        footer {
            if !team.is_empty() {
                p { class: "muted", "Your team: {team}" }
            }
            FreeSpace {}
            for other in others {
                button { onclick: move |_| drop(core.call(Request::Choose(other.key))), "Switch to {other.info.name}" }
            }
            button { onclick: move |_| navigator.open(Route::Join(String::new())), "Join by another link" }
        }
    }
}

#[component]
fn FreeSpace() -> Element {
    let (core, job) = (use_context::<Core>(), use_job());
    let mut asking = use_signal(|| false);
    let freeable = use_view(
        || Request::FreeableBytes,
        |reply| if let Reply::Bytes(bytes) = reply { Some(bytes) } else { None },
    );
    let Some(Ok(bytes @ 1..)) = freeable() else { return rsx! {} };
    let megabytes = (bytes as f64 / 1e6).max(0.1);
    let free = move |yes| {
        asking.set(false);
        if yes {
            job.run(async move { core.call(Request::FreeSentPhotos).await.map(drop) });
        }
    };
    rsx! {
        Problem { message: job.error.cloned() }
        button { onclick: move |_| asking.set(true), "Clear sent photos ({megabytes:.1}\u{a0}MB)" }
        if asking() {
            Confirm {
                question: "Clear the photos that the server has? Only small previews stay on this phone.",
                yes: "Clear them",
                no: "Keep them",
                on_answer: free,
            }
        }
    }
}
