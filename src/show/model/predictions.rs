use std::path::Path;

use crate::base::Result;
use crate::draw::{Show, TableView, View, csv_bytes};
use crate::model::Predictions;

impl Predictions {
    /// The [`frame`](Self::frame) as CSV, in which no label can act as a spreadsheet formula.
    pub fn csv(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&csv_bytes(&self.frame()?)?).into_owned())
    }

    /// The same as [`save`](Self::save).
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save(path)
    }
}

impl Show for Predictions {
    fn view(&self) -> View {
        let view = match self.frame() {
            Ok(frame) => TableView::of_frame(text!("Predictions", "Predicciones"), &frame).view(),
            Err(error) => error.message().view(),
        };
        view.notices(self.notices()).simulated(self.is_simulated())
    }
}

shows_itself!(Predictions);
