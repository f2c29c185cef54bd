//! Requests to servers that are slow, redirect, and fail now and then.

use std::{
    fs::File,
    io::{Read, Seek, Write},
    thread,
    time::Duration,
};

use ipnet::IpNet;
use reqwest::{
    StatusCode, Url,
    blocking::{Client, Response},
    header::{LOCATION, USER_AGENT},
};
use serde_json::Value;

use crate::{exchange::targets, model::limits};

/// How long a server may say nothing. The national ones can think for minutes before they answer.
const PATIENCE: Duration = Duration::from_secs(300);
const PAUSES: [Duration; 3] =
    [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(3)];
const MOST_REDIRECTS: usize = 5;
const MOST_FILE_BYTES: u64 = 8 << 30;

/// Why a request failed.
pub(super) enum Failure {
    /// Asking again may help.
    Passing(String),
    Lasting(String),
}

impl From<std::io::Error> for Failure {
    fn from(why: std::io::Error) -> Self {
        Self::Lasting(format!("it cannot be written to disk ({why})"))
    }
}

pub(super) struct Http<'a> {
    /// The private networks that may be reached. With no list, all may.
    allowed: Option<&'a [IpNet]>,
    /// The last one used, after its origin.
    client: Option<(String, Client)>,
}

impl<'a> Http<'a> {
    pub(super) fn new(allowed: Option<&'a [IpNet]>) -> Self {
        Self { allowed, client: None }
    }

    /// ArcGIS sends its errors with the status 200.
    pub(super) fn arcgis(&mut self, address: &Url) -> Result<Value, String> {
        with_retries(|| {
            let mut bytes = Vec::new();
            let reply = self.get(address)?;
            reply.take(limits::UPLOAD_BYTES as u64).read_to_end(&mut bytes).map_err(cut_off)?;
            let document: Value = serde_json::from_slice(&bytes)
                .map_err(|why| Failure::Passing(format!("its answer is not JSON ({why})")))?;
            let Some(error) = document.get("error").filter(|own| own.is_object()) else {
                return Ok(document);
            };
            let details = error["details"].as_array().into_iter().flatten();
            let said = [&error["message"]].into_iter().chain(details).filter_map(Value::as_str);
            let mut said = Vec::from_iter(said.filter(|text| !text.is_empty()));
            said.dedup();
            let why = format!("it answered “{:.300}”", said.join(" "));
            Err(match error["code"].as_u64() {
                Some(498 | 499) => Failure::Lasting(format!("{why}; add ?token= to its address")),
                Some(401 | 403 | 404) => Failure::Lasting(why),
                // A busy server also gives 400 for a query that it has timed out.
                _ => Failure::Passing(why),
            })
        })
    }

    /// Replaces what `file` holds. `progress` is told how many lines and bytes have come.
    pub(super) fn save(
        &mut self,
        address: &Url,
        file: &mut File,
        progress: &mut dyn FnMut(u64, u64) -> bool,
    ) -> Result<(), String> {
        let mut piece = vec![0; 64 * 1024];
        with_retries(|| {
            file.set_len(0)?;
            file.rewind()?;
            let mut reply = self.get(address)?;
            let (mut lines, mut bytes) = (0, 0);
            loop {
                let length = reply.read(&mut piece).map_err(cut_off)?;
                if length == 0 {
                    return Ok(());
                }
                file.write_all(&piece[..length])?;
                lines += memchr::memchr_iter(b'\n', &piece[..length]).count() as u64;
                bytes += length as u64;
                if bytes > MOST_FILE_BYTES {
                    return Err(Failure::Lasting("it is over 8 GB".to_owned()));
                }
                if !progress(lines, bytes) {
                    return Err(Failure::Lasting(STOPPED.to_owned()));
                }
            }
        })
    }

    /// Each address on the way is checked as the first is.
    fn get(&mut self, address: &Url) -> Result<Response, Failure> {
        let mut address = address.clone();
        for _ in 0..=MOST_REDIRECTS {
            let request = self.client(&address)?.get(address.clone());
            let reply =
                request.header(USER_AGENT, concat!("Sizeup/", env!("CARGO_PKG_VERSION"))).send();
            let reply = reply.map_err(|why| Failure::Passing(targets::unreachable(why)))?;
            let status = reply.status();
            if status.is_success() {
                return Ok(reply);
            }
            let why = format!("it answered {status}");
            if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS {
                return Err(Failure::Passing(why));
            }
            let next = reply.headers().get(LOCATION).filter(|_| status.is_redirection());
            let next = next.and_then(|next| address.join(next.to_str().ok()?).ok());
            address = next.ok_or(Failure::Lasting(why))?;
        }
        Err(Failure::Lasting("it redirects without end".to_owned()))
    }

    fn client(&mut self, address: &Url) -> Result<Client, Failure> {
        if !matches!(address.scheme(), "http" | "https") {
            return Err(Failure::Lasting("an address starts with https:// or http://".to_owned()));
        }
        let origin = address.origin().ascii_serialization();
        if let Some((_, client)) = self.client.as_ref().filter(|(own, _)| *own == origin) {
            return Ok(client.clone());
        }
        let client = targets::client(address, self.allowed, None, PATIENCE);
        let client = client.map_err(Failure::Lasting)?;
        self.client = Some((origin, client.clone()));
        Ok(client)
    }
}

/// The error of a download whose `progress` has returned false.
pub(super) const STOPPED: &str = "it was stopped";

fn cut_off(_: std::io::Error) -> Failure {
    Failure::Passing("its answer was cut off".to_owned())
}

fn with_retries<T>(mut attempt: impl FnMut() -> Result<T, Failure>) -> Result<T, String> {
    let mut pauses = PAUSES.into_iter();
    loop {
        match attempt() {
            Ok(done) => return Ok(done),
            Err(Failure::Passing(why)) => thread::sleep(pauses.next().ok_or(why)?),
            Err(Failure::Lasting(why)) => return Err(why),
        }
    }
}
