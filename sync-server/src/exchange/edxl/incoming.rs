//! Reads, archives and routes EDXL-DE 1.0 and CAP 1.1 and 1.2 messages.

use std::collections::BTreeSet;

use encoding_rs::Encoding;
use geo::Intersects;
use jiff::Timestamp;
use roxmltree::Node;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use sizeup_shared::{CountyFips, eei::Status, place::Geometry};

use super::{CAP, CAP_1_1, DE, DECLARATION, area};
use crate::{
    formats::{shapes, sheets, xml},
    model::{
        access::{Action, Caller},
        counties::Counties,
        edxl::{Message, Routing, Standing},
        error::{Error, Result},
        ids::{IncidentKey, MessageNumber},
    },
    operations::server::Server,
    store::Db,
};

/// How far back an update or a cancellation looks for what it replaces.
const FOLLOWED_MESSAGES: i64 = 2_000;

/// Gives the reply to `POST ~/edxl`.
pub(crate) fn take(server: &Server, caller: &Caller, bytes: &[u8]) -> Result<Value> {
    caller.actor.may(Action::SendMessages)?;
    let refusal = |why: String| Error::Invalid(format!("The message was not taken: {why}."));
    let (text, key) = (decode(bytes), caller.incident.key);
    let document = xml::parse(&text).map_err(refusal)?;
    let (routing, counties) = server
        .store
        .read(|db| Ok::<_, Error>((Routing::of(&db.settings(key)?), db.counties(key)?)))?;
    let (mut message, sent) =
        read(document.root_element(), &routing, &counties).map_err(refusal)?;
    if message.is_exercise && !caller.incident.info.exercise {
        return Err(refusal("it is marked as an exercise, and this incident is real".to_owned()));
    }
    let name = hex::encode(Sha256::digest(format!("{},{sent}", message.names[0])));
    let (number, status) = server.store.write(|db| {
        if !message.replaces.is_empty() {
            message.follow(&db.latest_messages(key, FOLLOWED_MESSAGES)?);
        }
        if let Some(number) = db.message_named(key, &name)? {
            return Ok::<_, Error>((number, "duplicate"));
        }
        let number = db.insert_message(key, &name, &message, &text)?;
        db.audit(Some(key), &caller.actor.name, "edxl.receive", &number.to_string())?;
        Ok((number, "accepted"))
    })?;
    let roles = routing.recipients_of_message(number, &message);
    Ok(json!({"number": number, "status": status, "roles": roles, "warnings": message.warnings}))
}

/// Newest first, each with its number and whether it still holds.
pub(crate) fn latest(
    db: &mut Db,
    incident: IncidentKey,
    most: i64,
) -> Result<Vec<(MessageNumber, Message, Standing)>> {
    let messages = db.latest_messages(incident, most)?;
    let replaced = BTreeSet::from_iter(
        messages
            .iter()
            .filter(|(_, message)| !message.is_test)
            .flat_map(|(_, message)| message.replaces.clone()),
    );
    let standing = |message: &Message| match message {
        Message { is_test: true, .. } => Standing::Test,
        Message { cancels: true, .. } => Standing::Cancellation,
        _ if message.names.iter().any(|name| replaced.contains(name)) => Standing::Replaced,
        _ if message.expires_at.is_some_and(|at| at < Timestamp::now()) => Standing::Expired,
        _ => Standing::InForce,
    };
    Ok(messages
        .iter()
        .map(|(number, message)| (*number, message.clone(), standing(message)))
        .collect())
}

