//! The screens' end of the channel to the core.

use std::{collections::HashMap, rc::Rc};

use dioxus::prelude::*;
use futures::{
    StreamExt,
    channel::{mpsc, oneshot},
};
use sizeup_shared::Message;

use super::{Navigator, Route, Shell, words};
use crate::device::{
    Start,
    channel::{Event, Reply, Request},
};

/// An error is a sentence in the user's language.
pub(super) type Answer = Result<Reply, String>;

#[derive(Clone, Copy)]
pub(super) struct Core(CopyValue<State>);

struct State {
    shell: Rc<dyn Shell>,
    calls: u32,
    waiting: HashMap<u32, oneshot::Sender<Result<Reply, Message>>>,
    watchers: Vec<mpsc::UnboundedSender<()>>,
}

impl Core {
    pub(super) fn new(shell: Rc<dyn Shell>) -> Self {
        Self(CopyValue::new(State {
            shell,
            calls: 0,
            waiting: HashMap::new(),
            watchers: Vec::new(),
        }))
    }

    pub(super) fn shell(self) -> Rc<dyn Shell> {
        self.0.read().shell.clone()
    }

    pub(super) fn speak(self, language: String) {
        drop(self.call(Request::Language(language.clone())));
        *words::LANGUAGE.write() = language;
    }

    /// Sends at once, so the request is carried out even if nobody waits for its answer.
    pub(super) fn call(mut self, request: Request) -> impl Future<Output = Answer> {
        let (sender, receiver) = oneshot::channel();
        let mut state = self.0.write();
        state.calls += 1;
        let number = state.calls;
        let sent = state.shell.send((number, request));
        if sent {
            state.waiting.insert(number, sender);
        }
        async move {
            let answer = if sent { receiver.await.ok() } else { None };
            answer.ok_or_else(|| words::t("stopped"))?.map_err(|why| words::said(&why))
        }
    }

    pub(super) async fn start(self, start: Start) -> Result<Route, String> {
        Ok(if let Reply::Started(report) = self.call(Request::Start(start)).await? {
            Route::Draft(report)
        } else {
            Route::Home
        })
    }

    pub(super) fn take(mut self, event: Event) {
        let mut state = self.0.write();
        match event {
            Event::Answer(number, answer) => {
                if let Some(caller) = state.waiting.remove(&number) {
                    // Its screen may have closed.
                    let _ = caller.send(answer);
                }
            }
            Event::Changed => state.watchers.retain(|watcher| watcher.unbounded_send(()).is_ok()),
        }
    }
}

/// The answer to a request, asked again whenever the core has changed or the request would differ.
pub(super) fn use_view<T: PartialEq + 'static>(
    request: impl Fn() -> Request + Copy + 'static,
    view: fn(Reply) -> Option<T>,
) -> Signal<Option<Result<T, String>>> {
    let mut core = use_context::<Core>();
    let mut latest = use_signal(|| None);
    use_resource(move || async move {
        let (watcher, mut changes) = mpsc::unbounded();
        core.0.write().watchers.push(watcher);
        loop {
            let answer = core.call(request()).await.map(view).transpose();
            if *latest.peek() != answer {
                latest.set(answer);
            }
            changes.next().await;
            while changes.try_recv().is_ok() {}
        }
    });
    latest
}

/// [`use_view`] for a request and the kind of reply that answers it.
macro_rules! view {
    ($request:expr, $reply:ident) => {
        $crate::ui::core::use_view(
            move || $request,
            |reply| match reply {
                $crate::device::channel::Reply::$reply(view) => Some(view),
                _ => None,
            },
        )
    };
}
pub(super) use view;

/// Something that a button starts. It cannot be started twice at once, and keeps its error.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Job {
    pub(super) busy: Signal<bool>,
    pub(super) error: Signal<Option<String>>,
}

pub(super) fn use_job() -> Job {
    Job { busy: use_signal(|| false), error: use_signal(|| None) }
}

impl Job {
    pub(super) fn call(self, request: Request) {
        let core = consume_context::<Core>();
        self.run(async move { core.call(request).await.map(drop) });
    }

    /// Starts a report, and opens it.
    pub(super) fn start(self, start: Start) {
        let (core, navigator) = (consume_context::<Core>(), consume_context::<Navigator>());
        self.run(async move { core.start(start).await.map(|draft| navigator.open(draft)) });
    }

    pub(super) fn run(mut self, work: impl Future<Output = Result<(), String>> + 'static) {
        if !self.busy.replace(true) {
            spawn(async move {
                self.error.set(None);
                let outcome = work.await;
                self.error.set(outcome.err());
                self.busy.set(false);
            });
        }
    }
}
