//! Which property a query stands for.

use super::error::Error;
use crate::formats::Source;
use crate::logic::property::{Entry, Extent, check_property};
use crate::text::{composed, quoted};

/// A property as the user knows it.
#[derive(Clone, Debug)]
pub(super) struct Asked {
    pub name: Option<String>,
    pub text: String,
    /// Its position among those that the files list, if it is one of them.
    pub position: Option<usize>,
}

impl Asked {
    pub fn listed(listed: &[Entry], position: usize) -> Asked {
        Asked { name: listed[position].name.clone(), text: listed[position].text.clone(), position: Some(position) }
    }

    /// The listed property with this name or number, or else the text as a property.
    pub fn find(listed: &[Entry], query: &str) -> Asked {
        let name = composed(query.trim_matches('"'));
        let by_name = listed.iter().position(|entry| entry.name.as_deref() == Some(&name));
        let by_number = query.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        match by_name.or(by_number.filter(|&position| position < listed.len())) {
            Some(position) => Asked::listed(listed, position),
            None => Asked { name: None, text: query.into(), position: None },
        }
    }

    /// Refuses what needs no model to be refused.
    pub fn check(&self, listed: &[Entry], files: &[Source], extent: Extent) -> Result<(), Error> {
        if let Some(entry) = self.position.map(|position| &listed[position]) {
            return entry.check(extent).map_err(|refusal| Error::in_files(vec![refusal], files));
        }
        let checked = check_property(&self.text);
        let is_no_property =
            if checked.is_ok() { self.text.parse::<usize>().is_ok() } else { !self.text.contains('[') };
        if is_no_property && !listed.is_empty() {
            return Err(self.not_among(listed));
        }
        checked.and_then(|()| extent.check_text(&self.text)).map_err(|mistake| Error::in_query(mistake, &self.text))
    }

    /// One word that means nothing is more likely a slip in a property's name than in an expression.
    pub fn is_word(&self) -> bool {
        self.text.trim_matches('"').chars().all(|it| it.is_alphanumeric() || it == '_')
    }

    pub fn not_among(&self, listed: &[Entry]) -> Error {
        let names: String = listed.iter().filter_map(|entry| Some(format!(", or {}", entry.name.as_ref()?))).collect();
        Error::Refused(format!("there is no property {}: choose 1 to {}{names}", quoted(&self.text), listed.len()))
    }
}
