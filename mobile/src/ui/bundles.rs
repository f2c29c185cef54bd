//! Getting work out with no network: as a file, as radio text, or on another phone.

use dioxus::prelude::*;
use sizeup_shared::bundle::DEFAULT_PART_BYTES;

use super::{
    Core, OnScreen,
    core::{use_job, view},
    parts::{Bar, Problem},
    words::{counted, said, t, with},
};
use crate::device::{
    channel::{Reply, Request},
    views::{CarriedRow, Delivery},
};

const PART_KILOBYTES: [usize; 5] = [1, 2, 4, 20, 100];

#[component]
pub(super) fn BundlesScreen() -> Element {
    let is_public = use_context::<OnScreen>().is(|incident| incident.is_public);
    rsx! {
        Bar { title: t("bundle.title"), back: true }
        main {
            p { class: "muted", {t("bundle.why")} }
            AsFile {}
            AsRadio {}
            if !is_public {
                Carrying {}
            }
        }
    }
}

#[component]
fn AsFile() -> Element {
    let (core, job, mut news) = (use_context::<Core>(), use_job(), use_signal(Vec::new));
    let mut save = move |with_photos| {
        news.clear();
        job.run(async move {
            if let Reply::Bundle(bundle) = core.call(Request::Bundle { with_photos }).await? {
                let saved = core.shell().hand_over(&bundle.name, bundle.bytes).await;
                news.push(with("bundle.saved", &[&saved.map_err(|why| said(&why))?]));
                // The file is saved, whether or not a full disk lets that be noted.
                drop(core.call(Request::Filed(bundle.upto)));
                news.extend(
                    (bundle.photos_left > 0)
                        .then(|| with("bundle.left", &[&counted("photo", bundle.photos_left)])),
                );
            }
            Ok(())
        });
    };
    rsx! {
        section { class: "card", aria_labelledby: "file",
            h2 { id: "file", {t("bundle.file")} }
            p { {t("bundle.file_how")} }
            div { class: "pair",
                button { disabled: job.busy, onclick: move |_| save(true), {t("bundle.with_photos")} }
                button { disabled: job.busy, onclick: move |_| save(false), {t("bundle.without_photos")} }
            }
            for line in news() {
                p { class: "breaks", role: "status", "{line}" }
            }
            Problem { message: job.error.cloned() }
        }
    }
}

#[component]
fn AsRadio() -> Element {
    let (core, job, mut parts) = (use_context::<Core>(), use_job(), use_signal(Vec::<String>::new));
    let (mut part_bytes, mut again, mut saved) =
        (use_signal(|| DEFAULT_PART_BYTES), use_signal(|| false), use_signal(String::new));
    let write = move |_| {
        job.run(async move {
            if let Reply::Radio(written) =
                core.call(Request::Radio { part_bytes: part_bytes(), again: again() }).await?
            {
                parts.set(written);
            }
            Ok(())
        });
    };
    let save = move |part: String| {
        // The heading names the message and the part.
        let name = format!("{}.txt", part.split(" (").next().unwrap_or_default().replace(' ', "-"));
        job.run(async move {
            core.shell()
                .hand_over(&name, part.into())
                .await
                .map(|place| saved.set(with("bundle.saved", &[&place])))
                .map_err(|why| said(&why))
        });
    };
    let total = parts.len();
    rsx! {
        section { class: "card", aria_labelledby: "radio",
            h2 { id: "radio", {t("radio.title")} }
            p { {t("radio.how")} }
            div { class: "across", role: "group", aria_label: t("radio.size"),
                for size in PART_KILOBYTES {
                    button { class: "chip", aria_pressed: part_bytes() == size * 1000, onclick: move |_| part_bytes.set(size * 1000), "{size}\u{a0}kB" }
                }
            }
            label { class: "choice",
                input { r#type: "checkbox", onchange: move |event| again.set(event.checked()) }
                span { class: "about", {t("radio.again")} }
            }
            button { disabled: job.busy, onclick: write, {t("radio.write")} }
            Problem { message: job.error.cloned() }
            for (number, part) in (1..).zip(parts()) {
                div { class: "question", key: "{part}",
                    label { r#for: "part-{number}", {with("radio.part", &[&number, &total])} }
                    textarea { id: "part-{number}", class: "code", readonly: true, rows: 4, value: "{part}" }
                    button { onclick: move |_| save(part.clone()), {with("radio.save", &[&number])} }
                }
            }
            if !saved.read().is_empty() {
                p { class: "breaks", role: "status", "{saved}" }
            }
        }
    }
}

#[component]
fn Carrying() -> Element {
    let (core, job) = (use_context::<Core>(), use_job());
    let take = move |_| {
        let files = core.shell().take_files("bundles", false);
        job.run(async move {
            let mut refusals = Vec::new();
            for file in files.await {
                let taken = async {
                    core.call(Request::Carry { bytes: file.bytes.await.map_err(|why| said(&why))? })
                        .await
                };
                refusals.extend(taken.await.err().map(|why| format!("{}: {why}", file.name)));
            }
            if refusals.is_empty() { Ok(()) } else { Err(refusals.join(" ")) }
        });
    };
    rsx! {
        section { class: "card", aria_labelledby: "carry",
            h2 { id: "carry", {t("carry.title")} }
            p { {t("carry.how")} }
            label { class: "button",
                input { id: "bundles", r#type: "file", multiple: true, disabled: job.busy, onchange: take }
                {t("carry.choose")}
            }
            Problem { message: job.error.cloned() }
            CarriedFiles {}
        }
    }
}

/// Other phones' files, and how far each has got.
#[component]
pub(super) fn CarriedFiles() -> Element {
    rsx! {
        for row in view!(Request::Carried, Carried)().into_iter().flatten().flatten() {
            CarriedFile { key: "{row.number}", row }
        }
    }
}

#[component]
fn CarriedFile(row: CarriedRow) -> Element {
    let job = use_job();
    let photos = |count: u32| counted("photo", count as usize);
    rsx! {
        p { class: "about breaks",
            span {
                strong { if row.team.is_empty() { {t("carry.public")} } else { "{row.team}" } }
                " "
                {counted("report", row.reports as usize)}
                " · "
                match (&row.refusal, &row.delivery) {
                    (Some(why), _) => rsx! { span { class: "delivery rejected", {said(why)} } },
                    (_, Delivery::Waiting) => rsx! { span { class: "delivery waiting", {t("carry.waiting")} } },
                    _ => rsx! { span { class: "delivery sent", {t("carry.sent")} } },
                }
            }
            if row.photos_waiting > 0 {
                span { class: "delivery waiting", {with("outbox.waiting", &[&photos(row.photos_waiting)])} }
            }
            if row.photos_refused > 0 {
                span { class: "delivery rejected", {with("carry.photos_refused", &[&photos(row.photos_refused)])} }
            }
        }
        if row.refusal.is_some() {
            button { onclick: move |_| job.call(Request::DropCarried(row.number)), {t("carry.drop")} }
        }
        Problem { message: job.error.cloned() }
    }
}
