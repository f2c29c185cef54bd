//! The thresholds and the wording that papers rest on, from `papers.yaml`.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Thresholds {
    pub(crate) sba_sites: i64,
    pub(crate) sba_percent: f64,
    pub(crate) substantial_percent: f64,
    pub(crate) near_percent: f64,
}

/// The names of questions.
#[derive(Deserialize)]
pub(crate) struct Questions {
    pub(crate) water_inches: String,
    pub(crate) percent_done: String,
    pub(crate) building_loss: String,
    pub(crate) contents_loss: String,
}

#[derive(Deserialize)]
pub(crate) struct Placard {
    pub(crate) title: String,
    pub(crate) words: String,
    pub(crate) spanish: String,
}

#[derive(Deserialize)]
pub(crate) struct Rules {
    pub(crate) thresholds: Thresholds,
    pub(crate) questions: Questions,
    /// By status.
    pub(crate) placards: BTreeMap<String, Placard>,
}

pub(crate) fn rules() -> &'static Rules {
    #[expect(clippy::expect_used, reason = "the file is embedded, and tests read it")]
    static RULES: LazyLock<Rules> = LazyLock::new(|| {
        serde_saphyr::from_str(include_str!("../../../papers.yaml")).expect("papers.yaml")
    });
    &RULES
}
