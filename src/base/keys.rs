use super::Result;
use super::messages::not_one_of;

/// The choice whose key is `name`, in any case. The error lists the keys.
pub(crate) fn by_key<T: Copy>(
    setting: &str,
    choices: &[T],
    key: fn(T) -> &'static str,
    name: &str,
) -> Result<T> {
    let keys: Vec<&str> = choices.iter().copied().map(key).collect();
    let found = (keys.iter()).position(|key| key.eq_ignore_ascii_case(name.trim()));
    Ok(choices[found.ok_or_else(|| not_one_of(setting, &keys, name))?])
}
