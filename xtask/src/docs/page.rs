//! A Markdown page, split into prose and fenced blocks.

use super::Result;

#[derive(Default)]
pub(super) struct Page {
    /// The lines outside blocks, with their numbers.
    pub(super) prose: Vec<(usize, String)>,
    pub(super) blocks: Vec<Block>,
}

pub(super) struct Block {
    /// The number of its opening line.
    pub(super) line: usize,
    /// The language and any further words.
    pub(super) info: String,
    pub(super) code: String,
}

impl Page {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let (mut page, mut open) = (Self::default(), None::<(Block, &str)>);
        for (line, text) in (1..).zip(text.lines()) {
            let fence = text.split_once("```").filter(|(indent, _)| indent.trim().is_empty());
            match (&mut open, fence) {
                (None, None) => page.prose.push((line, text.into())),
                (None, Some((indent, info))) => {
                    open = Some((Block { line, info: info.into(), code: String::new() }, indent));
                }
                (Some((block, indent)), None) => {
                    block.code.extend([text.strip_prefix(*indent).unwrap_or(text), "\n"]);
                }
                (Some(_), Some(_)) => page.blocks.extend(open.take().map(|(block, _)| block)),
            }
        }
        match open {
            Some((block, _)) => Err(format!("the block at line {} has no end", block.line).into()),
            None => Ok(page),
        }
    }
}
