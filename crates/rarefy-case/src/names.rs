//! The words of a case file, and guesses at what a misspelt one meant.

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
pub(crate) const COMPONENTS: [&str; 3] = ["ux", "uy", "uz"];

/// Every table and its keys.
pub(crate) const TABLES: [(&str, &[&str]); 8] = [
    ("space", &["x", "y", "z", "scheme"]),
    ("velocity", &["x", "y", "z", "reduced"]),
    ("collision", &["model", "epsilon", "frequency", "equilibrium", "prandtl"]),
    ("initial", &["rho", "ux", "uy", "uz", "T", "p", "f", "file"]),
    ("boundary", &["x", "y", "z", "x_lower", "x_upper", "y_lower", "y_upper", "z_lower", "z_upper"]),
    ("force", &AXES),
    ("time", &["end", "method", "step", "cfl", "inner_step", "k", "corrected", "steady"]),
    ("output", &["times", "every", "checkpoint_every", "formats", "distribution", "probes"]),
];

/// An enum that a case file selects by a word.
pub(crate) trait Named: Copy + 'static {
    const WORDS: &[(&str, Self)];

    /// Ignores case, and takes `_` for `-`.
    fn from_word(word: &str) -> Option<Self> {
        let word = word.trim().replace('_', "-");
        Self::WORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word)).map(|&(_, value)| value)
    }
}

/// Declares an enum together with the word of each variant.
macro_rules! named {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$doc:meta])* $variant:ident = $word:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($(#[$doc])* $variant,)+ }

        impl $name {
            /// The word that selects this in a case file.
            $vis fn name(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }
        }

        impl $crate::names::Named for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant),)+];
        }
    };
}
pub(crate) use named;

/// The candidate that `word` most plausibly misspells or abbreviates.
pub(crate) fn closest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    let meant = match word.as_str() {
        "temperature" | "temp" => "T",
        "density" => "rho",
        "pressure" => "p",
        "dt" => "step",
        "nu" => "frequency",
        "knudsen" | "kn" => "epsilon",
        "pr" => "prandtl",
        "t_end" | "final_time" => "end",
        _ => "",
    };
    let score = |name: &str| {
        let lower = name.to_lowercase();
        let distance = strsim::damerau_levenshtein(&word, &lower);
        let near = distance <= (word.len().max(lower.len()) + 1) / 3;
        let prefix = word.len() >= 3 && lower.starts_with(&word);
        if name == meant { Some(0) } else { (near || prefix).then_some(distance) }
    };
    let scored = candidates.iter().filter_map(|&name| Some((score(name)?, name)));
    scored.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// A did-you-mean if one candidate is close, else all of them.
pub(crate) fn suggest(word: &str, candidates: &[&str]) -> String {
    match closest(word, candidates) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("choose from {}", candidates.join(", ")),
    }
}

/// Like [`suggest`], but also looks for the key in the other tables.
pub(crate) fn suggest_key(word: &str, here: &[&str]) -> String {
    let elsewhere = |matches: &dyn Fn(&[&'static str]) -> Option<&'static str>| {
        TABLES.iter().find_map(|(table, keys)| {
            let key = matches(keys)?;
            Some(format!("did you mean `{table}.{key}`? It belongs in [{table}]"))
        })
    };
    if here.iter().any(|key| key.eq_ignore_ascii_case(word)) {
        return suggest(word, here);
    }
    elsewhere(&|keys| keys.iter().copied().find(|key| key.eq_ignore_ascii_case(word)))
        .or_else(|| closest(word, here).map(|_| suggest(word, here)))
        .or_else(|| elsewhere(&|keys| closest(word, keys)))
        .unwrap_or_else(|| suggest(word, here))
}
