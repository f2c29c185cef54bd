//! One port for HTTPS and plain HTTP, told apart by a connection's first byte.

use std::{io, net::SocketAddr, sync::Arc, time::Duration};

use axum::serve::Listener;
use rustls::ServerConfig;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    sync::mpsc,
};
use tokio_rustls::{TlsAcceptor, server::TlsStream};

const HANDSHAKE: u8 = 0x16;
/// Long enough for one bar of signal.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Connections<Io> {
    address: SocketAddr,
    ready: mpsc::Receiver<(Io, SocketAddr)>,
}

impl<Io: AsyncRead + AsyncWrite + Unpin + Send + 'static> Listener for Connections<Io> {
    type Io = Io;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Io, SocketAddr) {
        match self.ready.recv().await {
            Some(connection) => connection,
            None => std::future::pending().await,
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        Ok(self.address)
    }
}

/// Each handshake has a task of its own, so that a slow phone holds up nobody.
pub(crate) fn split(
    mut listener: TcpListener,
    config: Arc<ServerConfig>,
) -> io::Result<(Connections<TlsStream<TcpStream>>, Connections<TcpStream>)> {
    let (address, acceptor) = (listener.local_addr()?, TlsAcceptor::from(config));
    let ((to_secure, secure), (to_plain, plain)) = (mpsc::channel(64), mpsc::channel(64));
    tokio::spawn(async move {
        loop {
            let (stream, peer) = Listener::accept(&mut listener).await;
            let (acceptor, to_secure, to_plain) =
                (acceptor.clone(), to_secure.clone(), to_plain.clone());
            // A connection that fails here has asked for nothing yet, and its client will try again.
            tokio::spawn(tokio::time::timeout(PATIENCE, async move {
                let mut first = [0];
                stream.set_nodelay(true).ok()?;
                stream.peek(&mut first).await.ok()?;
                match first {
                    [HANDSHAKE] => {
                        to_secure.send((acceptor.accept(stream).await.ok()?, peer)).await.ok()
                    }
                    _ => to_plain.send((stream, peer)).await.ok(),
                }
            }));
        }
    });
    Ok((Connections { address, ready: secure }, Connections { address, ready: plain }))
}
