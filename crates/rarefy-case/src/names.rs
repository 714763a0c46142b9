//! The words of a case file, and guesses at what a misspelt one meant.

/// The variables of a boundary value.
pub(crate) const AXES_AND_TIME: [&str; 4] = ["x", "y", "z", "t"];
/// The place of t among them.
pub(crate) const TIME: usize = 3;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// An enum that a case file selects by a word.
pub(crate) trait Named: Copy + 'static {
    /// Every variant, in the order in which messages list them.
    const ALL: &[Self];

    fn name(self) -> &'static str;
}

pub(crate) fn words<T: Named>() -> Vec<&'static str> {
    T::ALL.iter().map(|&variant| variant.name()).collect()
}

/// Ignores case, and takes `_` for `-`.
pub(crate) fn from_word<T: Named>(word: &str) -> Option<T> {
    let word = word.trim().replace('_', "-");
    T::ALL.iter().copied().find(|variant| variant.name().eq_ignore_ascii_case(&word))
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
            const ALL: &[Self] = &[$(Self::$variant,)+];

            fn name(self) -> &'static str {
                $name::name(self)
            }
        }
    };
}
pub(crate) use named;

/// The candidate that `word` most plausibly misspells or abbreviates.
pub fn closest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    // These name variables of expressions as well as keys.
    let meant = match word.as_str() {
        "temperature" | "temp" => "T",
        "density" => "rho",
        "pressure" => "p",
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
        None => choose_from(candidates),
    }
}

pub(crate) fn choose_from(candidates: &[&str]) -> String {
    format!("choose from {}", candidates.join(", "))
}