/// As UTF-8, under a declaration that says so.
fn decode(bytes: &[u8]) -> String {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = start
        .split("?>")
        .next()
        .and_then(|declaration| declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    let declared = label
        .and_then(|label| Encoding::for_label(label.as_bytes()))
        .filter(|encoding| encoding.is_single_byte());
    let text = declared
        .map_or_else(|| sheets::decode(bytes), |encoding| encoding.decode(bytes).0.into_owned());
    let rest = text
        .trim_start()
        .strip_prefix("<?xml ")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(text.as_str(), |(_, rest)| rest);
    format!("{DECLARATION}{}", rest.trim_start())
}

fn is_alert(node: &Node<'_, '_>) -> bool {
    node.has_tag_name((CAP, "alert")) || node.has_tag_name((CAP_1_1, "alert"))
}

/// The text of the children with this name that have any.
fn own(node: Node<'_, '_>, name: &str) -> Vec<String> {
    node.children()
        .filter(|child| child.has_tag_name(name))
        .map(xml::text)
        .filter(|text| !text.is_empty())
        .collect()
}

/// Gives also the time at which it was sent, as it spells it.
fn read(
    root: Node<'_, '_>,
    routing: &Routing,
    counties: &Counties,
) -> Result<(Message, String), String> {
    let is_envelope = root.has_tag_name((DE, "EDXLDistribution"));
    if !is_envelope && !is_alert(&root) {
        let name = root.tag_name();
        return Err(format!(
            "it is {} in {}, and neither EDXL-DE 1.0 nor CAP 1.1 or 1.2",
            name.name(),
            name.namespace().unwrap_or("no namespace")
        ));
    }
    let needed = |node, name: &str| {
        own(node, name).into_iter().next().ok_or_else(|| format!("it has no {name}"))
    };
    let alerts = Vec::from_iter(root.descendants().filter(is_alert));
    let in_alerts = |name: &str| Vec::from_iter(alerts.iter().flat_map(|alert| own(*alert, name)));
    let infos = Vec::from_iter(
        alerts.iter().flat_map(Node::children).filter(|child| child.has_tag_name("info")),
    );
    let in_infos = |name: &str| Vec::from_iter(infos.iter().flat_map(|info| own(*info, name)));
    let listed = |name: &'static str| {
        Vec::from_iter(
            root.children()
                .filter(|child| child.has_tag_name(name))
                .flat_map(|list| own(list, "value")),
        )
    };

    let [id, sender, sent] = if is_envelope {
        ["distributionID", "senderID", "dateTimeSent"]
    } else {
        ["identifier", "sender", "sent"]
    }
    .map(|name| needed(root, name));
    let (id, sender, sent) = (id?, sender?, sent?);
    needed(root, if is_envelope { "distributionStatus" } else { "status" })?;
    let mut names = vec![format!("{sender},{id}")];
    for alert in alerts.iter().filter(|_| is_envelope) {
        names.push(format!("{},{}", needed(*alert, "sender")?, needed(*alert, "identifier")?));
    }
    let two = |reference: &str| {
        Some(reference.split(',').next()?.trim().to_owned())
            .zip(reference.split(',').nth(1).map(|second| second.trim().to_owned()))
    };
    let kinds = [own(root, "distributionType"), in_alerts("msgType")].concat();
    let mut replaces = Vec::new();
    if kinds.iter().any(|kind| kind == "Update" || kind == "Cancel") {
        replaces.extend(
            in_alerts("references")
                .join(" ")
                .split_whitespace()
                .filter_map(two)
                .map(|(sender, id)| format!("{sender},{id}")),
        );
        replaces.extend(
            own(root, "distributionReference")
                .iter()
                .filter_map(|text| two(text))
                .map(|(id, sender)| format!("{sender},{id}")),
        );
    }
    replaces.retain(|name| !names.contains(name));
    let statuses = [own(root, "distributionStatus"), in_alerts("status")].concat();
    let (keywords, severities) = (listed("keyword"), in_infos("severity"));
    let has = |words: &[&str]| {
        severities.iter().chain(&keywords).any(|word| words.contains(&word.as_str()))
    };
    let described = xml::named(root, "contentDescription").map(xml::text);
    let headline = in_infos("headline")
        .into_iter()
        .chain(in_infos("event"))
        .chain(described)
        .next()
        .unwrap_or(id);
    let expiries: Option<Vec<Timestamp>> =
        infos.iter().map(|info| own(*info, "expires").first()?.parse().ok()).collect();
    let (area, counties, warnings) = read_area(root, counties);
    let message = Message {
        sender,
        names,
        replaces,
        earlier: Vec::new(),
        cancels: kinds.iter().any(|kind| kind == "Cancel"),
        headline: headline
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .take(300)
            .collect(),
        severity: match () {
            () if has(&["Extreme", "Severe", "red"]) => Status::Red,
            () if has(&["Moderate", "Minor", "yellow"]) => Status::Yellow,
            () => Status::Unknown,
        },
        is_exercise: statuses.iter().any(|status| status.eq_ignore_ascii_case("Exercise")),
        is_test: statuses.iter().any(|status| {
            !["Actual", "Exercise"].iter().any(|meant| status.eq_ignore_ascii_case(meant))
        }),
        is_public: !is_envelope && in_alerts("scope") == ["Public"],
        collections: routing.collections(&keywords),
        recipients: listed("recipientRole"),
        area,
        counties,
        warnings,
        expires_at: expiries.and_then(|times| times.into_iter().max()),
        received_at: Timestamp::now(),
    };
    Ok((message, sent))
}

/// Its shapes, or else the outlines of the counties that it names; those counties; and warnings.
fn read_area(
    root: Node<'_, '_>,
    known: &Counties,
) -> (Vec<Geometry>, Vec<CountyFips>, Vec<String>) {
    let (mut area, mut warnings) = (Vec::new(), Vec::new());
    for (name, read) in [("polygon", area::polygon as fn(&str) -> _), ("circle", area::circle)] {
        for text in xml::named(root, name).map(xml::text).filter(|text| !text.is_empty()) {
            match read(&text) {
                Some(shape) => area.extend((!area.contains(&shape)).then_some(shape)),
                None => warnings.push(format!(
                    "A {name} is not on the map, since it cannot be read: {text:.60}"
                )),
            }
        }
    }
    let codes = xml::named(root, "geocode").filter(|code| {
        own(*code, "valueName").iter().any(|name| name == "SAME" || name == "FIPS6")
    });
    let codes = codes
        .flat_map(|code| own(code, "value"))
        .filter_map(|code| code.get(1..)?.parse::<CountyFips>().ok());
    let mut counties = BTreeSet::from_iter(codes.filter(|fips| known.get(fips).is_some()));
    for shape in area.iter().map(shapes::to_geo) {
        counties.extend(
            known
                .iter()
                .filter(|county| shape.intersects(&county.outline))
                .map(|county| county.fips.clone()),
        );
    }
    if area.is_empty() {
        area.extend(
            counties
                .iter()
                .filter_map(|fips| serde_json::from_str(&known.get(fips)?.geojson()).ok()),
        );
    }
    (area, Vec::from_iter(counties), warnings)
}
