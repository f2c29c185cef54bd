//! One piece of news in an EDXL-DE 1.0 envelope. The same state of things always gives the same
//! identifier, so nothing that goes out needs to be stored.

use std::{collections::BTreeMap, sync::Arc};

use base64::{Engine, prelude::BASE64_STANDARD};
use jiff::Timestamp;
use serde_json::json;
use sizeup_shared::{ReportId, eei::Status};

use super::{DE, area, cap, have, leaf, nest, time};
use crate::{
    exchange::notices::past,
    formats::xml,
    model::{
        counties::Counties,
        edxl::Routing,
        error::Result,
        forms::Forms,
        incident::Incident,
        notices::{Body, News},
        reconcile::Report,
    },
    store::Db,
};

pub(super) const HOSPITALS: &str = "hospitals";
pub(super) const EVACUATION: &str = "evacuation";
const MOST_REFERENCES: usize = 20;

/// One state of a report, a cell or a message.
pub(super) struct Version {
    pub(super) id: String,
    pub(super) at: Timestamp,
    pub(super) status: Option<Status>,
}

type States = BTreeMap<(Timestamp, ReportId), Option<Status>>;

pub(super) struct Office<'a> {
    pub(super) incident: &'a Incident,
    pub(super) routing: Routing,
    counties: Arc<Counties>,
    forms: Forms,
}

impl<'a> Office<'a> {
    pub(super) fn open(db: &mut Db, incident: &'a Incident) -> Result<Self> {
        Ok(Self {
            incident,
            routing: Routing::of(&db.settings(incident.key)?),
            counties: db.counties(incident.key)?,
            forms: db.forms(incident.key)?,
        })
    }

    /// The news's own, and those that it replaces.
    pub(super) fn versions(&self, db: &mut Db, news: &News) -> Result<(Version, Vec<Version>)> {
        let (slug, collection) = (&self.incident.info.slug, &news.collections[0]);
        let version = |name: String, at: Timestamp, status| Version {
            id: format!("{name}.{}.{collection}", at.as_millisecond()),
            at,
            status,
        };
        match &news.body {
            Body::Feature(report, _) | Body::Gone(report) => {
                let (mut at, mut all) = (report.updated_at, self.past(db, report, collection)?);
                if matches!(news.body, Body::Feature(..)) {
                    at = all.keys().fold(at, |latest, (own, _)| latest.max(*own));
                    for (other, _) in db.site_reports(report.number, MOST_REFERENCES as i64)? {
                        if other.id != report.id {
                            all.extend(self.past(db, &other, collection)?);
                        }
                    }
                }
                let earlier =
                    all.into_iter().rev().filter(|((old, _), _)| *old < at).take(MOST_REFERENCES);
                Ok((
                    version(report.id.to_string(), at, news.status),
                    earlier.map(|((at, id), status)| version(id.to_string(), at, status)).collect(),
                ))
            }
            Body::Posting(posting) => {
                let cell =
                    db.postings_of_cell(self.incident.key, &posting.county, &posting.topic)?;
                let name = || format!("{slug}.{}", posting.county);
                let earlier = cell
                    .iter()
                    .find(|old| old.at < posting.at)
                    .map(|old| version(name(), old.at, old.status));
                Ok((version(name(), posting.at, news.status), Vec::from_iter(earlier)))
            }
            Body::Message(number, message) => {
                let earlier = message.earlier.iter().map(|&(number, at, status)| {
                    version(format!("{slug}.{number}"), at, Some(status))
                });
                Ok((version(format!("{slug}.{number}"), news.at, news.status), earlier.collect()))
            }
        }
    }

    /// Each state in which it may have gone out, the present one too.
    fn past(&self, db: &mut Db, report: &Report, collection: &str) -> Result<States> {
        let mut statuses = past::statuses(
            db,
            self.incident.key,
            &self.forms,
            report.id,
            collection,
            Timestamp::MAX,
        )?;
        // At a hub, a revision arrives after the county's decision on it.
        statuses.retain(|(at, _)| *at <= report.updated_at);
        let comebacks = db
            .comebacks(report.number)?
            .into_iter()
            .filter(|_| !statuses.is_empty())
            .map(|at| (at, None));
        let all = comebacks.chain(statuses.iter().map(|&(at, status)| (at, Some(status))));
        Ok(all.map(|(at, status)| ((at, report.id), status)).collect())
    }

