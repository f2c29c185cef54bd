//! The `sizeup` command. Results go to stdout, and progress and errors to stderr.

mod account;
mod area;
mod assignment;
mod audit;
mod basemap;
mod bundle;
mod config;
mod county;
mod demo;
mod device;
mod exercise;
mod export;
mod form;
mod hub;
mod import;
mod incident;
mod inventory;
mod lan_address;
mod link;
mod logging;
mod maintenance;
mod office;
mod overlay;
mod reach;
mod review;
mod serve;
mod token;

use std::{
    fs::File,
    io::{Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::{
    formats::typed::label,
    model::{
        error::{Error, Result},
        limits,
    },
    operations::server::Server,
    store::{Storage, keys},
};

const EXAMPLES: &str = "\
Start here:
  sizeup demo                               a made-up town and tornado to try
  sizeup serve --lan                        a laptop and Wi-Fi, with no internet
  sizeup serve --domain sizeup.example.org  a machine that the internet can reach

An option comes from its flag, or else its variable, or else the --config file.";

/// Offline-first damage assessment: the sync server, the phone app and the EOC in one program.
#[derive(Parser)]
#[command(name = "sizeup", version, after_help = EXAMPLES)]
struct CommandLine {
    /// The folder for the database and photos; it is made if need be
    #[arg(
        long,
        global = true,
        env = "SIZEUP_DATA",
        value_name = "DIR",
        default_value = "sizeup-data"
    )]
    data: PathBuf,

    /// A PostgreSQL database to use in place of the folder's SQLite file
    #[arg(
        long,
        global = true,
        env = "SIZEUP_DATABASE",
        hide_env_values = true,
        value_name = "postgres://…"
    )]
    database: Option<String>,

    /// A bucket or another folder for photos; a bucket is reached by the AWS_ variables
    #[arg(long, global = true, env = "SIZEUP_PHOTOS", value_name = "s3://BUCKET/PREFIX")]
    photos: Option<String>,

    /// A YAML file of these options and those of `serve`, as in `listen: 0.0.0.0:8080`
    #[arg(long, global = true, env = "SIZEUP_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,

    #[command(flatten)]
    logging: logging::Options,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the phone app, the API and the EOC's pages
    Serve(serve::Options),
    /// Serve a ready exercise, and print its links and QR code
    Demo(serve::Options),
    /// Disasters and exercises
    #[command(subcommand)]
    Incident(incident::Command),
    /// Check, try, publish and export forms
    #[command(subcommand)]
    Form(form::Command),
    /// Take in a file's rows as reports, or as sites to assign
    Import(import::Options),
    /// List imports, or undo one
    #[command(subcommand)]
    Imports(import::Command),
    /// The agency's buildings, with their addresses and values
    #[command(subcommand)]
    Inventory(inventory::Command),
    /// Reports carried by file or by radio
    #[command(subcommand)]
    Bundle(bundle::Command),
    /// Forward an incident to another server, or let another forward to this one
    #[command(subcommand)]
    Hub(hub::Command),
    /// An exercise's script and its controllers
    #[command(subcommand)]
    Exercise(exercise::Command),
    /// Write a collection to a file
    Export(export::Options),
    /// The parts of an incident that are given to teams, and how much of each is done
    #[command(subcommand)]
    Area(area::Command),
    /// Sites that teams are asked to assess
    #[command(subcommand)]
    Assignment(assignment::Command),
    /// Verify or dismiss a report
    Review(review::Options),
    /// The streets under the EOC's maps, which phones download to use offline
    #[command(subcommand)]
    Basemap(basemap::Command),
    /// Areas and lines for reference, such as a tornado's path, and the buildings inside
    #[command(subcommand)]
    Overlay(overlay::Command),
    /// Links and QR codes by which phones join an incident
    #[command(subcommand)]
    Link(link::Command),
    /// Bearer tokens for feeds and other programs
    #[command(subcommand)]
    Token(token::Command),
    /// Staff who sign in to the EOC's pages
    #[command(subcommand)]
    Account(account::Command),
    /// Phones that have joined an incident
    #[command(subcommand)]
    Device(device::Command),
    /// Print who changed access to what, oldest first
    Audit(audit::Options),
    #[command(flatten)]
    Maintenance(maintenance::Command),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// For commands that print a link.
