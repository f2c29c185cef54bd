//! Evacuation orders as CAP 1.2. They are for other agencies, and never a public warning.

use serde_json::Value;
use sizeup_shared::{Moment, eei::Status};

use super::{CAP, area, envelope::Version, leaf, nest, property, time};

pub(super) fn alert(
    sender: &str,
    version: &Version,
    earlier: &[Version],
    feature: &Value,
) -> String {
    let is_exercise = feature["properties"]["exercise"] == true;
    let (order, response, urgency) = match property(feature, "status").parse() {
        Ok(Status::Red) => ("Mandatory evacuation", "Evacuate", "Immediate"),
        Ok(Status::Yellow) => ("Voluntary or phased evacuation", "Prepare", "Expected"),
        Ok(Status::Green) => {
            ("No evacuation order", if earlier.is_empty() { "None" } else { "AllClear" }, "Past")
        }
        _ => ("Evacuation status unknown", "Monitor", "Unknown"),
    };
    let severity = ["Extreme", "Severe", "Moderate", "Minor"]
        .into_iter()
        .find(|word| word.eq_ignore_ascii_case(property(feature, "threat_level")));
    let moment = |element, name| {
        String::from_iter(
            property(feature, name).parse().map(|at: Moment| leaf(element, time(at.instant()))),
        )
    };
    let place = ["area", "county", "usng"]
        .map(|name| property(feature, name))
        .into_iter()
        .find(|text| !text.trim().is_empty())
        .unwrap_or("Not given");
    let shape =
        serde_json::from_value(feature["geometry"].clone()).map(|shape| area::write(&shape));
    let same = Some(property(feature, "county_fips")).filter(|fips| !fips.is_empty());
    let same = same.map(|fips| {
        nest("geocode", leaf("valueName", "SAME") + &leaf("value", format!("0{fips}")))
    });
    let info = [
        leaf("category", "Safety"),
        leaf("event", "Evacuation"),
        leaf("responseType", response),
        leaf("urgency", urgency),
        leaf("severity", severity.unwrap_or("Unknown")),
        leaf("certainty", "Observed"),
        moment("onset", "starts_at"),
        moment("expires", "ends_at"),
        leaf(
            "headline",
            format!("{}{order}: {place}", if is_exercise { "EXERCISE: " } else { "" }),
        ),
        leaf("description", property(feature, "incident")),
        nest(
            "area",
            leaf("areaDesc", place) + &shape.unwrap_or_default() + &same.unwrap_or_default(),
        ),
    ];
    frame(
        sender,
        is_exercise,
        if earlier.is_empty() { "Alert" } else { "Update" },
        version,
        earlier,
        info.concat(),
    )
}

pub(super) fn cancel(
    sender: &str,
    is_exercise: bool,
    version: &Version,
    earlier: &[Version],
) -> String {
    frame(sender, is_exercise, "Cancel", version, earlier, String::new())
}

fn frame(
    sender: &str,
    is_exercise: bool,
    kind: &str,
    version: &Version,
    earlier: &[Version],
    info: String,
) -> String {
    let references = earlier.iter().map(|old| format!("{sender},{},{}", old.id, time(old.at)));
    let parts = [
        leaf("identifier", &version.id),
        leaf("sender", sender),
        leaf("sent", time(version.at)),
        leaf("status", if is_exercise { "Exercise" } else { "Actual" }),
        leaf("msgType", kind),
        leaf("scope", "Restricted"),
        leaf("restriction", "For Official Use Only"),
        leaf("references", references.collect::<Vec<_>>().join(" ")),
        nest("info", info),
    ];
    format!(r#"<alert xmlns="{CAP}">{}</alert>"#, parts.concat())
}
