//! The link between each phone and the server, one stage of one request at a time.

use sizeup_mobile::device::sync::{HttpReply, HttpRequest, Round, Unreachable};

use super::world::World;
use crate::store::faults::Fault;

pub(super) enum Exchange {
    Idle,
    Ready(Round),
    Outbound(Round, HttpRequest),
    Inbound(Round, Result<HttpReply, Unreachable>),
}

fn page(status: u16) -> Result<HttpReply, Unreachable> {
    Ok(HttpReply { status, body: b"<html>Please sign in</html>".to_vec() })
}

impl World {
    /// Between any two stages the phone may save, crash or be restored, and others may sync.
    pub(super) fn advance(&mut self, number: usize) {
        let phone = &mut self.phones[number];
        self.phones[number].exchange = match std::mem::replace(&mut phone.exchange, Exchange::Idle)
        {
            Exchange::Idle => Exchange::Ready(Round::new(phone.incident)),
            Exchange::Ready(mut round) => match phone.device.next_request(&mut round) {
                Ok(Some(request)) => Exchange::Outbound(round, request),
                Ok(None) | Err(_) => Exchange::Idle,
            },
            Exchange::Outbound(round, request) => Exchange::Inbound(round, self.carry(request)),
            Exchange::Inbound(mut round, reply) => match phone.device.take_reply(&mut round, reply)
            {
                Ok(()) => Exchange::Ready(round),
                Err(_) => Exchange::Idle,
            },
        };
    }

    fn carry(&mut self, request: HttpRequest) -> Result<HttpReply, Unreachable> {
        if self.rng.u32(..100) >= self.link_faults_percent {
            return Ok(self.deliver(&request));
        }
        let (event, reply) = match self.rng.u8(..10) {
            0 => ("request lost", Err(Unreachable)),
            1 => ("reply lost", Ok(self.deliver(&request)).and(Err(Unreachable))),
            2 => ("request repeated", Ok(self.deliver(&request))),
            3 => ("request delayed", Err(Unreachable)),
            4 => ("portal or proxy answered", page(self.rng.choice([200, 302, 502]).unwrap())),
            5 => ("proxy said too large", page(413)),
            6 => {
                let mut reply = self.deliver(&request);
                reply.body.truncate(reply.body.len() / 2);
                ("reply cut short", Ok(reply))
            }
            7 => {
                let steps = self.rng.i32(0..30);
                ("server's disk filled", Ok(self.deliver_under(Fault::DiskFull, steps, &request)))
            }
            8 => {
                let steps = self.rng.i32(0..30);
                self.deliver_under(Fault::Crash, steps, &request);
                ("server crashed", Err(Unreachable))
            }
            _ => {
                // A request commits twice if it also notes the phone's call, or ends an upload.
                let commits = if self.rng.u8(..4) == 0 { 1 } else { 0 };
                ("server's disk faltered", Ok(self.deliver_under(Fault::Commit, commits, &request)))
            }
        };
        if matches!(event, "request repeated" | "request delayed") {
            self.stragglers.push(request);
        }
        self.count(event);
        reply
    }

    /// Delivers a request to a server whose stores fail after this many steps.
    fn deliver_under(&mut self, fault: Fault, steps: i32, request: &HttpRequest) -> HttpReply {
        self.host.fuse.set(Some((fault, steps)));
        let reply = self.deliver(request);
        if fault == Fault::Commit && self.host.fuse.has_blown() {
            self.count(match request.method {
                "POST" => "commit of a batch failed",
                "PATCH" => "commit of a photo failed",
                _ => "commit of a call failed",
            });
        }
        self.host.fuse.set(None);
        reply
    }

    pub(super) fn deliver(&mut self, request: &HttpRequest) -> HttpReply {
        let reply = self.host.handle(request);
        let is_piece = request.method == "PATCH" && !request.body.is_empty();
        self.count(match reply.status {
            200 if is_piece && String::from_utf8_lossy(&reply.body).contains("false") => {
                "piece kept"
            }
            200 => "200",
            400 if is_piece => "400 photo",
            401 => "401 token",
            403 => "403 closed or bad link",
            409 => "409 restored",
            503 => "503 storage",
            507 => "507 full",
            other => panic!(
                "{} {}: {other} {}",
                request.method,
                request.url,
                String::from_utf8_lossy(&reply.body)
            ),
        });
        reply
    }
}