#[derive(Args)]
struct Address {
    /// The address at which people reach this server [default: that of its last start with --lan, or http://127.0.0.1:8080]
    #[arg(long, env = "SIZEUP_URL", value_parser = base_url)]
    url: Option<String>,
}

impl Address {
    /// The start of every link.
    fn base(&self, server: &Server) -> String {
        let known = self.url.clone().or_else(|| keys::last_base(&server.storage.data));
        known.unwrap_or_else(|| "http://127.0.0.1:8080".to_owned())
    }
}

fn base_url(text: &str) -> Result<String, String> {
    let base = text.trim_end_matches('/');
    match base.strip_prefix("https://").or(base.strip_prefix("http://")) {
        Some(host) if !host.contains(['/', '?', '#', ' ']) => Ok(base.to_owned()),
        _ => Err("give a scheme and a host only, as in https://sizeup.example.org".to_owned()),
    }
}

/// Runs the `sizeup` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    match config::arguments(CommandLine::command(), std::env::args_os().collect())
        .and_then(|all| run(CommandLine::parse_from(all)))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn run(
    CommandLine { data, database, photos, logging, command, config: _ }: CommandLine,
) -> Result<()> {
    logging.start();
    let open = || Server::open_with_progress(Storage { data, database, photos }, show_upgrade());
    match command {
        Command::Serve(options) => serve::run(open()?, &options, false),
        Command::Demo(options) => serve::run(open()?, &options, true),
        Command::Incident(command) => command.run(&open()?),
        Command::Form(command) => command.run(open),
        Command::Import(options) => options.run(&open()?),
        Command::Imports(command) => command.run(&open()?),
        Command::Inventory(command) => command.run(&open()?),
        Command::Bundle(command) => command.run(&open()?),
        Command::Hub(command) => command.run(&open()?),
        Command::Exercise(command) => command.run(&open()?),
        Command::Export(options) => options.run(&open()?),
        Command::Area(command) => command.run(&open()?),
        Command::Assignment(command) => command.run(&open()?),
        Command::Review(options) => options.run(&open()?),
        Command::Basemap(command) => command.run(&open()?),
        Command::Overlay(command) => command.run(&open()?),
        Command::Link(command) => command.run(&open()?),
        Command::Token(command) => command.run(&open()?),
        Command::Account(command) => command.run(&open()?),
        Command::Device(command) => command.run(&open()?),
        Command::Audit(options) => options.run(&open()?),
        Command::Maintenance(command) => command.run(&open()?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "sizeup", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    }
}

/// Tells of an upgrade that is long enough to wait for, once a second.
fn show_upgrade() -> impl Fn(&str, i64) {
    const WORTH_TELLING: i64 = 2_000;
    let told_at = std::cell::Cell::new(None::<std::time::Instant>);
    move |doing, left| {
        if told_at.get().map_or(left >= WORTH_TELLING, |at| at.elapsed().as_secs() >= 1) {
            told_at.set(Some(std::time::Instant::now()));
            let left = crate::formats::display::counted(left, "report", "reports");
            note(format_args!(
                "{doing} the database: {left} to go. It is safe to stop, and to start again."
            ));
        }
    }
}

/// Reads a file that is no larger than an upload may be. `-` is the standard input.
fn read_input(file: &Path) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), limits::UPLOAD_BYTES as u64);
    let read = match file.to_str() {
        Some("-") => std::io::stdin().take(most + 1).read_to_end(&mut bytes),
        _ => File::open(file).and_then(|file| file.take(most + 1).read_to_end(&mut bytes)),
    };
    match read.map_err(|why| Error::Invalid(format!("cannot read {}: {why}", file.display())))? {
        size if size as u64 > most => {
            Err(Error::TooLarge(format!("{} is over 100 MB", file.display())))
        }
        _ => Ok(bytes),
    }
}

/// Writes a result.
fn print(line: impl std::fmt::Display) -> Result<()> {
    writeln!(std::io::stdout(), "{line}")
        .map_err(|cause| Error::Setup(format!("cannot write the result: {cause}")))
}

/// Writes to the person, not to a pipe. If that fails there is nobody left to tell.
fn note(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
