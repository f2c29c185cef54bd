//! The least HTTP that will do. The clients share the server's cores, so what they cost counts against it.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use crate::harness::Server;

pub(crate) const CLIENTS: usize = 8;

pub(crate) struct Client {
    stream: BufReader<TcpStream>,
    token: String,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) retry_after: Option<u64>,
    pub(crate) body: String,
}

impl Client {
    pub(crate) fn new(port: u16, token: &str) -> Self {
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_nodelay(true).unwrap();
        Self { stream: BufReader::new(stream), token: token.to_owned() }
    }

    pub(crate) fn send(&mut self, method: &str, path: &str, body: &[u8]) -> Reply {
        let (path, length) = (path.replacen('~', "/api/v1/incidents/flood", 1), body.len());
        let head = format!(
            "{method} {path} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer {}\r\ncontent-length: {length}\r\n\r\n",
            self.token
        );
        self.stream.get_mut().write_all(&[head.as_bytes(), body].concat()).unwrap();
        let lines = Vec::from_iter(
            (&mut self.stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()),
        );
        let number =
            |name: &str| lines.iter().find_map(|line| line.strip_prefix(name)?.parse::<u64>().ok());
        let mut body = String::new();
        (&mut self.stream)
            .take(number("content-length: ").unwrap())
            .read_to_string(&mut body)
            .unwrap();
        Reply {
            status: lines[0][9..12].parse().unwrap(),
            retry_after: number("retry-after: "),
            body,
        }
    }

    pub(crate) fn get(&mut self, path: &str) -> String {
        let reply = self.send("GET", path, b"");
        assert_eq!(reply.status, 200, "{path}: {}", reply.body);
        reply.body
    }
}

/// Sends them all from several clients at once, and gives how many revisions were accepted.
pub(crate) fn send_batches(server: &Server, token: &str, batches: &[Vec<u8>]) -> usize {
    let (next, accepted) = (AtomicUsize::new(0), AtomicUsize::new(0));
    thread::scope(|scope| {
        for _ in 0..CLIENTS {
            scope.spawn(|| {
                let mut client = Client::new(server.port, token);
                while let Some(batch) = batches.get(next.fetch_add(1, Ordering::Relaxed)) {
                    accepted.fetch_add(
                        client.send("POST", "~/sync", batch).body.matches(r#""accepted""#).count(),
                        Ordering::Relaxed,
                    );
                }
            });
        }
    });
    accepted.into_inner()
}
