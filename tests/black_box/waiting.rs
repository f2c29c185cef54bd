//! A phone stays away for as long as a busy server asks.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::{
        Arc,
        atomic::{AtomicI64, AtomicU32, Ordering::SeqCst},
    },
    thread,
};

use jiff::{SignedDuration, Timestamp, tz::Offset};
use rusqlite::Connection;
use sizeup_mobile::device::{Device, Environment, sync::Trouble};
use sizeup_shared::Moment;
use uuid::Uuid;

use crate::harness::{Phone, Server};

/// A clock that is this many seconds past noon.
struct Clock(Arc<AtomicI64>);

impl Environment for Clock {
    fn now(&self) -> Moment {
        let noon: Timestamp = "2026-03-08T12:00:00Z".parse().unwrap();
        Moment::new(noon + SignedDuration::from_secs(self.0.load(SeqCst)), Offset::UTC)
    }

    fn new_id(&self) -> Uuid {
        Uuid::now_v7()
    }
}

#[test]
fn no_request_is_made_until_the_time_that_retry_after_names() {
    for headers in [
        "429 Too Many Requests\r\nretry-after: 600",
        "503 Unavailable\r\ndate: Mon, 01 Jan 2024 00:00:00 GMT\r\nretry-after: Mon, 01 Jan 2024 00:10:00 GMT",
    ] {
        let mut server = Server::running();
        let (seconds, requests) = (Arc::new(AtomicI64::new(0)), Arc::new(AtomicU32::new(0)));
        let mut phone = Phone::of(&server).restart_with(|file| {
            Device::open(Connection::open(file).unwrap(), Clock(seconds.clone())).unwrap()
        });
        server.kill();
        let (proxy, counted) = (
            TcpListener::bind(server.url().trim_start_matches("http://")).unwrap(),
            requests.clone(),
        );
        thread::spawn(move || {
            for mut stream in proxy.incoming().flatten().take(2) {
                BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
                counted.fetch_add(1, SeqCst);
                write!(
                    stream,
                    "HTTP/1.1 {headers}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n"
                )
                .unwrap();
            }
        });

        phone.sync().unwrap_err();
        let wait = phone.device.wait_left(phone.incident).unwrap().as_secs();
        assert!((600..=900).contains(&wait), "{wait}");
        assert!(phone.home().trouble.unwrap().contains("asked this phone to wait until 12:1"));
        seconds.store(599, SeqCst);
        assert!(matches!(phone.sync(), Err(Trouble::ToldToWait(_))));
        assert_eq!(requests.load(SeqCst), 1);
        seconds.store(901, SeqCst);
        assert!(matches!(phone.sync(), Err(Trouble::Gateway(_))));
        assert_eq!(requests.load(SeqCst), 2);
    }
}
