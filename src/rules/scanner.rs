//! Reads and scans files. It can cache the results by content, so that revisions share them.

use std::cell::RefCell;
use std::io;
use std::sync::{Arc, OnceLock};

use super::scan::{Depth, FileScan};
use crate::support::Memo;
use crate::syntax::{Language, ScanError, Summary, detect_non_source};
use crate::tree::{ObjectId, TooLarge, Tree, text};

thread_local! {
    /// One read buffer for each thread. A new buffer for each file would touch far more memory.
    static BUFFER: RefCell<Vec<u8>> = RefCell::new(Vec::with_capacity(1 << 20));
}

type Slot = Arc<OnceLock<Option<Arc<FileScan>>>>;

#[derive(Default)]
pub struct Scanner {
    by_content: Option<Memo<(ObjectId, Language, Depth), Slot>>,
    skips_signatures: bool,
}

impl Scanner {
    /// Creates a scanner that parses each distinct content once, whichever tree it comes from.
    pub fn caching() -> Self {
        Self { by_content: Some(Memo::default()), skips_signatures: false }
    }

    /// Creates a scanner that skips signatures and outlines. Use it when the result will not be compared with another.
    pub fn brief() -> Self {
        Self { by_content: None, skips_signatures: true }
    }

    pub fn scan(&self, tree: &dyn Tree, file: &str, language: Language, depth: Depth) -> io::Result<Arc<FileScan>> {
        let scan = |bytes: &[u8]| Arc::new(FileScan::of(bytes, language, depth, self.skips_signatures));
        let slot = |id| self.by_content.as_ref().map(|known| known.get_or(&(id, language, depth), Slot::default));
        if let Some(stored) = self.by_content.as_ref().and_then(|_| slot(tree.content_id(file)?))
            && let Some(scanned) = stored.get_or_init(|| tree.read(file).ok().map(|bytes| scan(&bytes)))
        {
            return Ok(scanned.clone());
        }
        BUFFER.with_borrow_mut(|bytes| {
            if let Err(error) = tree.read_into(file, bytes) {
                return oversized_non_source(&error).map(|error| Arc::new(Summary::failed(error).into())).ok_or(error);
            }
            let scanned = scan(bytes);
            if self.by_content.is_some() {
                for stored in blob_ids(bytes).filter_map(slot) {
                    let _ = stored.set(Some(scanned.clone()));
                }
            }
            Ok(scanned)
        })
    }
}

/// Returns the ids that git may have for this content. It may store with LF what it checks out with CRLF.
fn blob_ids(bytes: &[u8]) -> impl Iterator<Item = ObjectId> {
    let with_lf = memchr::memchr(b'\r', bytes).and_then(|_| std::str::from_utf8(bytes).ok());
    let with_lf = with_lf.map(|text| ObjectId::of_blob(text.replace("\r\n", "\n").as_bytes()));
    std::iter::once(ObjectId::of_blob(bytes)).chain(with_lf)
}

fn oversized_non_source(error: &io::Error) -> Option<ScanError> {
    detect_non_source(&text::decode(&error.get_ref()?.downcast_ref::<TooLarge>()?.head))
}
