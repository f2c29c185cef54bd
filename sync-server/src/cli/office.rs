//! The options of `sizeup serve` for an agency's own sign-in provider and mail server.

use openidconnect::IssuerUrl;

use super::label;
use crate::{
    exchange::{
        mail,
        openid::{self, Provider},
    },
    model::{access::AccountRole, error::Result},
    operations::mail::Mailer,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Sign-in and mail")]
pub(super) struct Office {
    /// An OpenID Connect provider that staff may sign in with, as in https://accounts.google.com
    #[arg(long, env = "SIZEUP_OIDC_ISSUER", value_name = "URL", value_parser = openid::issuer, requires = "oidc_client")]
    oidc_issuer: Option<IssuerUrl>,

    /// This server's client id there
    #[arg(long, env = "SIZEUP_OIDC_CLIENT", value_name = "ID", requires = "oidc_issuer")]
    oidc_client: Option<String>,

    /// Its client secret
    #[arg(long, env = "SIZEUP_OIDC_SECRET", hide_env_values = true, value_name = "SECRET")]
    oidc_secret: Option<String>,

    /// What the button calls the provider
    #[arg(long, env = "SIZEUP_OIDC_NAME", value_name = "TEXT", default_value = "your work account", value_parser = label)]
    oidc_name: String,

    /// A group whose members need no invitation, and their role
    #[arg(long, env = "SIZEUP_OIDC_GROUP", value_name = "GROUP=ROLE", value_delimiter = ',', value_parser = group)]
    oidc_group: Vec<(String, AccountRole)>,

    /// A mail server, as in smtp://USER:PASSWORD@HOST:587?tls=required or smtps://USER:PASSWORD@HOST
    #[arg(
        long,
        env = "SIZEUP_SMTP",
        hide_env_values = true,
        value_name = "URL",
        requires = "mail_from"
    )]
    smtp: Option<String>,

    /// Who mail is from, as in "County EOC <eoc@example.org>"
    #[arg(long, env = "SIZEUP_MAIL_FROM", value_name = "ADDRESS", requires = "smtp")]
    mail_from: Option<String>,
}

fn group(text: &str) -> Result<(String, AccountRole), &'static str> {
    let read = text
        .rsplit_once('=')
        .and_then(|(name, role)| Some((label(name).ok()?, role.trim().parse().ok()?)));
    read.ok_or("give a group, an equals sign, and admin, eoc, call-taker or viewer")
}

impl Office {
    pub(super) fn provider(&self) -> Option<Provider> {
        Some(Provider {
            name: self.oidc_name.clone(),
            issuer: self.oidc_issuer.clone()?,
            client: self.oidc_client.clone()?,
            secret: self.oidc_secret.clone(),
            groups: self.oidc_group.clone(),
        })
    }

    pub(super) fn mailer(&self, base: &str) -> Result<Option<Mailer>> {
        let given = self.smtp.as_ref().zip(self.mail_from.as_ref());
        given.map(|(address, from)| mail::mailer(address, from, base)).transpose()
    }
}
