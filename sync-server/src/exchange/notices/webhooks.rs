//! Posts notices in order, at least once each, signed as Standard Webhooks describes.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use jiff::{SignedDuration, Timestamp};
use reqwest::{Url, blocking::Client};
use sha2::{Digest, Sha256};

use crate::{
    exchange::targets,
    formats::typed,
    model::{
        error::{Error, Result},
        ids::NoticeId,
        notices::{Subscription, Webhook},
    },
    operations::server::Server,
    store::Db,
};

const PATIENCE: Duration = Duration::from_secs(15);
/// How long a server has one webhook to itself. If it dies, another goes on after this.
const TURN: SignedDuration = SignedDuration::from_secs(30);
const LONGEST_PAUSE_SECONDS: i64 = 600;
const PAGE: i64 = 50;
const SECRET_PREFIX: &str = "whsec_";

/// Gives each webhook that is due one turn. True if any took a notice.
pub(crate) fn deliver(server: &Server) -> Result<bool> {
    let mut moved = false;
    for mut subscription in server.store.read(Db::subscriptions)? {
        let now = Timestamp::now();
        let Some(webhook) = subscription.terms.webhook.clone() else { continue };
        if subscription.waiting == 0
            || subscription.due_at > now
            || !server.store.write(|db| db.claim_webhook(&subscription, now + TURN))?
        {
            continue;
        }
        let notices = server.store.read(|db| db.untold(&subscription, PAGE))?;
        subscription.trouble = post_all(server, &webhook, &mut subscription, notices).err();
        let is_failing = subscription.trouble.is_some();
        let pause = if is_failing {
            LONGEST_PAUSE_SECONDS.min(1 << subscription.failures.min(20))
        } else {
            0
        };
        subscription.failures += i64::from(is_failing);
        subscription.due_at = Timestamp::now() + SignedDuration::from_secs(pause);
        server.store.write(|db| db.save_delivery(&subscription))?;
        moved |= !is_failing;
    }
    Ok(moved)
}

fn post_all(
    server: &Server,
    webhook: &Webhook,
    subscription: &mut Subscription,
    notices: Vec<(NoticeId, String)>,
) -> Result<(), String> {
    let client = targets::client(
        &typed::web_address(&webhook.url)?,
        Some(&server.allowed_targets),
        None,
        PATIENCE,
    )?;
    let last_start = Timestamp::now() + TURN - PATIENCE;
    for (number, body) in notices.into_iter().take_while(|_| Timestamp::now() < last_start) {
        if server.store.read(|db| db.has_ended(subscription.id)).map_err(|why| why.to_string())? {
            break;
        }
        webhook.post(&client, number, body)?;
        (subscription.told, subscription.failures) = (number, 0);
    }
    Ok(())
}

impl Webhook {
    pub(super) fn new(url: &Url) -> Result<Self> {
        let mut key = [0; 24];
        getrandom::fill(&mut key).map_err(Error::internal)?;
        Ok(Self {
            url: url.to_string(),
            secret: format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(key)),
        })
    }

    fn post(&self, client: &Client, number: NoticeId, body: String) -> Result<(), String> {
        // A restored server gives numbers out again, so the content is part of the id.
        let id = format!("msg_{number}_{}", hex::encode(&Sha256::digest(&body)[..8]));
        let time = Timestamp::now().as_second();
        let key = BASE64_STANDARD
            .decode(self.secret.trim_start_matches(SECRET_PREFIX))
            .unwrap_or_default();
        let mac = Hmac::<Sha256>::new_from_slice(&key).map_err(|why| why.to_string())?;
        let signature = mac.chain_update(format!("{id}.{time}.{body}")).finalize().into_bytes();
        let request = client
            .post(&self.url)
            .header("content-type", "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", time)
            .header("webhook-signature", format!("v1,{}", BASE64_STANDARD.encode(signature)));
        let status = request.body(body).send().map_err(targets::unreachable)?.status();
        if status.is_success() { Ok(()) } else { Err(format!("it answered {status}")) }
    }
}
