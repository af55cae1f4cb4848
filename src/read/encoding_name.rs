//! The encoding of a reader, for another program that decodes the file.

use super::bytes::encoding;
use super::options::Reader;
use crate::base::Result;

impl Reader {
    /// The standard name of the encoding that was given in any of its spellings.
    pub(crate) fn standard_encoding(&self) -> Result<Option<&'static str>> {
        let named = self.encoding.as_deref().map(encoding::named).transpose()?;
        Ok(named.map(|encoding| encoding.name()))
    }
}
