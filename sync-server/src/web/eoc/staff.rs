//! Who may use the EOC's pages, and forms that only those pages can have sent.

use axum::{
    Form,
    extract::{FromRequest, FromRequestParts, Request},
    http::request::Parts,
};
use serde::{Deserialize, de::DeserializeOwned};

use super::PageError;
use crate::{
    model::{
        access::{Action, Actor, ActorKind, Refusal, Secret, SecretKind},
        error::{Error, Result},
    },
    operations::access,
    store::Db,
    web::{App, auth},
};

#[derive(Clone)]
pub(super) struct Staff {
    pub(super) actor: Actor,
    pub(super) csrf_token: String,
    /// An account that could not sign in again once its session ends.
    pub(super) needs_password: bool,
}

impl Staff {
    /// Shows that this session's own page sent a request.
    pub(super) fn check_token(&self, echoed: &str) -> Result<(), Refusal> {
        let is_right = Secret::given(echoed).hash() == Secret::given(&self.csrf_token).hash();
        is_right
            .then_some(())
            .ok_or(Refusal::Forbidden("This page is out of date. Reload it and try again."))
    }

    pub(super) async fn identify(app: &App, secret: Secret, kind: SecretKind) -> Result<Self> {
        app.look_up(move |db| {
            let actor = access::identify(db, &secret, kind)?;
            actor.may(Action::UseEoc)?;
            Self::of(db, actor, &secret)
        })
        .await
    }

    fn of(db: &mut Db, actor: Actor, secret: &Secret) -> Result<Self> {
        let needs_password = actor.kind == ActorKind::Account && db.password(actor.id)?.is_none();
        Ok(Self { actor, csrf_token: secret.csrf_token(), needs_password })
    }
}

/// Staff, a call-taker or a viewer. A page that takes this must check which, unless it is about the
/// session itself.
pub(super) struct SignedIn(pub(super) Staff);

impl SignedIn {
    pub(super) async fn identify(app: &App, secret: Secret, kind: SecretKind) -> Result<Self> {
        app.look_up(move |db| {
            let actor = access::identify_even_call_taker(db, &secret, kind)?;
            actor
                .may(Action::TakeCalls)
                .or_else(|_| actor.may(Action::Watch))
                .or_else(|_| actor.may(Action::UseEoc))?;
            Staff::of(db, actor, &secret).map(Self)
        })
        .await
    }
}

impl FromRequestParts<App> for SignedIn {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, PageError> {
        let (secret, kind) = auth::credential(parts)?;
        Ok(Self::identify(app, secret, kind).await?)
    }
}

impl FromRequestParts<App> for Staff {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, PageError> {
        let (secret, kind) = auth::credential(parts)?;
        Ok(Self::identify(app, secret, kind).await?)
    }
}

/// A form about the session itself, which needs no script. It echoes that session's own token.
pub(super) struct Posted<T> {
    pub(super) staff: Staff,
    pub(super) session: Secret,
    pub(super) form: T,
}

impl<T: DeserializeOwned + Send> FromRequest<App> for Posted<T> {
    type Rejection = PageError;

    async fn from_request(request: Request, app: &App) -> Result<Self, PageError> {
        #[derive(Deserialize)]
        struct Guarded<T> {
            #[serde(default)]
            csrf: String,
            #[serde(flatten)]
            form: T,
        }
        let session = auth::session(request.headers()).ok_or(Refusal::NoToken)?;
        let SignedIn(staff) = SignedIn::identify(app, session.clone(), SecretKind::Session).await?;
        let posted = Form::from_request(request, app).await;
        let Form(Guarded { csrf, form }) =
            posted.map_err(|refusal| Error::Invalid(refusal.body_text()))?;
        staff.check_token(&csrf)?;
        Ok(Self { staff, session, form })
    }
}
