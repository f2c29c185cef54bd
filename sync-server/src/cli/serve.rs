//! `sizeup serve`

use std::{net::IpAddr, sync::Arc, time::Duration};

use ipnet::IpNet;
use reqwest::Url;
use sizeup_shared::{Slug, wire::Tiles};

use super::{demo, office::Office, print, reach::Reach};
use crate::{
    exchange::{
        background::{self, follow_usgs},
        exercise,
    },
    model::{
        access::Secret,
        counties,
        error::{Error, Result},
        limits,
    },
    operations::{
        access::accounts,
        incidents,
        server::{ONLINE_CREDIT, ONLINE_TILES, Server},
    },
    web::{
        self,
        listen::{bind, listen},
    },
};

#[derive(clap::Args)]
pub(super) struct Options {
    /// Raster tiles for all maps while they are online, as in https://tiles.example.org/{z}/{x}/{y}.png
    #[arg(long, env = "SIZEUP_TILES", value_name = "URL", value_parser = tile_address)]
    tiles: Option<String>,

    /// The credit that those tiles' licence asks for
    #[arg(long, env = "SIZEUP_TILES_CREDIT", value_name = "TEXT", default_value = "")]
    tiles_credit: String,

    /// The TileJSON of the vector tiles that an administrator can turn on under Maps
    #[arg(long, env = "SIZEUP_ONLINE_TILES", value_name = "URL", default_value = ONLINE_TILES, value_parser = tilejson_address)]
    online_tiles: String,

    /// The credit that those tiles' licence asks for
    #[arg(long, env = "SIZEUP_ONLINE_TILES_CREDIT", value_name = "TEXT", default_value = ONLINE_CREDIT)]
    online_tiles_credit: String,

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

    /// How long a feed's or a page's query may run before it is stopped
    #[arg(long, env = "SIZEUP_QUERY_SECONDS", value_name = "SECONDS", default_value_t = limits::QUERY_SECONDS, value_parser = seconds)]
    query_seconds: f64,

    #[command(flatten)]
    office: Office,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.1..=86_400.0).contains(seconds));
    seconds.ok_or("give a number from 0.1 to 86400")
}

fn tile_address(text: &str) -> Result<String, &'static str> {
    let is_whole = ["{z}", "{x}", "{y}"].iter().all(|part| text.contains(part))
        && web::origin_of(text).is_some();
    is_whole
        .then(|| text.to_owned())
        .ok_or("give an address with one host, and {z}, {x} and {y} in its path")
}

fn tilejson_address(text: &str) -> Result<String, &'static str> {
    (web::origin_of(text).is_some() && !text.contains("{z}"))
        .then(|| text.to_owned())
        .ok_or("give the address of a TileJSON document, as in https://tiles.example.org/planet")
}

fn usgs_source(text: &str) -> Result<(Slug, Url), &'static str> {
    let (slug, address) = super::import::pair(text)?;
    slug.parse()
        .ok()
        .zip(address.parse().ok())
        .ok_or("give an incident, an equals sign and an address")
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
    server.online_tiles =
        Tiles { url: options.online_tiles.clone(), credit: options.online_tiles_credit.clone() };
    server.allowed_targets.clone_from(&options.allow_target);
    server.mailer = options.office.mailer(&base)?;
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
    let secured = options.reach.secure(&server, &base, &runtime)?;
    options.reach.announce(address, &server.storage.data, &base)?;
    if is_demo {
        demo::prepare(&server, &base)?;
    } else {
        print(format_args!("Phone app: {base}/app/\nEOC:       {base}/eoc/"))?;
    }
    for (incident, _) in &options.usgs {
        server.store.read(|db| incidents::find(db, incident))?;
    }
    if !options.usgs.is_empty() {
        follow_usgs(&server, options.usgs.clone());
    }
    let setup_key =
        (!server.store.read(accounts::has_admin)?).then(Secret::generate).transpose()?;
    if let Some(key) = &setup_key {
        print(format_args!("Set up:    {base}/eoc/setup?key={}", key.reveal()))?;
    }
    let frontend = web::Frontend {
        https: base.starts_with("https:"),
        proxies: options.trusted_proxy.clone(),
        trust_page: options.reach.trust_page(&base),
        query_time: Duration::from_secs_f64(options.query_seconds),
        provider: options.office.provider(),
        base,
        setup_key,
    };
    let router = web::router(server.clone(), frontend);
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
