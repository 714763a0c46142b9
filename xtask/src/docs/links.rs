//! Relative links, to files and to headings.

use std::fs;
use std::path::Path;

use super::page::Page;

/// The line and the fault of each link of the page at `path` that leads nowhere.
pub(super) fn broken(path: &Path, page: &Page) -> Vec<(usize, String)> {
    let mut faults = Vec::new();
    for (line, text) in &page.prose {
        let outside_code: String = text.split('`').step_by(2).collect();
        let between = |start, end| {
            outside_code.split(start).skip(1).filter_map(move |rest: &str| Some(rest.split_once(end)?.0))
        };
        let targets = between("](", ')').chain(between("src=\"", '"'));
        let dead = targets.filter(|target| !target.contains("://") && !exists(path, target));
        faults.extend(dead.map(|target| (*line, format!("the link to {target} leads nowhere"))));
    }
    faults
}

fn exists(from: &Path, target: &str) -> bool {
    let (file, wanted) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { from.to_owned() } else { from.with_file_name(file) };
    if wanted.is_empty() {
        return path.exists();
    }
    let page = fs::read_to_string(path).ok().and_then(|text| Page::parse(&text).ok()).unwrap_or_default();
    page.prose.iter().any(|(_, text)| text.starts_with('#') && anchor(text) == wanted)
}

/// The name that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    title.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
}
