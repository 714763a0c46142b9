//! `cargo xtask docs`: runs the code blocks of the manual, and follows its links.
//!
//! `CONTRIBUTING.md` lists the kinds of block.

mod cases;
mod links;
mod page;
mod workbench;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use self::page::Page;
use self::workbench::{Tools, Workbench};
use crate::cargo::{self, Outcome};

/// What is wrong, for a person to read.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) fn run(arguments: &[OsString]) -> Outcome {
    let fail = |status: u8| {
        move |error| {
            eprintln!("error: {error}");
            ExitCode::from(status)
        }
    };
    let (tools, pages) = parse(arguments).map_err(fail(2))?;
    cargo::run(&["build", "--release"], &[])?;
    let failures = pages.iter().map(|path| check(path, &tools)).sum::<Result<usize>>().map_err(fail(1))?;
    if failures == 0 { Ok(()) } else { Err(fail(1)(format!("the manual has {failures} faults").into())) }
}

fn parse(arguments: &[OsString]) -> Result<(Tools, Vec<PathBuf>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("xtask is in no workspace")?;
    // `cargo xtask` is a release build, so it lies beside the solver.
    let release = env::current_exe()?.parent().ok_or("xtask is in no folder")?.to_owned();
    let mut tools = Tools { root: root.to_owned(), release, python: None, mpi: None };
    let (mut pages, mut arguments) = (Vec::new(), arguments.iter());
    while let Some(argument) = arguments.next() {
        let mut folder = || -> Result<_> {
            let program =
                std::path::absolute(arguments.next().ok_or("give the path of a program after the flag")?)?;
            let folder = program.parent().filter(|_| program.is_file());
            Ok(Some(folder.ok_or(format!("{} is not a file", program.display()))?.to_owned()))
        };
        match argument.to_str() {
            Some("--python") => tools.python = folder()?,
            Some("--mpi") => tools.mpi = folder()?,
            _ if Path::new(argument).is_file() => pages.push(std::path::absolute(argument)?),
            _ => return Err(format!("{} is not a page, --python or --mpi", argument.display()).into()),
        }
    }
    if pages.is_empty() {
        for folder in [root, &root.join("docs")] {
            let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
            pages.extend(paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")));
        }
        pages.sort();
    }
    Ok((tools, pages))
}

/// Checks one page in a scratch folder of its own, and returns the number of faults.
fn check(path: &Path, tools: &Tools) -> Result<usize> {
    let (started, name) = (Instant::now(), path.strip_prefix(&tools.root).unwrap_or(path).display());
    let page = Page::parse(&fs::read_to_string(path)?).map_err(|error| format!("{name}: {error}"))?;
    let (workbench, mut faults, mut checked) = (Workbench::new(tools)?, links::broken(path, &page), 0);
    for block in &page.blocks {
        match workbench.check(block) {
            Ok(was_checked) => checked += usize::from(was_checked),
            Err(error) => faults.push((block.line, error.to_string())),
        }
    }
    if let Err(error) = workbench.finish() {
        let first = page.blocks.iter().find(|block| block.info == "python");
        faults.push((first.map_or(0, |block| block.line), error.to_string()));
    }
    faults.iter().for_each(|(line, fault)| eprintln!("{name}:{line}: {fault}"));
    let (verdict, seconds) =
        (if faults.is_empty() { "ok" } else { "FAILED" }, started.elapsed().as_secs_f64());
    println!("{verdict:6} {name}: {checked} of {} blocks, {seconds:.1} s", page.blocks.len());
    Ok(faults.len())
}
