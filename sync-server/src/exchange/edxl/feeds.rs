//! What is read: each role's envelopes, all hospitals, and all evacuation orders.

use jiff::Timestamp;

use super::{
    DECLARATION, cap,
    envelope::{EVACUATION, HOSPITALS, Office, Version},
    have, leaf, nest, time,
};
use crate::{
    exchange::{feeds::Reader, notices::news},
    formats::{typed::slug, xml::escape},
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        notices::{Body, Cursor, News},
        query::ReviewFilter,
    },
    store::Db,
};

/// Pages of news that one request looks through for something to give.
const MOST_PAGES: usize = 20;

fn atom(office: &Office<'_>, name: &str, links: String, entries: String) -> String {
    let info = &office.incident.info;
    let head = [
        leaf("id", format!("urn:sizeup:{}:edxl:{}", info.slug, slug(name))),
        leaf(
            "title",
            format!("{}{}: {name}", if info.exercise { "EXERCISE - " } else { "" }, info.name),
        ),
        leaf("updated", time(Timestamp::now())),
        nest("author", leaf("name", &office.routing.sender)),
    ];
    format!(
        "{DECLARATION}<feed xmlns=\"http://www.w3.org/2005/Atom\">{}{links}\n{entries}</feed>\n",
        head.concat()
    )
}

fn entry(news: &News, version: &Version, xml: &str) -> String {
    let head = leaf("id", format!("urn:sizeup:{}", version.id))
        + &leaf("title", &news.title)
        + &leaf("updated", time(version.at));
    format!("<entry>{head}<content type=\"application/xml\">{xml}</content></entry>\n")
}

/// Atom, oldest first. `address` gives that of the feed from a cursor on.
pub(crate) fn of_role(
    db: &mut Db,
    caller: &Caller,
    role: &str,
    after: Cursor,
    address: impl Fn(Cursor) -> String,
) -> Result<String> {
    caller.actor.may(Action::ReadFeeds)?;
    let (office, end) = (Office::open(db, &caller.incident)?, db.news_cursor()?);
    let role = office.routing.roles.iter().find(|own| slug(own) == role).ok_or_else(|| {
        let known = Vec::from_iter(office.routing.roles.iter().map(|role| slug(role)));
        Error::NotFound(format!("The roles with a feed are: {}.", known.join(", ")))
    })?;
    if after.is_ahead_of(end) {
        return Err(Error::Restored);
    }
    let (mut cursor, mut entries) = (after, String::new());
    for _ in 0..MOST_PAGES {
        let (page, next) = news::since(db, caller.incident.key, cursor)?;
        for news in page.iter().filter(|news| caller.actor.official_use || !news.official_use) {
            let (version, earlier) = office.versions(db, news)?;
            let told = Vec::from_iter(earlier.iter().filter_map(|old| old.status));
            let recipients = office.routing.recipients(news, &told);
            if recipients.contains(&role.as_str()) {
                entries += &entry(
                    news,
                    &version,
                    &office.envelope(db, news, &version, &earlier, &recipients)?,
                );
            }
        }
        cursor = next;
        if cursor == end || !entries.is_empty() {
            break;
        }
    }
    let link =
        |relation| format!(r#"<link rel="{relation}" href="{}"/>"#, escape(&address(cursor)));
    Ok(atom(&office, role, link(if cursor == end { "urn:sizeup:poll" } else { "next" }), entries))
}

/// Whoever asks, private answers stay out, since these files are made to be passed on.
fn standing(db: &mut Db, caller: &Caller, collection: &str) -> Result<Vec<News>> {
    let mut all = Vec::new();
    Reader::open(db, caller.clone(), collection, ReviewFilter::Verified)?.each(
        db,
        |mut item| {
            item.own.truncate(1);
            all.extend(News::of_item(item));
            Ok(true)
        },
    )?;
    Ok(all)
}

/// `None` if there are none, which HAVE cannot say.
pub(crate) fn hospitals(db: &mut Db, caller: &Caller) -> Result<Option<String>> {
    let all = standing(db, caller, HOSPITALS)?;
    let each = all.iter().filter_map(|news| {
        if let Body::Feature(report, feature) = &news.body {
            Some(have::hospital(report, feature))
        } else {
            None
        }
    });
    Ok((!all.is_empty())
        .then(|| format!("{DECLARATION}{}\n", have::document(&String::from_iter(each)))))
}

pub(crate) fn evacuations(db: &mut Db, caller: &Caller) -> Result<String> {
    let (office, mut entries) = (Office::open(db, &caller.incident)?, String::new());
    for news in standing(db, caller, EVACUATION)? {
        if let Body::Feature(_, feature) = &news.body {
            let (version, earlier) = office.versions(db, &news)?;
            entries += &entry(
                &news,
                &version,
                &cap::alert(&office.routing.sender, &version, &earlier, feature),
            );
        }
    }
    Ok(atom(&office, "Evacuation orders", String::new(), entries))
}
