//! Listening for connections, in plain HTTP or TLS, until a signal to stop.

use std::{
    io::ErrorKind,
    net::{SocketAddr, TcpListener},
    sync::Arc,
    time::Duration,
};

use axum::{
    Router,
    serve::{Listener, ListenerExt},
};
use rustls::ServerConfig;

use super::{read_limit::ReadLimit, tls};
use crate::model::error::{Error, Result};

/// How long requests in progress get to finish after a signal to stop.
const GRACE: Duration = Duration::from_secs(5);

pub(crate) fn bind(listen: &str) -> Result<(TcpListener, SocketAddr)> {
    let bound = TcpListener::bind(listen).and_then(|listener| {
        listener.set_nonblocking(true)?;
        #[cfg(unix)]
        make_room(&listener);
        listener.local_addr().map(|address| (listener, address))
    });
    bound.map_err(|cause| {
        Error::Setup(match cause.kind() {
            ErrorKind::AddrInUse => format!(
                "cannot listen on {listen}: the port is already in use. \
                 Stop the other program, or choose another port with --listen."
            ),
            _ => format!("cannot listen on {listen}: {cause}. --listen takes ADDR:PORT."),
        })
    })
}

/// Thousands of phones may connect in one second. The system's own limits still hold.
#[cfg(unix)]
fn make_room(listener: &TcpListener) {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let files = getrlimit(Resource::Nofile);
    let _ =
        setrlimit(Resource::Nofile, Rlimit { current: files.maximum.or(files.current), ..files });
    let _ = rustix::net::listen(listener, 4_096);
}

pub(crate) async fn listen(
    listener: TcpListener,
    router: Router,
    secured: Option<Secured>,
) -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let Some(Secured { config, welcome }) = secured else {
        // Only speed depends on it.
        return serve(listener.tap_io(|connection| _ = connection.set_nodelay(true)), router).await;
    };
    let (secure, plain) = tls::split(listener, config)?;
    tokio::spawn(axum::serve(plain, welcome).into_future());
    serve(secure, router).await
}

async fn serve(listener: impl Listener<Addr = SocketAddr>, router: Router) -> std::io::Result<()> {
    // axum knows the client's address for any listener once it is wrapped so.
    let listener = ReadLimit(listener).tap_io(|_| ());
    let serving = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>())
        .with_graceful_shutdown(stop_signal());
    tokio::select! {
        served = serving.into_future() => served,
        () = async { stop_signal().await; tokio::time::sleep(GRACE).await } => Ok(()),
    }
}

async fn stop_signal() {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        if let Ok(mut terminate) = signal(SignalKind::terminate()) {
            return tokio::select! { _ = terminate.recv() => (), _ = tokio::signal::ctrl_c() => () };
        }
    }
    if tokio::signal::ctrl_c().await.is_err() {
        std::future::pending().await
    }
}

pub(crate) struct Secured {
    pub(crate) config: Arc<ServerConfig>,
    /// For plain HTTP on the same port.
    pub(crate) welcome: Router,
}
