//! Carries one request to the server, and its reply back.

use std::{sync::Mutex, time::Duration};

use reqwest::Client;
use sizeup_shared::wire::MARK_HEADER;

use super::backoff::retry_after;
use crate::device::incidents::Access;

/// Deliberately not `Debug`: it holds a token.
#[derive(Clone)]
#[non_exhaustive]
pub struct HttpRequest {
    pub method: &'static str,
    pub url: String,
    pub headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
    /// The start of the SHA-256 of a certificate authority that may vouch for the server.
    pub(super) trust: Option<String>,
}

#[derive(Debug, Clone)]
pub struct HttpReply {
    pub status: u16,
    pub body: Vec<u8>,
}

/// No reply came. The server may or may not have acted.
#[derive(Debug, Clone, Copy)]
pub struct Unreachable;

impl Access {
    pub(super) fn request(&self, method: &'static str, route: &str, body: Vec<u8>) -> HttpRequest {
        let mut headers = vec![("authorization", format!("Bearer {}", self.token))];
        headers.extend(self.mark.clone().map(|mark| (MARK_HEADER, mark)));
        let (url, trust) = (format!("{}/{route}", self.base), self.link.trust.clone());
        HttpRequest { method, url, headers, body, trust }
    }
}

impl HttpRequest {
    pub(super) fn with(mut self, header: &'static str, value: &str) -> Self {
        self.headers.push((header, value.to_owned()));
        self
    }
}

/// Keeps a client for each authority that a join link has named.
#[derive(Default)]
pub struct Http(Mutex<Vec<(Option<String>, Client)>>);

const PATIENCE: Duration = Duration::from_secs(45);
/// One bar of 2G.
const SLOWEST_BYTES_PER_SECOND: usize = 2_000;

impl Http {
    fn client(&self, trust: Option<String>) -> Option<Client> {
        let mut clients = self.0.lock().ok()?;
        if let Some((_, client)) = clients.iter().find(|(named, _)| *named == trust) {
            return Some(client.clone());
        }
        // A browser decides by itself whom to trust.
        let builder = Client::builder();
        #[cfg(feature = "native")]
        let builder = builder.tls_backend_preconfigured(
            crate::tls::config(
                rustls::crypto::aws_lc_rs::default_provider().into(),
                trust.as_deref(),
            )
            .ok()?,
        );
        let client = builder.build().ok()?;
        clients.push((trust, client.clone()));
        Some(client)
    }

    pub async fn send(&self, request: HttpRequest) -> Result<HttpReply, Unreachable> {
        self.exchange(request).await.map(|(reply, _)| reply)
    }

    /// The reply, and how long it asks the phone to stay away.
    pub(in crate::device) async fn exchange(
        &self,
        request: HttpRequest,
    ) -> Result<(HttpReply, Option<Duration>), Unreachable> {
        let HttpRequest { method, url, headers, body, trust } = request;
        let sending = Duration::from_secs((body.len() / SLOWEST_BYTES_PER_SECOND) as u64);
        let method = method.parse().map_err(|_| Unreachable)?;
        let mut request =
            self.client(trust).ok_or(Unreachable)?.request(method, url).timeout(PATIENCE + sending);
        for (name, value) in headers {
            request = request.header(name, value);
        }
        if !body.is_empty() {
            request = request.body(body);
        }
        let response = request.send().await.map_err(|_| Unreachable)?;
        let status = response.status().as_u16();
        let header = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
        let wait = header("retry-after").filter(|_| matches!(status, 429 | 503));
        let wait = wait.and_then(|wait| retry_after(wait, header("date")));
        Ok((
            HttpReply { status, body: response.bytes().await.map_err(|_| Unreachable)?.into() },
            wait,
        ))
    }
}
