//! The fields and files of a form that a page has posted.

use std::{fmt::Display, fs::File, io::Read, str::FromStr};

use axum::{
    extract::{FromRequest, Multipart, Request},
    http::header,
};
use tokio::io::{AsyncSeekExt, AsyncWriteExt};

use crate::{
    model::{
        clash::{Clash, Saved},
        error::{Error, Result, StoreError},
        limits,
    },
    web::{App, body},
};

const MOST_FILES: usize = 50;

/// A form's fields in their order, and its files, which wait on disk.
#[derive(Default)]
pub(super) struct Fields {
    texts: Vec<(String, String)>,
    files: Vec<Upload>,
}

pub(super) struct Upload {
    field: String,
    pub(super) name: String,
    pub(super) file: File,
}

impl Upload {
    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (&self.file)
            .take(limits::UPLOAD_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(StoreError::from)?;
        if bytes.len() > limits::UPLOAD_BYTES {
            Err(Error::TooLarge(format!("{} is over 100 MB.", self.name)))
        } else {
            Ok(bytes)
        }
    }
}

impl Fields {
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.texts.iter().filter(move |(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    /// Those whose names start so, each after the rest of its name.
    pub(super) fn prefixed(&self, prefix: &str) -> Vec<(String, String)> {
        self.texts
            .iter()
            .filter_map(|(name, text)| {
                Some((name.strip_prefix(prefix)?.to_owned(), text.trim().to_owned()))
            })
            .collect()
    }

    /// Trimmed; empty if it was not sent.
    pub(super) fn text(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default().trim()
    }

    /// `None` if it is blank. An error names the field by its `label`.
    pub(super) fn optional<T, E: Display>(
        &self,
        name: &str,
        label: &str,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>> {
        let text = Some(self.text(name)).filter(|text| !text.is_empty());
        text.map(read).transpose().map_err(|why| Error::Invalid(format!("{label}: {why}.")))
    }

    pub(super) fn required<T, E: Display>(
        &self,
        name: &str,
        label: &str,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T> {
        self.optional(name, label, read)?
            .ok_or_else(|| Error::Invalid(format!("{label} is needed.")))
    }

    /// For a value that the page itself put in the form.
    pub(super) fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.required(name, name, str::parse)
    }

    pub(super) fn set(&mut self, name: &str, text: &str) {
        self.texts.retain(|(own, _)| own != name);
        self.texts.push((name.to_owned(), text.to_owned()));
    }

    /// Fails if a colleague has changed what is `saved` since the page was drawn, unless the sender has
    /// been shown that and has chosen to go on. Fields that the sender left alone then take the
    /// colleague's values. `who` names the colleague.
    pub(super) fn check_against(
        &mut self,
        saved: &Saved,
        who: impl FnOnce() -> Result<Option<String>>,
    ) -> Result<()> {
        if self.text("seen").is_empty() {
            return Ok(());
        }
        let typed = |name: &str| Vec::from_iter(self.all(name)).join(", ");
        match saved.admit(self.text("seen"), self.text("over"), typed) {
            Ok(kept) => {
                kept.iter().for_each(|(name, text)| self.set(name, text));
                Ok(())
            }
            Err(clash) => Err(Error::Changed(Clash { who: who()?, ..clash }.into())),
        }
    }

    pub(super) fn files(&self, field: &str) -> impl Iterator<Item = &Upload> {
        self.files.iter().filter(move |upload| upload.field == field)
    }

    pub(super) fn file(&self) -> Result<&Upload> {
        self.files("file").next().ok_or_else(|| Error::Invalid("Choose a file.".into()))
    }

    async fn of_parts(mut parts: Multipart, app: &App) -> Result<Self> {
        let broken = |why: axum::extract::multipart::MultipartError| {
            Error::Invalid(format!("The upload failed: {}.", why.body_text()))
        };
        let (mut fields, mut room) = (Self::default(), limits::FIELDS_BYTES);
        while let Some(mut part) = parts.next_field().await.map_err(broken)? {
            let field = part.name().unwrap_or_default().to_owned();
            let Some(name) = part.file_name().map(str::to_owned) else {
                let mut text = Vec::new();
                while let Some(chunk) = part.chunk().await.map_err(broken)? {
                    room = room.checked_sub(chunk.len() + field.len()).ok_or_else(|| {
                        Error::TooLarge("The form holds over 2 MB of text.".into())
                    })?;
                    text.extend(chunk);
                }
                fields.texts.push((field, String::from_utf8_lossy(&text).into_owned()));
                continue;
            };
            if fields.files.len() == MOST_FILES {
                return Err(Error::TooLarge(format!("Give at most {MOST_FILES} files.")));
            }
            let file = app.run(|server| {
                Ok(tempfile::tempfile_in(&server.storage.data).map_err(StoreError::from)?)
            });
            let mut file = tokio::fs::File::from_std(file.await?);
            while let Some(chunk) = part.chunk().await.map_err(broken)? {
                file.write_all(&chunk).await.map_err(StoreError::from)?;
            }
            file.flush().await.and(file.rewind().await).map_err(StoreError::from)?;
            // A browser sends a nameless file for a field that was left empty.
            if !name.is_empty() {
                fields.files.push(Upload { field, name, file: file.into_std().await });
            }
        }
        Ok(fields)
    }
}

impl FromRequest<App> for Fields {
    type Rejection = Error;

    async fn from_request(mut request: Request, app: &App) -> Result<Self> {
        if request
            .headers()
            .get(header::CONTENT_TYPE)
            .is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/"))
        {
            axum::extract::DefaultBodyLimit::max(limits::BASEMAP_BYTES + limits::FIELDS_BYTES)
                .apply(&mut request);
            let parts = Multipart::from_request(request, app)
                .await
                .map_err(|refusal| Error::Invalid(refusal.body_text()))?;
            return Self::of_parts(parts, app).await;
        }
        let body = body::read(request.into_body(), limits::FIELDS_BYTES).await?;
        Ok(Self { texts: form_urlencoded::parse(&body).into_owned().collect(), files: Vec::new() })
    }
}
