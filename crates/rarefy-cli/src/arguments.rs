//! The arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use rarefy::{Case, Options, Over, Run, Simulation};

#[derive(Args, Debug)]
pub(crate) struct CaseArgs {
    /// A TOML file, or a name from `rarefy cases`
    case: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
}

impl CaseArgs {
    pub(crate) fn load(&self) -> rarefy::Result<Case> {
        Case::load_with(&self.case, self.overrides.pairs())
    }

    /// The case that some keys are varied in. It may lack them, and is then completed by values of theirs.
    pub(crate) fn load_for(&self, over: &[Over]) -> rarefy::Result<Case> {
        let completed = |index: usize| {
            let values = over
                .iter()
                .map(|over| (over.key(), over.values()[index.min(over.values().len() - 1)].as_str()));
            Case::load_with(&self.case, self.overrides.pairs().chain(values))
        };
        let most = over.iter().map(|over| over.values().len()).max().unwrap_or(1);
        self.load()
            .or_else(|_| (0..most).find_map(|index| completed(index).ok()).map_or_else(|| completed(0), Ok))
    }

    /// The built-in name, or the file's without its folder and extension.
    pub(crate) fn name(&self) -> &Path {
        Path::new(self.case.file_stem().unwrap_or_default())
    }
}

#[derive(Args, Debug)]
pub(crate) struct Overrides {
    /// Change a value of the case, as in space.x.cells=400; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

impl Overrides {
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.set.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write dotted.key=value, for example space.x.cells=400")?;
    Ok((key.into(), value.into()))
}

pub(crate) const OVER_HELP: &str = "A key or a parameter, and its values: a,b,c, linspace(a,b,n) or geomspace(a,b,n); several give every combination";

pub(crate) fn key_and_values(text: &str) -> Result<Over, String> {
    text.parse().map_err(|error: rarefy::Error| error.to_string())
}

#[derive(Args, Debug)]
pub(crate) struct OutputArgs {
    /// The output folder [default: out/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Draw no plots
    #[arg(long)]
    pub(crate) no_plots: bool,
}

impl OutputArgs {
    pub(crate) fn folder(&self, name: impl AsRef<Path>) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new("out").join(name))
    }

    pub(crate) fn run_into(&self, folder: PathBuf) -> Run {
        Run::new(folder).plots(!self.no_plots)
    }
}

#[derive(Args)]
pub(crate) struct MachineArgs {
    /// The number of threads, which does not change the result [default: all cores, shared among the MPI ranks]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
}

impl MachineArgs {
    /// Under `mpirun` all ranks share it, and there can be one at a time.
    pub(crate) fn simulation(&self, case: &Case) -> rarefy::Result<Simulation> {
        Simulation::with_options(case, &self.shared_options())
    }

    /// The options, with all ranks under `mpirun`.
    pub(crate) fn shared_options(&self) -> Options {
        crate::console::warn(
            crate::binding::idle_cores_warning(self.threads.map(NonZeroUsize::get)).as_slice(),
        );
        crate::cluster::shared(self.options())
    }

    pub(crate) fn options(&self) -> Options {
        self.threads.map_or_else(Options::new, |threads| Options::new().threads(threads.get()))
    }
}

fn thread_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a whole number, 1 or more")
}
