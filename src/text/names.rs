//! Names, which are the same however Unicode spells them: `ë` is one character, or `e` and a mark.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// No character below this one changes, or joins the one before it.
pub(super) const FIRST_MARK: char = '\u{300}';

/// The one spelling, NFC, in which names are kept and compared. It is borrowed if nothing changes.
pub(crate) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || name.chars().all(|c| c < FIRST_MARK) {
        return Cow::Borrowed(name);
    }
    #[cfg(not(target_arch = "wasm32"))]
    let normal: String = unicode_normalization::UnicodeNormalization::nfc(name).collect();
    // JavaScript has the tables, so the page need not download them.
    #[cfg(target_arch = "wasm32")]
    let normal: String = js_sys::JsString::from(name).normalize("NFC").into();
    if normal == name { Cow::Borrowed(name) } else { Cow::Owned(normal) }
}

/// With each accent as a character of its own, NFD.
pub(crate) fn decomposed(name: &str) -> String {
    #[cfg(not(target_arch = "wasm32"))]
    return unicode_normalization::UnicodeNormalization::nfd(name).collect();
    #[cfg(target_arch = "wasm32")]
    js_sys::JsString::from(name).normalize("NFD").into()
}

/// Names, numbered by first mention.
#[derive(Default)]
pub(crate) struct Names {
    pub all: Vec<String>,
    numbers: HashTable<u32>,
}

impl Names {
    pub fn find(&self, name: &str) -> Option<u32> {
        let find = |name: &str| self.numbers.find(FxBuildHasher.hash_one(name), |&it| self.all[it as usize] == name);
        find(name).or_else(|| find(&composed(name))).copied()
    }

    pub fn number(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let number = self.all.len() as u32;
            self.all.push(composed(name).into_owned());
            let hash = |&number: &u32| FxBuildHasher.hash_one(self.all[number as usize].as_str());
            self.numbers.insert_unique(hash(&number), number, hash);
            number
        })
    }
}
