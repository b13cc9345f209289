//! The least that any such tool must do: list the files, read them and parse them, in parallel.

use std::path::Path;

use oxc_allocator::Allocator;
use oxc_parser::Parser;
use oxc_span::SourceType;
use rayon::prelude::*;

use crate::Result;
use crate::layouts::typescript_files;

thread_local! {
    static ARENA: std::cell::RefCell<Allocator> = std::cell::RefCell::default();
}

pub fn parse_working_folder() -> Result<()> {
    let files = typescript_files(Path::new("."))?;
    let statements: std::io::Result<usize> = files.par_iter().with_max_len(4).map(|file| statements_in(file)).sum();
    println!("{} files, {} statements", files.len(), statements?);
    Ok(())
}

fn statements_in(file: &Path) -> std::io::Result<usize> {
    let text = std::fs::read_to_string(file)?;
    let source_type = SourceType::from_path(file).unwrap_or(SourceType::ts());
    Ok(ARENA.with_borrow_mut(|arena| {
        arena.reset();
        Parser::new(arena, &text, source_type).parse().program.body.len()
    }))
}
