//! `${NAME}` in a value, which lets one file serve every instance and every machine.

use std::env::{self, VarError};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::values::{Value, text};

/// A list in `[node.per_instance]`. It is only checked here, and read where a value names it.
pub struct PerInstance;

impl Value for PerInstance {
    fn read(value: &DeValue<'_>) -> Result<Self, String> {
        let is_plain = |item: &Spanned<DeValue<'_>>| text(item.get_ref()).is_ok_and(|text| !text.contains("${"));
        let list = value.as_array().filter(|list| list.iter().all(is_plain));
        list.map(|_| Self).ok_or_else(|| "it should list a value for each instance, with no variable in any".into())
    }
}

/// Reads `value` with its variables replaced. What they hold is never taken for TOML, so it can add no key.
pub fn read<T>(
    root: &DeTable<'_>,
    value: &DeValue<'_>,
    read: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<T, String> {
    let node = |key: &str| Some(root.get("node")?.get_ref().get(key)?.get_ref());
    let variable = |name: &str| {
        let Some(list) = node("per_instance").and_then(|lists| lists.get(name)) else { return environment(name) };
        let instance = node("instance").map_or(Ok(0), |instance| expanded(instance, environment, usize::read))?;
        let own = list.get_ref().get(instance);
        let own = own.ok_or_else(|| format!("{name} in [node.per_instance] has no value for instance {instance}"))?;
        text(own.get_ref()).map(str::to_owned)
    };
    expanded(value, variable, read)
}

fn environment(name: &str) -> Result<String, String> {
    env::var(name).map_err(|why| match why {
        VarError::NotPresent => format!("{name} is not set in the environment"),
        VarError::NotUnicode(_) => format!("{name} in the environment is not text"),
    })
}

fn expanded<T>(
    value: &DeValue<'_>,
    variable: impl Fn(&str) -> Result<String, String>,
    read: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<T, String> {
    let Some((start, rest)) = value.as_str().and_then(|text| text.split_once("${")) else { return read(value) };
    let mut whole = start.to_owned();
    for part in rest.split("${") {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let named = part.split_once('}').filter(|(name, _)| is_name(name));
        let (name, after) = named.ok_or("a variable is written ${NAME}, with letters, digits and _")?;
        whole.extend([&variable(name)?, after]);
    }
    // A variable can only stand in quotes, also where a whole number is due.
    let is_digits = whole.bytes().all(|octet| octet.is_ascii_digit());
    match DeValue::parse(&whole).ok().filter(|number| is_digits && number.get_ref().is_integer()) {
        Some(number) => read(number.get_ref()),
        None => read(&DeValue::String(whole.as_str().into())),
    }
}
