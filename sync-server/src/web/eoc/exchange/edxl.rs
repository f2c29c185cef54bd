//! Incoming messages, and the rules that give each role its feed.

use askama::Template;
use axum::{Json, extract::State};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    exchange::edxl,
    formats::{
        display,
        typed::{self, slug},
    },
    model::{
        access::{Action, Caller},
        clash::Saved,
        edxl::{Message, Routing, Rule, Standing},
        error::{Error, Result},
        ids::MessageNumber,
        limits,
        notices::{Severity, collections},
    },
    web::{
        App, Query,
        eoc::{Acting, Done, Fields, Page, PageContext, notices},
    },
};

const SHOWN: i64 = 200;
/// Of this many of the latest, those in force are on the overview's map.
const MAPPED: i64 = 1_000;
const SAVED: &str = "Saved. The feeds follow it from now on.";

#[derive(Template)]
#[template(path = "exchange/edxl.html")]
struct EdxlPage {
    context: PageContext,
    routing: Routing,
    messages: Vec<(MessageNumber, Message, Standing)>,
    /// What the feeds' addresses start with.
    root: String,
}

impl EdxlPage {
    fn roles(&self, number: &MessageNumber, message: &Message) -> String {
        self.routing.recipients_of_message(*number, message).join(", ")
    }
}

fn saved_lists(routing: &Routing) -> Saved {
    let lists = Saved::default()
        .with("sender", "Sender", &routing.sender)
        .with("sender_role", "Sender's role", &routing.sender_role)
        .with("role_list", "URN of the roles", &routing.role_list)
        .with("keyword_list", "URN of the keywords", &routing.keyword_list)
        .with("roles", "Roles", routing.roles.join("\n"));
    collections().into_iter().fold(lists, |saved, (id, title)| {
        saved.with(format!("term-{id}"), title, routing.terms.get(id).map_or("", String::as_str))
    })
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    let root =
        format!("{}/api/v1/incidents/{}/edxl", app.frontend.base, context.incident.info.slug);
    context
        .show(&app, |db, context| {
            Ok(EdxlPage {
                routing: Routing::of(&context.settings),
                messages: edxl::latest(db, context.key(), SHOWN)?,
                root,
                context,
            })
        })
        .await
}

pub(super) async fn take(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let bytes = fields.file()?.bytes()?;
            if bytes.len() > limits::MESSAGE_BYTES {
                return Err(Error::TooLarge("A message is at most 5 MB.".into()));
            }
            let is_new = edxl::take(server, &acting.caller, &bytes)?["status"] == "accepted";
            Ok(Done::said(if is_new {
                "The message is archived."
            } else {
                "That message was already here."
            }))
        })
        .await
}

#[derive(Deserialize)]
pub(super) struct Which {
    /// Given, those that no longer hold come too.
    past: Option<String>,
}

pub(super) async fn areas(
    State(app): State<App>,
    caller: Caller,
    Query(Which { past }): Query<Which>,
) -> Result<Json<Value>> {
    caller.actor.may(Action::UseEoc)?;
    let most = if past.is_some() { SHOWN } else { MAPPED };
    let messages = app.read(move |db| edxl::latest(db, caller.incident.key, most)).await?;
    let shown = messages.iter().filter(|(.., standing)| {
        *standing == Standing::InForce || (past.is_some() && *standing != Standing::Test)
    });
    let features = shown.flat_map(|(number, message, standing)| {
        let properties = json!({"label": format!("{} ({standing})", message.headline), "page": format!("exchange/edxl#message-{number}"), "past": *standing != Standing::InForce});
        message.area.iter().map(move |shape| json!({"type": "Feature", "geometry": shape, "properties": properties}))
    });
    Ok(Json(json!({"type": "FeatureCollection", "features": Vec::from_iter(features)})))
}

/// Adds a rule, or with `remove` takes that same rule away.
pub(super) async fn change_rules(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let rule = Rule {
                role: fields.required("role", "Role", typed::label)?,
                interest: notices::interest(db, acting.key(), &fields)?,
            };
            edxl::set_rule(db, acting.key(), rule, fields.text("remove").is_empty(), acting.who())?;
            Ok(Done::said(SAVED))
        })
        .await
}

pub(super) async fn change_lists(acting: Acting, mut fields: Fields) -> Result<Done> {
    // CAP keeps these characters out of a sender's name, and lists references with them.
    let sender = |text: &str| {
        let is_plain = text.contains('@')
            && !text.contains([',', '<', '&'])
            && !text.contains(char::is_whitespace);
        typed::label(text)
            .ok()
            .filter(|_| is_plain)
            .ok_or("give name@domain, with no space, comma, < or &")
    };
    acting
        .write(move |db, acting| {
            let saved = saved_lists(&Routing::of(&db.settings(acting.key())?));
            fields.check_against(&saved, || Ok(None))?;
            let lists = Routing {
                sender: fields.required("sender", "Sender", sender)?,
                sender_role: fields.required("sender_role", "Sender's role", typed::label)?,
                role_list: fields.required("role_list", "URN of the roles", typed::label)?,
                keyword_list: fields.required(
                    "keyword_list",
                    "URN of the keywords",
                    typed::label,
                )?,
                roles: fields.required("roles", "Roles", read_roles)?,
                terms: fields
                    .prefixed("term-")
                    .into_iter()
                    .filter(|(_, term)| !term.is_empty())
                    .collect(),
                rules: Vec::new(),
            };
            edxl::set_lists(db, acting.key(), lists, acting.who())?;
            Ok(Done::said(SAVED).go(acting.page("exchange/edxl")))
        })
        .await
}

fn read_roles(text: &str) -> Result<Vec<String>, String> {
    let mut roles: Vec<String> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let role = typed::label(line)?;
        if slug(&role).is_empty() || roles.iter().any(|other| slug(other) == slug(&role)) {
            return Err(format!(
                "{role} needs letters or digits of its own, for its feed's address"
            ));
        }
        roles.push(role);
    }
    Ok(roles)
}
