//! Signing in with an OpenID Connect provider, by the code flow with PKCE.

use std::{io, time::Duration};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use openidconnect::{
    AdditionalClaims, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IssuerUrl, Nonce, OAuth2TokenResponse,
    PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope, TokenResponse, UserInfoClaims,
    core::{CoreAuthenticationFlow, CoreClient, CoreGenderClaim, CoreProviderMetadata},
};
use reqwest::Url;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::targets;
use crate::{
    formats::typed,
    model::{
        access::AccountRole,
        error::{Error, Result},
    },
    operations::access::work::Person,
};

const PATIENCE: Duration = Duration::from_secs(10);
/// Where the provider sends people back to.
const BACK: &str = "/eoc/sign-in/work/back";

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

pub(crate) struct Provider {
    /// What its button calls it.
    pub(crate) name: String,
    pub(crate) issuer: IssuerUrl,
    pub(crate) client: String,
    pub(crate) secret: Option<String>,
    pub(crate) groups: Vec<(String, AccountRole)>,
}

/// What the browser keeps while it is at the provider.
pub(crate) struct Attempt {
    pub(crate) state: String,
    pub(crate) nonce: String,
    pub(crate) verifier: String,
}

pub(crate) fn issuer(text: &str) -> Result<IssuerUrl, &'static str> {
    let issuer = IssuerUrl::new(text.to_owned()).ok().filter(|own| is_secured(own.url()));
    issuer.ok_or("give the provider's https address, as in https://accounts.google.com")
}

fn is_secured(url: &Url) -> bool {
    url.scheme() == "https" || (url.scheme() == "http" && targets::is_this_machine(url))
}

fn call(request: HttpRequest) -> io::Result<HttpResponse> {
    let url: Url = request.uri().to_string().parse().map_err(io::Error::other)?;
    if !is_secured(&url) {
        return Err(io::Error::other("it names an address without HTTPS"));
    }
    let client = targets::client(&url, None, None, PATIENCE).map_err(io::Error::other)?;
    let (parts, body) = request.into_parts();
    let failed = |why| io::Error::other(targets::unreachable(why));
    let reply = client
        .request(parts.method, url)
        .headers(parts.headers)
        .body(body)
        .send()
        .map_err(failed)?;
    let mut response = HttpResponse::default();
    (*response.status_mut(), *response.headers_mut()) = (reply.status(), reply.headers().clone());
    *response.body_mut() = reply.bytes().map_err(failed)?.into();
    Ok(response)
}

#[derive(Debug, Serialize, Deserialize)]
struct Groups {
    groups: Option<Value>,
}

impl AdditionalClaims for Groups {}

/// All the claims of a token that has been verified.
fn claims_of(token: &str) -> Option<Value> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(token.split('.').nth(1)?).ok()?).ok()
}

/// Microsoft gives no `email_verified`, and gives `xms_edov` if asked.
fn is_verified(claims: &Value) -> Option<bool> {
    let flag = |name: &str| claims[name].as_bool().or_else(|| claims[name].as_str()?.parse().ok());
    flag("email_verified").or(flag("xms_edov"))
}

fn person(claims: &Value) -> Option<Person> {
    let is_verified = is_verified(claims);
    // Google has no groups, but gives the organisation's domain as `hd`.
    let lists = ["groups", "roles", "hd"]
        .map(|name| claims[name].as_array().cloned().unwrap_or_else(|| vec![claims[name].clone()]));
    let names =
        ["preferred_username", "name", "sub"].map(|name| claims[name].as_str().unwrap_or_default());
    Some(Person {
        identity: format!("{} {}", claims["iss"].as_str()?, claims["sub"].as_str()?),
        name: names.into_iter().find_map(|name| typed::label(name).ok())?,
        email: claims["email"]
            .as_str()
            .and_then(|own| typed::email(own).ok())
            .filter(|_| is_verified == Some(true)),
        is_unverified: is_verified == Some(false),
        groups: lists.iter().flatten().filter_map(|own| Some(own.as_str()?.to_owned())).collect(),
    })
}

impl Provider {
    fn failure(&self, error: &dyn std::error::Error) -> Error {
        let causes =
            std::iter::successors(Some(error), |own| own.source()).map(ToString::to_string);
        Error::Invalid(format!(
            "Signing in with {} failed: {:.300}. A password works without it.",
            self.name,
            Vec::from_iter(causes).join(": ")
        ))
    }

    /// It is asked afresh each time, so that new keys are never missed. Also gives whether it has a scope for groups.
    fn discover(&self, base: &str) -> Result<(Client, bool)> {
        let about = CoreProviderMetadata::discover(&self.issuer, &call)
            .map_err(|why| self.failure(&why))?;
        let has_groups =
            about.scopes_supported().into_iter().flatten().any(|scope| scope.as_str() == "groups");
        let client = CoreClient::from_provider_metadata(
            about,
            ClientId::new(self.client.clone()),
            self.secret.clone().map(ClientSecret::new),
        );
        Ok((
            client.set_redirect_uri(
                RedirectUrl::new(format!("{base}{BACK}")).map_err(Error::internal)?,
            ),
            has_groups,
        ))
    }

    /// Gives the address to send the browser to.
    pub(crate) fn begin(&self, base: &str) -> Result<(String, Attempt)> {
        let ((client, has_groups), (challenge, verifier)) =
            (self.discover(base)?, PkceCodeChallenge::new_random_sha256());
        let scopes = ["email", "profile"]
            .into_iter()
            .chain((has_groups && !self.groups.is_empty()).then_some("groups"));
        let (address, state, nonce) = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                CsrfToken::new_random,
                Nonce::new_random,
            )
            .add_scopes(scopes.map(|own| Scope::new(own.to_owned())))
            .set_pkce_challenge(challenge)
            .url();
        Ok((
            address.into(),
            Attempt {
                state: state.secret().clone(),
                nonce: nonce.secret().clone(),
                verifier: verifier.into_secret(),
            },
        ))
    }

    /// Trades the code for a token, and checks its signature, issuer, audience, expiry and nonce.
    pub(crate) fn finish(&self, base: &str, code: String, attempt: Attempt) -> Result<Person> {
        let (client, _) = self.discover(base)?;
        let request =
            client.exchange_code(AuthorizationCode::new(code)).map_err(|why| self.failure(&why))?;
        let reply = request
            .set_pkce_verifier(PkceCodeVerifier::new(attempt.verifier))
            .request(&call)
            .map_err(|why| self.failure(&why))?;
        let nobody = || self.failure(&io::Error::other("it did not say who you are"));
        let token = reply.id_token().ok_or_else(nobody)?;
        let checked = token.claims(&client.id_token_verifier(), &Nonce::new(attempt.nonce));
        let subject = checked.map_err(|why| self.failure(&why))?.subject().clone();
        let mut claims = claims_of(&token.to_string()).ok_or_else(nobody)?;
        // Okta's token leaves most claims to the UserInfo endpoint.
        if is_verified(&claims).is_none()
            && let Ok(request) = client.user_info(reply.access_token().clone(), Some(subject))
        {
            let more: UserInfoClaims<Groups, CoreGenderClaim> =
                request.request(&call).map_err(|why| self.failure(&why))?;
            (claims["email"], claims["email_verified"]) =
                (json!(more.email()), json!(more.email_verified()));
            if let Some(groups) = &more.additional_claims().groups {
                claims["groups"] = groups.clone();
            }
        }
        person(&claims).ok_or_else(nobody)
    }
}
