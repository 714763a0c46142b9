//! How to provoke a warning, for the test that applies every fix.

/// Steady conduction between two plates.
pub(super) const PLATES: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity.reduced = 2
collision.epsilon = 0.1
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "wall", T = 1 }, x_upper = { type = "wall", T = 1.2 } }
time.steady = 1e-9
"#;

/// An atmosphere at rest between two mirrors.
pub(super) const COLUMN: &str = r#"
space.x = { from = 0, to = 1, cells = 32 }
velocity = { x = { from = -6, to = 6, nodes = 24 }, reduced = 2 }
collision.epsilon = 1e-5
initial = { rho = "exp(-3*x)", T = 1 }
boundary.x = "specular"
force.x = -3
time.end = 0.5
"#;

/// A case that provokes a warning.
#[derive(Clone, Debug)]
pub struct Example {
    /// What is done with it.
    pub command: Command,
    /// The name of a built-in case, or the text of one.
    pub case: &'static str,
    /// Arguments of `--set`.
    pub settings: Vec<String>,
    /// The text of the table that the gas starts from.
    pub table: Option<&'static str>,
    /// A file of the earlier run that gets this text before it is resumed, or is removed.
    pub edit: Option<(&'static str, Option<&'static str>)>,
    /// Whether a collision model from Rust takes the place of that of the case.
    pub has_own_model: bool,
    /// What the message tells a user to do, for a warning that has no fix.
    pub by_hand: Option<fn(Self) -> Self>,
}

/// What is done with a case.
#[derive(Clone, Copy, Debug)]
pub enum Command {
    /// Solves it.
    Run,
    /// Goes on from a run of the case without the settings.
    Resume,
    /// Sets it up on a cluster of this size.
    OnRanks(usize),
    /// Plans it.
    Plan,
    /// Finds its spectrum.
    Spectrum,
    /// Gives it to the Euler solver.
    Euler,
}

impl Example {
    fn new(command: Command, case: &'static str) -> Self {
        Self {
            command,
            case,
            settings: Vec::new(),
            table: None,
            edit: None,
            has_own_model: false,
            by_hand: None,
        }
    }

    pub(super) fn run(case: &'static str) -> Self {
        Self::new(Command::Run, case)
    }

    pub(super) fn resume(case: &'static str) -> Self {
        Self::new(Command::Resume, case)
    }

    pub(super) fn plan(case: &'static str) -> Self {
        Self::new(Command::Plan, case)
    }

    pub(super) fn spectrum(case: &'static str) -> Self {
        Self::new(Command::Spectrum, case)
    }

    pub(super) fn euler(case: &'static str) -> Self {
        Self::new(Command::Euler, case)
    }

    pub(super) fn on_ranks(case: &'static str, ranks: usize) -> Self {
        Self::new(Command::OnRanks(ranks), case)
    }

    /// Adds arguments of `--set`.
    pub fn set(mut self, settings: &[impl ToString]) -> Self {
        self.settings.extend(settings.iter().map(ToString::to_string));
        self
    }

    pub(super) fn table(self, text: &'static str) -> Self {
        Self { table: Some(text), ..self }
    }

    pub(super) fn overwriting(self, file: &'static str, text: &'static str) -> Self {
        Self { edit: Some((file, Some(text))), ..self }
    }

    pub(super) fn removing(self, file: &'static str) -> Self {
        Self { edit: Some((file, None)), ..self }
    }

    pub(super) fn with_own_model(self) -> Self {
        Self { has_own_model: true, ..self }
    }

    pub(super) fn by_hand(self, mend: fn(Self) -> Self) -> Self {
        Self { by_hand: Some(mend), ..self }
    }
}
