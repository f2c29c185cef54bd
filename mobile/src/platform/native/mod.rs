//! The installed app: the screens in the system's web view, and the core on a thread.

#[cfg(target_os = "android")]
#[path = "android.rs"]
mod system;
#[cfg(not(target_os = "android"))]
#[path = "elsewhere.rs"]
mod system;

mod assets;
mod clock;
mod core;
mod files;
mod folder;
mod page;
mod shell;
mod trail;

use std::{env, rc::Rc};

use dioxus_desktop::{
    Config, LogicalSize, WindowBuilder, icon_from_memory, launch::launch_virtual_dom,
    tao::event::Event,
};
use futures::{StreamExt, channel::mpsc};

use self::{
    folder::{Folder, Unopened},
    shell::Native,
};
use crate::ui;

const IS_PHONE: bool = cfg!(any(target_os = "android", target_os = "ios"));

/// Returns only if the app is already open, and has been handed any link that this one was given.
#[allow(clippy::print_stderr, reason = "there is no window to say it in")]
pub fn run() {
    // On Android, Dioxus calls `main` without `argc` and `argv`, so reading them could crash.
    let argument = if IS_PHONE { None } else { env::args().nth(1) };
    let link = argument.filter(|argument| argument.contains("#join="));
    let folder = match Folder::open(link.as_deref()) {
        Ok(folder) => Ok(folder),
        Err(Unopened::InUse) => return eprintln!("Sizeup is already open. Switch to its window."),
        Err(Unopened::Failed(cause)) => Err(cause),
    };
    let (happenings, heard) = mpsc::unbounded();
    let (calls, mut running) = core::start(
        folder.as_ref().map(Folder::database).map_err(String::clone),
        happenings.clone(),
    );

    let mut window = WindowBuilder::new().with_title("Sizeup");
    if !IS_PHONE {
        window = window.with_inner_size(LogicalSize::new(520, 860));
    }
    let mut config = Config::new()
        .with_window(window.with_window_icon(
            assets::find("/app/icon-512.png").and_then(|icon| icon_from_memory(icon).ok()),
        ))
        .with_menu(None)
        // This also keeps the inspector shut, unless WebKit is told to serve it.
        .with_disable_context_menu(env::var_os("WEBKIT_INSPECTOR_HTTP_SERVER").is_none())
        .with_custom_index(include_str!("../../../native/index.html").to_owned())
        .with_root_name("app");
    if let Ok(folder) = &folder {
        config = config.with_data_directory(folder.web_view());
    }

    let shell = Native::new(folder.ok(), calls, happenings);
    let for_events = shell.clone();
    let config = config.with_custom_event_handler(move |event, _| match event {
        // Apple's systems open a deep link so.
        Event::Opened { urls } => urls.iter().for_each(|url| for_events.open_link(url.as_str())),
        Event::LoopDestroyed => running.finish(),
        _ => {}
    });
    launch_virtual_dom(ui::app(Rc::new(shell), heard.boxed_local()), config);
}
