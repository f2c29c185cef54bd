//! The link to `native/page/native.js`, which runs in the web view.

use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    rc::Rc,
};

use dioxus::document::{self, Eval};
use futures::{StreamExt, channel::mpsc, stream::LocalBoxStream};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum News {
    Answer(u32, Value),
    /// Android's back button.
    Back(()),
    Woke(()),
    /// The file input with this id wants a photo.
    Camera(String),
    DecimalComma(bool),
}

#[derive(Default)]
pub(super) struct Page {
    link: Cell<Option<Eval>>,
    calls: Cell<u32>,
    listeners: RefCell<HashMap<u32, mpsc::UnboundedSender<Value>>>,
}

/// Ends what its call began, when it is dropped.
struct Ender(Rc<Page>, u32);

impl Drop for Ender {
    fn drop(&mut self) {
        self.0.listeners.borrow_mut().remove(&self.1);
        self.0.tell("end", json!(self.1));
    }
}

impl Page {
    pub(super) fn connect(&self) {
        self.link
            .set(Some(document::eval("await (await import('/app/native.js')).serve(dioxus);")));
    }

    /// Hands answers to those who wait for them, and returns any other news.
    pub(super) async fn listen(&self) -> Option<News> {
        loop {
            match self.link.get()?.recv().await.ok()? {
                News::Answer(call, value) => {
                    let _ = self.listeners.borrow().get(&call).map(|to| to.unbounded_send(value));
                }
                news => return Some(news),
            }
        }
    }

    /// Returns the call's number.
    pub(super) fn tell(&self, command: &str, argument: Value) -> u32 {
        let call = self.calls.replace(self.calls.get() + 1);
        // It fails only once the window has gone.
        let _ = self.link.get().map(|link| link.send(json!([call, command, argument])));
        call
    }

    /// The call's number, and its answers.
    pub(super) fn ask(
        self: &Rc<Self>,
        command: &str,
        argument: Value,
    ) -> (u32, LocalBoxStream<'static, Value>) {
        let (listener, answers) = mpsc::unbounded();
        let call = self.tell(command, argument);
        self.listeners.borrow_mut().insert(call, listener);
        let ender = Ender(self.clone(), call);
        (call, answers.inspect(move |_| _ = &ender).boxed_local())
    }
}
