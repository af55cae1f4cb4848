//! How a [`Table`] shows itself.

use polars::prelude::{ChunkAgg, Column, DataType};

use crate::base::Text;
use crate::draw::messages::shape;
use crate::draw::{Cell, Show, TableView, View};
use crate::read::{DecimalMark, Format, Origin, Table};

impl Show for Table {
    fn view(&self) -> View {
        let rows = self.rows();
        let size = shape(self.head_of.unwrap_or(rows), self.frame().width());
        let name = self.origin().title.clone().unwrap_or(self.name().into());
        let mut title = name + ": " + size;
        if self.head_of.is_some() {
            title = title + text!(" (first {rows} shown)", " (filas a la vista: {rows})");
        }
        let mut rows = TableView::of_frame(title, self.frame()).simulated(self.is_simulated());
        if let Some(how) = self.how_read() {
            rows = rows.note(how);
        }
        if let Some(credit) = &self.origin().credit {
            rows = rows.note(text!("Source: ", "Fuente: ") + credit);
        }
        View::new()
            .with(&rows)
            .notices(self.notices())
            .simulated(self.is_simulated())
    }
}

shows_itself!(Table);

impl Table {
    /// One sentence on how the file was read, or `None` when the rows came from no file.
    pub fn how_read(&self) -> Option<Text> {
        let origin = self.origin();
        let (format, mut details) =
            format_details(origin).filter(|_| !origin.provenance.is_simulated())?;
        details.extend(origin.marks.iter().map(|mark| match mark {
            DecimalMark::Point => text!("decimal point", "punto decimal"),
            DecimalMark::Comma => text!("decimal comma", "coma decimal"),
        }));
        details.extend(origin.day_first.map(|day_first| match day_first {
            true => text!("dates day first", "fechas con el día primero"),
            false => text!("dates month first", "fechas con el mes primero"),
        }));
        let mut sentence = text!("Read as ", "Leído como ") + format;
        if let Some(compression) = origin.compression {
            sentence = sentence + text!(" from {compression}", " desde {compression}");
        }
        for (place, detail) in details.into_iter().enumerate() {
            sentence = sentence + if place == 0 { ": " } else { ", " } + detail;
        }
        Some(sentence + ".")
    }

    /// Each column's type, how many of its values are missing and distinct, and their range.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let schema = wine()?.schema();
    /// assert_eq!(schema.frame()?.height(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn schema(&self) -> TableView {
        let name = self.name();
        let headers = [
            text!("Column", "Columna"),
            text!("Type", "Tipo"),
            text!("Missing", "Valores faltantes"),
            text!("Distinct values", "Valores distintos"),
            text!("Range or first value", "Rango o primer valor"),
        ];
        let table = TableView::new(text!("Columns of {name}", "Columnas de {name}"), headers);
        let rows = self.frame().columns().iter().map(|column| {
            let (name, missing) = (column.name().as_str(), column.null_count());
            let distinct = column
                .n_unique()
                .ok()
                .map(|all| all - usize::from(missing > 0));
            row![
                name,
                type_name(column.dtype()),
                missing,
                distinct,
                range_or_first(column)
            ]
        });
        rows.fold(table, TableView::row)
            .simulated(self.is_simulated())
    }
}

fn format_details(origin: &Origin) -> Option<(Text, Vec<Text>)> {
    let header = |line: u64| match line {
        0 => text!("no header", "sin encabezado"),
        _ => text!("header on line {line}", "encabezado en la línea {line}"),
    };
    Some(match &origin.format {
        Format::Memory => return None,
        Format::Parquet => ("Parquet".into(), Vec::new()),
        Format::Json => ("JSON".into(), Vec::new()),
        Format::Arff => ("ARFF".into(), Vec::new()),
        Format::Libsvm => {
            let target = text!("the target is `label`", "la variable objetivo es `label`");
            ("libsvm".into(), vec![target])
        }
        Format::Excel { sheet, header_line } => {
            let sheet = text!("sheet \"{sheet}\"", "hoja \"{sheet}\"");
            ("Excel".into(), vec![sheet, header(*header_line)])
        }
        Format::Delimited {
            encoding,
            separator,
            header_line,
        } => {
            let separated = match separator {
                ',' => text!("separated by commas", "separado por comas"),
                ';' => text!("separated by semicolons", "separado por punto y coma"),
                '\t' => text!("separated by tabs", "separado por tabuladores"),
                ' ' => text!("separated by spaces", "separado por espacios"),
                other => text!("separated by {other:?}", "separado por {other:?}"),
            };
            let details = vec![Text::from(*encoding), separated, header(*header_line)];
            (text!("text", "texto"), details)
        }
    })
}

pub(super) fn type_name(dtype: &DataType) -> Text {
    match dtype {
        DataType::Int64 => text!("integer", "entero"),
        DataType::Float64 => text!("decimal", "decimal"),
        DataType::Boolean => text!("boolean", "booleano"),
        DataType::Date => text!("date", "fecha"),
        DataType::Datetime(..) => text!("date and time", "fecha y hora"),
        _ => text!("text", "texto"),
    }
}

fn range_or_first(column: &Column) -> Cell {
    const MAX_CHARS: usize = 40;
    fn range(ends: Option<(impl std::fmt::Display, impl std::fmt::Display)>) -> Cell {
        ends.map(|(low, high)| text!("{low} to {high}", "de {low} a {high}"))
            .into()
    }
    if let Ok(integers) = column.i64() {
        range(integers.min_max())
    } else if let Ok(floats) = column.f64() {
        range(floats.min_max())
    } else {
        let first = column.first_non_null().and_then(|row| column.get(row).ok());
        let shortened = |text: &str| String::from_iter(text.chars().take(MAX_CHARS));
        first.map(|value| shortened(&value.str_value())).into()
    }
}
