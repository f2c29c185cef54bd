//! Hospitals as EDXL-HAVE 1.0.

use serde_json::Value;
use sizeup_shared::eei::Status;

use super::{leaf, nest, property, time};
use crate::model::reconcile::Report;

pub(super) fn document(hospitals: &str) -> String {
    format!(
        r#"<HospitalStatus xmlns="urn:oasis:names:tc:emergency:EDXL:HAVE:1.0" xmlns:xnl="urn:oasis:names:tc:ciq:xnl:3" xmlns:gml="http://www.opengis.net/gml">{hospitals}</HospitalStatus>"#
    )
}

pub(super) fn hospital(report: &Report, feature: &Value) -> String {
    let name = format!(
        "<OrganizationInformation>{}</OrganizationInformation>",
        nest("xnl:OrganisationName", leaf("xnl:NameElement", property(feature, "name")))
    );
    let place = report.anchor.map(|at| {
        nest(
            "OrganizationGeoLocation",
            nest("gml:Point", leaf("gml:pos", format!("{} {}", at.lat, at.lon))),
        )
    });
    let exercise = if feature["properties"]["exercise"] == true { "EXERCISE" } else { "" };
    let comments =
        leaf("CommentText", exercise) + &leaf("CommentText", property(feature, "address"));

    let count = |name: &str| feature["properties"][name].as_i64();
    let beds = count("capacity").zip(count("occupancy")).map(|(beds, patients)| {
        let status = leaf(
            "CapacityStatus",
            if beds > patients { "Vacant/Available" } else { "NotAvailable" },
        );
        let capacity = status
            + &leaf("AvailableCount", beds.saturating_sub(patients).max(0))
            + &leaf("BaselineCount", beds);
        nest("HospitalBedCapacityStatus", nest("BedCapacity", nest("Capacity", capacity)))
    });
    // Red says that it takes no new patients, and not whether it is still open.
    let (traffic, clinical) = match property(feature, "status").parse() {
        Ok(Status::Red) => ("Closed", ""),
        Ok(Status::Yellow) => ("Advisory", "Full"),
        Ok(Status::Green) => ("Normal", "Normal"),
        _ => ("", ""),
    };
    let parts = [
        nest("Organization", name + &place.unwrap_or_default() + &comments),
        nest("EmergencyDepartmentStatus", nest("EMSTraffic", leaf("EMSTrafficStatus", traffic))),
        beds.unwrap_or_default(),
        nest("HospitalFacilityStatus", leaf("ClinicalStatus", clinical)),
        leaf("LastUpdateTime", time(report.observed_at)),
    ];
    nest("Hospital", parts.concat())
}
