//! The model file: JSON with a version and a checksum. docs/model-file.md describes it.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::conformal::Conformal;
use super::contract::Learned;
use super::kinds::ModelKind;
use super::messages;
use super::trained::{Model, Parts};
use crate::base::messages::cannot_write;
use crate::base::{Output, Result, atomic};
use crate::draw::Provenance;

const FORMAT: &str = "cotejo-model";
const FORMAT_VERSION: u64 = 3;
const MAX_BYTES: u64 = 1 << 30;

/// What every version of the file will start with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    format: &'a str,
    version: u64,
    sha256: String,
    #[serde(borrow)]
    model: &'a RawValue,
}

fn checksum(model: &RawValue) -> String {
    format!("{:x}", Sha256::digest(model.get()))
}

fn holds_a_model(path: &Path) -> bool {
    let expected = format!(r#"{{"format":"{FORMAT}""#).into_bytes();
    let mut opening = vec![0; expected.len()];
    path.is_file()
        && (std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut opening))).is_ok()
        && opening == expected
}

impl Model {
    /// `eval` has `save`, which first adds the score on the test rows.
    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        if self.settings().kind() == ModelKind::Own {
            return Err(messages::cannot_save_own(&self.settings().name()));
        }
        Output::Model.check_name(path)?;
        self.summary()?;
        self.conformal()?;
        self.leaf_rows();
        let bytes = self
            .to_json()
            .map_err(|cause| cannot_write(path, cause.into()))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(messages::too_large_to_save(bytes.len(), MAX_BYTES));
        }
        // A model that was loaded and adjusted may go back to its own file.
        match holds_a_model(path) {
            true => atomic::write(path, &bytes),
            false => self.1.save(path, &bytes),
        }
    }

    fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let model = serde_json::value::to_raw_value(&*self.0)?;
        let envelope = Envelope {
            format: FORMAT,
            version: FORMAT_VERSION,
            sha256: checksum(&model),
            model: &model,
        };
        let mut bytes = serde_json::to_vec(&envelope)?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    /// Reads a model that [`save`](Self::save) wrote, in this version of Cotejo or an earlier one.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref())
    }

    // Not generic, or each notebook cell that loads a model would compile the JSON reader.
    fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
            .map_err(|cause| messages::cannot_read_model(path, cause))?;
        let header: Header =
            serde_json::from_slice(&bytes).map_err(|_| messages::not_a_model(path))?;
        if header.format != FORMAT {
            return Err(messages::not_a_model(path));
        }
        if header.version > FORMAT_VERSION {
            return Err(messages::newer_model(path, header.version, FORMAT_VERSION));
        }
        let parts = serde_json::from_slice::<Envelope>(&bytes)
            .ok()
            .filter(|envelope| envelope.version > 0 && envelope.sha256 == checksum(envelope.model))
            .and_then(|envelope| serde_json::from_str::<Parts>(envelope.model.get()).ok())
            .filter(Parts::is_consistent);
        let mut parts = parts.ok_or_else(|| messages::damaged_model(path))?;
        parts.share_tuning();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let sha256 = format!("{:x}", Sha256::digest(&bytes));
        let provenance = Provenance::of(&name, &sha256, parts.simulated).read_from(path);
        Ok(Self(Arc::new(parts), provenance))
    }
}

impl Parts {
    pub(crate) fn is_consistent(&self) -> bool {
        let (features, classes) = (self.features.len(), self.classes.len().max(1));
        let has_intervals = |it: &Conformal| classes == 1 && it.is_consistent(features);
        self.classes.len() != 1
            && self.intervals.get().is_none_or(has_intervals)
            && (self.positive).is_none_or(|positive| classes == 2 && positive < 2)
            && self.encoder.is_consistent()
            && self.encoder.features() == self.features
            && (self.calibration.iter()).all(|stacker| stacker.has_shape(1, classes))
            && self.deviations.len() == features
            && self.classifier.is_consistent(features, classes)
            && self.summary_is_consistent()
            && (self.costs).is_none_or(|costs| costs.check().is_ok() && self.positive.is_some())
    }
}
