//! `sizeup serve`

use std::{
    io::ErrorKind,
    net::{IpAddr, SocketAddr, TcpListener},
    sync::Arc,
    time::Duration,
};

use ipnet::IpNet;

use super::{base_url, print};
use crate::{
    counties::counties,
    error::{Error, Result},
    http,
    server::Server,
};

/// How long requests in progress get to finish after a signal to stop.
const GRACE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(super) struct Options {
    /// Where to listen, in plain HTTP; port 0 picks a free one
    #[arg(long, env = "SIZEUP_LISTEN", value_name = "ADDR:PORT", default_value = "127.0.0.1:8080")]
    listen: String,

    /// The address at which people reach this server, if a proxy stands before it
    #[arg(long, env = "SIZEUP_URL", value_parser = base_url)]
    url: Option<String>,

    /// A proxy, or a network of them, whose X-Forwarded-For names the client for rate limits
    #[arg(long, env = "SIZEUP_TRUSTED_PROXY", value_name = "ADDR[/BITS]", value_delimiter = ',', value_parser = network)]
    trusted_proxy: Vec<IpNet>,
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    let network = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    network.map_err(|_| "give an address or a network, as in 127.0.0.1 or 10.0.0.0/8")
}

pub(super) fn announce(_: &Server, base: &str) -> Result<()> {
    print(format_args!("Phone app: {base}/app/\nEOC:       {base}/eoc/"))
}

/// `prepare` runs once the port is won, with the server's public address.
pub(super) fn run(
    server: Server,
    options: &Options,
    prepare: fn(&Server, &str) -> Result<()>,
) -> Result<()> {
    let (listener, address) = bind(&options.listen)?;
    let base = options.url.clone().unwrap_or_else(|| format!("http://{address}"));
    server.check_photo_store()?;
    // Read the outlines now, so that the first report does not wait for them.
    counties();
    prepare(&server, &base)?;
    print(format_args!("Listening on http://{address}"))?;

    // This handle outlives the runtime, so the stores are not closed from inside it.
    let server = Arc::new(server);
    let front =
        http::Front { https: base.starts_with("https:"), proxies: options.trusted_proxy.clone() };
    let router = http::router(server.clone(), front);
    let runtime = tokio::runtime::Runtime::new().map_err(Error::internal)?;
    runtime.block_on(serve(listener, router)).map_err(Error::internal)
}

fn bind(listen: &str) -> Result<(TcpListener, SocketAddr)> {
    let bound = TcpListener::bind(listen).and_then(|listener| {
        listener.set_nonblocking(true)?;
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

async fn serve(listener: TcpListener, router: axum::Router) -> std::io::Result<()> {
    use axum::serve::ListenerExt;
    let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|connection| {
        // Only speed depends on it.
        let _ = connection.set_nodelay(true);
    });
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