    pub(super) fn envelope(
        &self,
        db: &mut Db,
        news: &News,
        version: &Version,
        earlier: &[Version],
        recipients: &[&str],
    ) -> Result<String> {
        let (routing, info) = (&self.routing, &self.incident.info);
        let list = |element: &str, urn: &str, values: &[&str]| {
            nest(
                element,
                values
                    .iter()
                    .fold(leaf("valueListUrn", urn), |list, value| list + &leaf("value", value)),
            )
        };
        let kind = match (news.status, earlier) {
            (_, []) => "Report",
            (None, _) => "Cancel",
            _ => "Update",
        };
        let counties = Vec::from_iter(news.counties.iter().map(|fips| fips.as_str()));
        let about = [
            leaf(
                "contentDescription",
                format!("{}{}", if info.exercise { "EXERCISE: " } else { "" }, news.title),
            ),
            leaf("incidentID", &info.slug),
            leaf("incidentDescription", &info.name),
            self.content(db, news, version, earlier)?,
        ];
        let parts = [
            leaf("distributionID", &version.id),
            leaf("senderID", &routing.sender),
            leaf("dateTimeSent", time(version.at)),
            leaf("distributionStatus", if info.exercise { "Exercise" } else { "Actual" }),
            leaf("distributionType", kind),
            leaf(
                "combinedConfidentiality",
                if news.official_use {
                    "FOR OFFICIAL USE ONLY"
                } else {
                    "UNCLASSIFIED AND NOT SENSITIVE"
                },
            ),
            list("senderRole", &routing.role_list, &[&routing.sender_role]),
            list("recipientRole", &routing.role_list, recipients),
            list(
                "keyword",
                &routing.keyword_list,
                &Vec::from_iter(news.collections.iter().map(|id| routing.keyword(id))),
            ),
            String::from_iter(
                news.status.map(|status| list("keyword", "urn:sizeup:status", &[status.as_str()])),
            ),
            if counties.is_empty() {
                String::new()
            } else {
                list("keyword", "urn:sizeup:county-fips", &counties)
            },
            earlier
                .iter()
                .map(|old| {
                    leaf(
                        "distributionReference",
                        format!("{},{},{}", old.id, routing.sender, time(old.at)),
                    )
                })
                .collect(),
            self.target_areas(news),
            nest("contentObject", about.concat()),
        ];
        Ok(format!(r#"<EDXLDistribution xmlns="{DE}">{}</EDXLDistribution>"#, parts.concat()))
    }

    /// Its own shapes, or else its counties' outlines.
    fn target_areas(&self, news: &News) -> String {
        let shapes = match &news.body {
            Body::Feature(report, _) | Body::Gone(report) => Vec::from_iter(
                report.geometry.as_deref().and_then(|json| serde_json::from_str(json).ok()),
            ),
            Body::Posting(posting) => Vec::from_iter(
                self.counties
                    .get(&posting.county)
                    .and_then(|county| serde_json::from_str(&county.geojson()).ok()),
            ),
            Body::Message(_, message) => message.area.clone(),
        };
        shapes.iter().map(|shape| nest("targetArea", area::write(shape))).collect()
    }

    fn content(
        &self,
        db: &mut Db,
        news: &News,
        version: &Version,
        earlier: &[Version],
    ) -> Result<String> {
        let embedded = |xml| nest("xmlContent", nest("embeddedXMLContent", xml));
        let attached = |media_type, bytes: String| {
            nest(
                "nonXMLContent",
                leaf("mimeType", media_type)
                    + &leaf("size", bytes.len())
                    + &leaf("contentData", BASE64_STANDARD.encode(bytes)),
            )
        };
        let (sender, exercise) = (&self.routing.sender, self.incident.info.exercise);
        Ok(match (&news.body, news.collections[0].as_str()) {
            (Body::Feature(report, feature), HOSPITALS) => {
                embedded(have::document(&have::hospital(report, feature)))
            }
            (Body::Feature(_, feature), EVACUATION) => {
                embedded(cap::alert(sender, version, earlier, feature))
            }
            (Body::Gone(_), EVACUATION) => {
                embedded(cap::cancel(sender, exercise, version, earlier))
            }
            (Body::Feature(_, feature), _) => attached("application/geo+json", feature.to_string()),
            (Body::Gone(report), _) => attached(
                "application/json",
                json!({"report": report.id, "withdrawn": true}).to_string(),
            ),
            (Body::Posting(posting), _) => {
                let cell = json!({"county_fips": posting.county, "topic": posting.topic, "status": posting.status, "comment": posting.comment});
                attached("application/json", cell.to_string())
            }
            (Body::Message(number, _), _) => {
                let text = db.message_xml(self.incident.key, *number)?.unwrap_or_default();
                let root = xml::parse(&text).map(|document| {
                    (
                        document.root_element().tag_name().namespace() == Some(DE),
                        document.root_element().range(),
                    )
                });
                match root {
                    // The schema lets no envelope stand inside another.
                    Ok((false, alert)) => embedded(text[alert].to_owned()),
                    _ => attached("application/xml", text.clone()),
                }
            }
        })
    }
}
