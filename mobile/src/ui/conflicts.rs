//! What was changed in two places at once, for the person to decide.

use dioxus::prelude::*;
use sizeup_shared::ReportId;

use super::{
    core::Job,
    words::{amount, said, t, with},
};
use crate::device::{channel::Request, views::Dispute};

#[component]
pub(super) fn Conflicts(
    report: ReportId,
    disputes: Vec<Dispute>,
    may_choose: bool,
    decimal_comma: bool,
    job: Job,
) -> Element {
    rsx! {
        section { class: "card warning", aria_labelledby: "conflicts",
            h2 { id: "conflicts", {t("report.conflict")} }
            p { {t("report.conflict_hint")} }
            for dispute in disputes {
                div { class: "rows", role: "group", aria_label: said(&dispute.label),
                    strong { {said(&dispute.label)} }
                    for rival in dispute.rivals {
                        button {
                            class: "start breaks",
                            disabled: !may_choose,
                            onclick: {
                                let field = dispute.field.clone();
                                move |_| job.call(Request::ChooseValue(report, field.clone(), rival.revision))
                            },
                            strong { dir: "auto", {rival.amount.map_or_else(|| said(&rival.value), |dollars| amount(dollars, decimal_comma))} }
                            span {
                                match &rival.by {
                                    Some(by) => with("report.from", &[&said(by)]),
                                    None => t("report.from_here"),
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// A report that counts although it was withdrawn.
#[component]
pub(super) fn CameBack(report: ReportId, job: Job) -> Element {
    rsx! {
        section { class: "card warning", aria_labelledby: "came-back",
            h2 { id: "came-back", {t("report.came_back")} }
            p { {t("report.came_back_why")} }
            div { class: "pair",
                button { onclick: move |_| job.call(Request::KeepReport(report)), {t("keep")} }
                button { class: "danger", onclick: move |_| job.call(Request::Withdraw(report)), {t("report.withdraw_again")} }
            }
        }
    }
}
