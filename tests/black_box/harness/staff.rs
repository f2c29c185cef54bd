use reqwest::blocking::{
    RequestBuilder,
    multipart::{Form, Part},
};
use serde_json::Value;

use super::{Api, Reply, Server};

/// Someone signed in to the EOC's pages. A path with no leading slash is one of the incident `flood`.
pub(crate) struct Staff {
    browser: Api,
    cookie: String,
    pub(crate) csrf: String,
}

/// Every stretch of `text` that follows `start` and runs up to `end`.
pub(crate) fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

impl Staff {
    pub(crate) fn of(server: &Server) -> Self {
        Self::new(server, &["desk", "--role", "eoc", "--incident", "flood"])
    }

    pub(crate) fn new(server: &Server, account: &[&str]) -> Self {
        let link = server.run(&[&["account", "create"], account].concat());
        let browser = Api::new(server.url(), None);
        let key = link.split_once("key=").unwrap().1;
        let reply = Reply::to(browser.request("POST", "/eoc/sign-in/link").form(&[("key", key)]));
        let cookie =
            reply.headers["set-cookie"].to_str().unwrap().split(';').next().unwrap().to_owned();
        Self::with_session(server, cookie)
    }

    pub(crate) fn with_session(server: &Server, cookie: String) -> Self {
        let mut staff = Self { browser: Api::new(server.url(), None), cookie, csrf: String::new() };
        staff.csrf =
            between(&staff.page("/eoc/account"), r#"name="csrf" value=""#, "\"")[0].to_owned();
        staff
    }

    pub(crate) fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let base = if path.starts_with('/') { "" } else { "/eoc/incidents/flood/" };
        let request = self.browser.request(method, &format!("{base}{path}"));
        request.header("cookie", &self.cookie).header("sizeup-csrf", &self.csrf)
    }

    pub(crate) fn get(&self, path: &str) -> Reply {
        Reply::to(self.request("GET", path))
    }

    #[track_caller]
    pub(crate) fn page(&self, path: &str) -> String {
        let reply = self.get(path);
        assert_eq!(reply.status, 200, "{path}: {}", reply.text());
        reply.text()
    }

    pub(crate) fn post(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        Reply::to(self.request("POST", path).form(fields))
    }

    #[track_caller]
    pub(crate) fn act(&self, path: &str, fields: &[(&str, &str)]) -> Value {
        self.post(path, fields).json()
    }

    #[track_caller]
    pub(crate) fn undo(&self, done: &Value) {
        let (path, fields): (String, Vec<(String, String)>) =
            serde_json::from_value(done["undo"].clone()).unwrap();
        Reply::to(self.request("POST", &path).form(&fields)).json();
    }

    /// The value of the first field of this name on a page, as a browser would post it.
    pub(crate) fn field(&self, path: &str, name: &str) -> String {
        between(&self.page(path), &format!(r#"name="{name}" value=""#), "\"")[0]
            .replace("&#34;", "\"")
            .replace("&#39;", "'")
    }

    pub(crate) fn upload(&self, path: &str, bytes: impl Into<Vec<u8>>) -> Reply {
        let form = Form::new().part("file", Part::bytes(bytes.into()).file_name("upload"));
        Reply::to(self.request("POST", path).multipart(form))
    }

    /// The pairs of reports on every page of possible duplicates.
    pub(crate) fn suggestions(&self) -> Vec<[String; 2]> {
        let mut pairs = Vec::new();
        loop {
            let page = self.page(&format!("sites?skip={}", pairs.len()));
            let [ours, theirs] = ["report", "other"]
                .map(|name| between(&page, &format!(r#"name="{name}" value=""#), "\""));
            if ours.is_empty() {
                return pairs;
            }
            pairs.extend(ours.iter().zip(theirs).map(|(a, b)| [a.to_string(), b.to_owned()]));
        }
    }
}
