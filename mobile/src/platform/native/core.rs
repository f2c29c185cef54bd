//! The core, on a thread of its own and a SQLite file.

use std::{
    error::Error,
    path::PathBuf,
    thread::{self, JoinHandle},
};

use futures::channel::mpsc;
use rusqlite::Connection;
use sizeup_shared::Message;

use super::clock;
use crate::{
    device::{
        Device, System,
        channel::{Call, Event},
        service::serve,
    },
    ui::Happening,
};

/// Forms nest deeply, and a phone gives a new thread little stack.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Running {
    calls: mpsc::UnboundedSender<Call>,
    thread: Option<JoinHandle<()>>,
}

impl Running {
    /// Returns when every change that the screens have sent is saved.
    pub(super) fn finish(&mut self) {
        self.calls.close_channel();
        // A thread that has panicked has nothing more to save.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// If the database cannot be opened, every call is answered with the reason.
pub(super) fn start(
    database: Result<PathBuf, String>,
    happenings: mpsc::UnboundedSender<Happening>,
) -> (mpsc::UnboundedSender<Call>, Running) {
    let (calls, mut heard) = mpsc::unbounded::<Call>();
    let work = move || {
        let tell = |event| _ = happenings.unbounded_send(Happening::Core(event));
        let mut run = || -> Result<(), Box<dyn Error>> {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            let file = database.clone()?;
            let named = |cause: &dyn Error| format!("{cause} ({})", file.display());
            let db = Connection::open(&file).map_err(|cause| named(&cause))?;
            let device = Device::open(db, System { offset: clock::offset })
                .map_err(|cause| named(&cause))?;
            runtime.block_on(serve(device, &mut heard, &tell));
            Ok(())
        };
        if let Err(cause) = run() {
            for (call, _) in futures::executor::block_on_stream(heard) {
                tell(Event::Answer(
                    call,
                    Err(Message::with(
                        "cannot_open",
                        "Sizeup cannot open its reports: {0}",
                        &[&cause],
                    )),
                ));
            }
        }
    };
    let thread =
        thread::Builder::new().name("core".into()).stack_size(STACK_BYTES).spawn(work).ok();
    (calls.clone(), Running { calls, thread })
}
