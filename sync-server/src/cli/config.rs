//! Options from a file. Each becomes an argument unless a flag or a variable has given it, so all
//! three are checked alike.

use std::{collections::BTreeMap, ffi::OsString, path::PathBuf};

use clap::{Arg, Command, parser::ValueSource};
use serde_json::Value;
use sizeup_shared::suggestion;

use crate::{
    formats::sheets,
    model::error::{Error, Result},
};

/// In a file, these start from its own folder.
const PATHS: [&str; 5] = ["data", "photos", "cert", "key", "acme-roots"];
/// The options of each way of serving HTTPS, after the one that chooses it.
const HTTPS: [&[&str]; 3] =
    [&["lan", "lan-address"], &["domain", "acme-email", "acme-roots"], &["cert", "key"]];

pub(super) fn arguments(mut command: Command, mut given: Vec<OsString>) -> Result<Vec<OsString>> {
    command = command.ignore_errors(true);
    command.build();
    // Whatever is wrong with the arguments themselves is told when they are read in earnest.
    let Ok(matches) = command.clone().try_get_matches_from(&given) else { return Ok(given) };
    let (mut chosen, mut matches) = (&command, &matches);
    while let Some((inner, own)) =
        matches.subcommand().and_then(|(name, own)| Some((chosen.find_subcommand(name)?, own)))
    {
        (chosen, matches) = (inner, own);
    }
    let Ok(Some(file)) = matches.try_get_one::<PathBuf>("config") else { return Ok(given) };
    let refusal =
        |why: String| Error::Setup(format!("cannot use the settings in {}: {why}", file.display()));
    let text = sheets::decode(&std::fs::read(file).map_err(|why| refusal(why.to_string()))?);
    // The parser's own excerpt could show a password.
    let settings: Option<BTreeMap<String, Value>> =
        serde_saphyr::from_str(&text).map_err(|why| {
            refusal(format!(
                "write each as `name: value` ({})",
                why.to_string().lines().next().unwrap_or_default()
            ))
        })?;

    let options = command.find_subcommand("serve").into_iter().flat_map(Command::get_arguments);
    let options = Vec::from_iter(
        options.filter(|option| option.get_env().is_some() && option.get_id() != "config"),
    );
    let is_given = |option: &Arg| {
        matches
            .value_source(option.get_id().as_str())
            .is_some_and(|source| source != ValueSource::DefaultValue)
    };
    // A way of serving HTTPS that is given replaces the file's own.
    let way = |name: &str| HTTPS.iter().position(|way| way.contains(&name));
    let given_way = HTTPS.iter().position(|way| {
        chosen.get_arguments().any(|own| own.get_long() == Some(way[0]) && is_given(own))
    });
    let mut added = Vec::new();
    for (name, value) in settings.unwrap_or_default() {
        let name = name.replace('_', "-");
        let Some(known) = options.iter().find(|option| option.get_long() == Some(&name)) else {
            return Err(refusal(format!(
                "no option is named {name}{}",
                suggestion(&name, options.iter().filter_map(|option| option.get_long()))
            )));
        };
        // Another command's option of the same name is the same option only if it has the same variable.
        let own = chosen.get_arguments().find(|own| own.get_env() == known.get_env());
        let is_replaced = given_way.zip(way(&name)).is_some_and(|(given, own)| given != own);
        if let Some(own) = own.filter(|own| !is_given(own) && !is_replaced) {
            let value = match value {
                Value::String(path) if PATHS.contains(&name.as_str()) && !path.contains("://") => {
                    file.with_file_name(path).to_string_lossy().into()
                }
                other => other,
            };
            added.extend(
                spell(own, &name, &value)
                    .ok_or_else(|| refusal(format!("{name} cannot be {value}")))?
                    .into_iter()
                    .map(OsString::from),
            );
        }
    }
    let end = given.iter().position(|argument| argument == "--").unwrap_or(given.len());
    given.splice(end..end, added);
    Ok(given)
}

fn spell(option: &Arg, name: &str, value: &Value) -> Option<Vec<String>> {
    match (option.get_action().takes_values(), value) {
        (_, Value::Null) | (false, Value::Bool(false)) => Some(Vec::new()),
        (false, Value::Bool(true)) => Some(vec![format!("--{name}")]),
        (true, Value::String(text)) => Some(vec![format!("--{name}={text}")]),
        (true, Value::Number(number)) => Some(vec![format!("--{name}={number}")]),
        (true, Value::Array(items)) => items
            .iter()
            .map(|item| spell(option, name, item))
            .collect::<Option<Vec<_>>>()
            .map(|all| all.concat()),
        _ => None,
    }
}
