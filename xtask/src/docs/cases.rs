//! Fragments of case files, as overrides of a built-in case.

use super::Result;

/// Whether a block is a whole case.
pub(super) fn is_whole(code: &str) -> bool {
    ["[space]", "[initial]", "[time]"].iter().all(|table| code.lines().any(|line| line.starts_with(table)))
}

/// A `--set` argument for each line `key = value`.
pub(super) fn overrides(code: &str) -> Result<Vec<String>> {
    let (mut table, mut overrides) = (String::new(), Vec::new());
    for line in code.lines().map(without_comment).filter(|line| !line.is_empty()) {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            table = format!("{name}.");
        } else {
            let (key, value) = line.split_once('=').ok_or(format!("`{line}` is not `key = value`"))?;
            overrides.push(format!("--set={table}{}={}", key.trim(), value.trim()));
        }
    }
    Ok(overrides)
}

fn without_comment(line: &str) -> &str {
    line.split_once('#').map_or(line, |(code, _)| code).trim()
}
