//! `sizeup serve`

use std::{
    io::ErrorKind,
    net::{IpAddr, SocketAddr, TcpListener},
    sync::{Arc, Weak},
    time::Duration,
};

use axum::{
    Router,
    serve::{Listener, ListenerExt},
};
use ipnet::IpNet;
use reqwest::Url;
use sizeup_shared::{Slug, wire::Tiles};

use super::{
    demo, print,
    reach::{Reach, Secured},
};
use crate::{
    exchange::{background, exercise, import::fetch},
    model::{
        access::secret::Secret,
        counties,
        error::{Error, Result},
        limits,
    },
    operations::{access::accounts, incidents, server::Server},
    web as http,
    web::tls as https,
};

/// How long requests in progress get to finish after a signal to stop.
const GRACE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(super) struct Options {
    /// Raster tiles for phones' maps while they are online, as in https://tiles.example.org/{z}/{x}/{y}.png
    #[arg(long, env = "SIZEUP_TILES", value_name = "URL", value_parser = tile_address)]
    tiles: Option<String>,

    /// The credit that those tiles' licence asks for
    #[arg(long, env = "SIZEUP_TILES_CREDIT", value_name = "TEXT", default_value = "")]
    tiles_credit: String,

    /// A USGS event or feed to import into an incident every five minutes
    #[arg(long, env = "SIZEUP_USGS", value_name = "SLUG=URL", value_parser = usgs_source)]
    usgs: Vec<(Slug, Url)>,

    #[command(flatten)]
    reach: Reach,

    /// A proxy, or a network of them, whose X-Forwarded-For names the client for rate limits
    #[arg(long, env = "SIZEUP_TRUSTED_PROXY", value_name = "ADDR[/BITS]", value_delimiter = ',', value_parser = network)]
    trusted_proxy: Vec<IpNet>,

    /// A loopback, private or link-local address or network that webhooks and hubs may be on
    #[arg(long, env = "SIZEUP_ALLOW_TARGET", value_name = "ADDR[/BITS]", value_delimiter = ',', value_parser = network)]
    allow_target: Vec<IpNet>,
}

fn tile_address(text: &str) -> Result<String, &'static str> {
    let is_whole = ["{z}", "{x}", "{y}"].iter().all(|part| text.contains(part))
        && http::origin_of(text).is_some();
    is_whole
        .then(|| text.to_owned())
        .ok_or("give an address with one host, and {z}, {x} and {y} in its path")
}

fn usgs_source(text: &str) -> Result<(Slug, Url), &'static str> {
    let (slug, address) = super::import::pair(text)?;
    slug.parse()
        .ok()
        .zip(address.parse().ok())
        .ok_or("give an incident, an equals sign and an address")
}

/// It goes on trying, since the internet may come and go.
fn follow_usgs(server: Weak<Server>, (incident, address): (Slug, Url)) {
    while let Some(outcome) =
        server.upgrade().map(|server| fetch::usgs(&server, &incident, &address, "USGS feed", false))
    {
        if let Err(error) = outcome {
            tracing::warn!("{error}");
        }
        std::thread::sleep(fetch::EVERY);
    }
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    let network = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    network.map_err(|_| "give an address or a network, as in 127.0.0.1 or 10.0.0.0/8")
}

/// With `is_demo`, the made-up exercise is served too.
pub(super) fn run(mut server: Server, options: &Options, is_demo: bool) -> Result<()> {
    let (listener, address) = bind(options.reach.listen())?;
    let base = options.reach.base(address, &server.storage.data)?;
    server.tiles =
        options.tiles.clone().map(|url| Tiles { url, credit: options.tiles_credit.clone() });
    server.allowed_targets.clone_from(&options.allow_target);
    server.check_photo_store()?;
    // Read the outlines now, so that the first report does not wait for them.
    counties::built_in();

    // This handle outlives the runtime, so the stores are not closed from inside it.
    let server = Arc::new(server);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .max_blocking_threads(limits::THREADS)
        .enable_all()
        .build()
        .map_err(Error::internal)?;
    let secured = options.reach.secure(&server.storage.data, &base, &runtime)?;
    options.reach.announce(address, &server.storage.data, &base)?;
    if is_demo {
        demo::prepare(&server, &base)?;
    } else {
        print(format_args!("Phone app: {base}/app/\nEOC:       {base}/eoc/"))?;
    }
    for source in options.usgs.clone() {
        server.store.read(|db| incidents::find(db, &source.0))?;
        let server = Arc::downgrade(&server);
        std::thread::spawn(move || follow_usgs(server, source));
    }
    let setup_key =
        (!server.store.read(accounts::has_admin)?).then(Secret::generate).transpose()?;
    if let Some(key) = &setup_key {
        print(format_args!("Set up:    {base}/eoc/setup?key={}", key.reveal()))?;
    }
    let front = http::Front {
        https: base.starts_with("https:"),
        proxies: options.trusted_proxy.clone(),
        trust_page: options.reach.trust_page(&base),
        base,
        setup_key,
    };
    let router = http::router(server.clone(), front);
    if is_demo {
        exercise::demo::populate(&server, router.clone(), runtime.handle().clone())?;
    }
    background::start(&server);
    print(format_args!(
        "Listening on {}://{address}",
        if secured.is_some() { "https" } else { "http" }
    ))?;
    tracing::info!(%address, version = env!("CARGO_PKG_VERSION"), "serving");
    runtime.block_on(listen(listener, router, secured)).map_err(Error::internal)?;
    tracing::info!("stopped");
    Ok(())
}

fn bind(listen: &str) -> Result<(TcpListener, SocketAddr)> {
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

async fn listen(
    listener: TcpListener,
    router: Router,
    secured: Option<Secured>,
) -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let Some(Secured { config, welcome }) = secured else {
        // Only speed depends on it.
        return serve(listener.tap_io(|connection| _ = connection.set_nodelay(true)), router).await;
    };
    let (secure, plain) = https::split(listener, config)?;
    tokio::spawn(axum::serve(plain, welcome).into_future());
    serve(secure, router).await
}

async fn serve(listener: impl Listener<Addr = SocketAddr>, router: Router) -> std::io::Result<()> {
    // axum knows the client's address for any listener once it is wrapped so.
    let listener = http::Sipping(listener).tap_io(|_| ());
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
