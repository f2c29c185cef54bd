//! Windshield mode, for a passenger in a moving vehicle: tap one or more buildings, then their level.

use dioxus::prelude::*;
use sizeup_shared::{ReportId, eei::DamageLevel, form::Rating};

use super::{
    row::{Row, name},
    walker::use_walker,
};
use crate::{
    device::{
        channel::{Reply, Request},
        views::BuildingRow,
    },
    ui::{
        Core, PickedFile,
        core::use_job,
        map::Canvas,
        parts::{Bar, Problem},
        rows::RatingTag,
        words::{self, counted, t, with},
    },
};

const LISTED: usize = 12;
/// The map shows fewer, so that they are far enough apart to tap.
const IN_VIEW: usize = 8;
/// Undo goes back this many steps.
const REMEMBERED: usize = 20;
const CAMERA: &str = "windshield-camera";
/// The quick form's question for photos.
const PHOTOS: &str = "photos";

const LEVELS: [DamageLevel; 6] = [
    DamageLevel::None,
    DamageLevel::Affected,
    DamageLevel::Minor,
    DamageLevel::Major,
    DamageLevel::Destroyed,
    DamageLevel::Inaccessible,
];

/// What one tap on a level saved.
#[derive(Clone, PartialEq)]
struct Saved {
    reports: Vec<ReportId>,
    name: String,
    /// `None` for "Nothing here".
    level: Option<DamageLevel>,
    photos: usize,
}

fn names(rows: &[BuildingRow]) -> String {
    match rows {
        [one] => name(one),
        _ => counted("building", rows.len()),
    }
}

/// A photo is a correction, so the level is safe before the camera opens.
async fn add_photo(core: Core, reports: &[ReportId], file: PickedFile) -> Result<(), String> {
    let bytes = file.bytes.await.map_err(|why| words::said(&why))?;
    for &report in reports {
        core.call(Request::StartEdit(report)).await?;
        let (path, name, bytes) = (PHOTOS.to_owned(), file.name.clone(), bytes.clone());
        core.call(Request::AddFile { report, path, name, replaces: false, bytes }).await?;
        core.call(Request::Submit(report)).await?;
    }
    Ok(())
}

#[component]
pub(in crate::ui) fn WindshieldScreen() -> Element {
    let core = use_context::<Core>();
    let (job, photo_job) = (use_job(), use_job());
    let (mut picked, mut saved) =
        (use_signal(Vec::<BuildingRow>::new), use_signal(Vec::<Saved>::new));
    let walker = use_walker(|| (LISTED, false), move || !picked.read().is_empty());
    let focus = use_memo(move || {
        let mut places = walker.focus();
        let listed = walker.shown.read().rows.as_ref().map_or(0, Vec::len);
        places.drain(IN_VIEW.min(listed)..listed);
        Some(places)
    });
    let ids = use_memo(move || Vec::from_iter(picked.read().iter().map(|row| row.id.clone())));

    let mut toggle = move |row: BuildingRow| {
        let mut picked = picked.write();
        match picked.iter().position(|other| other.id == row.id) {
            Some(index) => drop(picked.remove(index)),
            None => picked.push(row),
        }
    };
    let tap_map = move |id: Option<String>| async move {
        let Some(id) = id else { return };
        if let Ok(Reply::Building(row)) = core.call(Request::Building(id)).await {
            toggle(row);
        }
    };
    let rate = move |level: Option<DamageLevel>| {
        let rows = picked();
        job.run(async move {
            let ids = Vec::from_iter(rows.iter().map(|row| row.id.clone()));
            if let Reply::Rated(reports) = core.call(Request::Rate(ids.clone(), level)).await? {
                let mut saved = saved.write();
                saved.push(Saved { reports, name: names(&rows), level, photos: 0 });
                if saved.len() > REMEMBERED {
                    saved.remove(0);
                }
            }
            picked.write().retain(|row| !ids.contains(&row.id));
            walker.let_go();
            Ok(())
        });
    };
    let undo = move |_| {
        job.run(async move {
            let reports = saved.peek().last().map(|last| last.reports.clone());
            for report in reports.into_iter().flatten() {
                core.call(Request::Withdraw(report)).await?;
            }
            saved.pop();
            walker.let_go();
            Ok(())
        });
    };
    let take_photo = move |_| {
        let files = core.shell().take_files(CAMERA, true);
        let reports = saved.peek().last().map(|last| last.reports.clone()).unwrap_or_default();
        photo_job.run(async move {
            for file in files.await {
                add_photo(core, &reports, file).await?;
                let mut saved = saved.write();
                saved
                    .iter_mut()
                    .filter(|own| own.reports == reports)
                    .for_each(|own| own.photos += 1);
            }
            Ok(())
        });
    };

    let (shown, last) = (walker.shown.cloned(), saved.read().last().cloned());
    let is_all_done = shown.rows.as_ref().is_some_and(Vec::is_empty);
    let cannot_rate = picked.read().is_empty() || job.busy.cloned();
    let cannot_mend = last.is_none() || job.busy.cloned() || photo_job.busy.cloned();
    rsx! {
        Bar { title: t("windshield.title"), back: true }
        main { class: "full windshield buildings",
            div {
                class: "held",
                onpointerdown: move |_| walker.touch(),
                onpointerup: move |_| walker.lift(),
                onpointercancel: move |_| walker.lift(),
                Canvas { focus, picked: ids, on_building: tap_map }
                ul { class: "rows", aria_label: t("buildings.title"),
                    for row in shown.rows.into_iter().flatten() {
                        Row {
                            key: "{row.id}",
                            row: row.clone(),
                            from: shown.from,
                            is_picked: ids.read().contains(&row.id),
                            on_tap: move |()| toggle(row.clone()),
                        }
                    }
                    if is_all_done {
                        li { class: "card", {t("buildings.all_done")} }
                    }
                }
            }
            div { class: "panel",
                Problem { message: job.error.cloned().or(photo_job.error.cloned()).or(shown.error) }
                p { class: "said", role: "status",
                    if !picked.read().is_empty() {
                        strong { {with("windshield.level", &[&names(&picked.read())])} }
                    } else if photo_job.busy.cloned() {
                        {t("draft.adding")}
                    } else if let Some(last) = last {
                        {last.level.map_or_else(|| t("building.absent"), |level| t(&format!("rating.{level}")))}
                        if last.photos > 0 { ", " {counted("photo", last.photos)} }
                        ": {last.name}"
                    } else {
                        {t("windshield.how")}
                    }
                }
                div { class: "levels",
                    for level in LEVELS {
                        button { disabled: cannot_rate, onclick: move |_| rate(Some(level)),
                            RatingTag { rating: Rating { status: level.status(), damage: Some(level) } }
                        }
                    }
                    button { disabled: cannot_rate, onclick: move |_| rate(None), {t("building.absent")} }
                    label { class: "button",
                        input {
                            id: CAMERA,
                            r#type: "file",
                            accept: "image/*",
                            capture: "environment",
                            disabled: cannot_mend || !picked.read().is_empty(),
                            onchange: take_photo,
                        }
                        {t("windshield.photo")}
                    }
                    button { class: "danger", disabled: cannot_mend || !picked.read().is_empty(), onclick: undo, {t("windshield.undo")} }
                }
            }
        }
    }
}
