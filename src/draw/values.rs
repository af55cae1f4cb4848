//! How plain values show themselves: text, notices, frames and arrays.

use ndarray::{Array1, Array2};
use polars::prelude::{AnyValue, Column, DataFrame};

use super::{Cell, Show, TableView, View, messages};
use crate::base::{Notice, Text};

/// A frame or an array this long is shown whole; a longer one shows its first rows.
const SHORT: usize = 30;
const FIRST_ROWS: usize = 10;
const MAX_COLUMNS: usize = 30;
const LONGEST_TEXT: usize = 80;

impl<T: Show + ?Sized> Show for &T {
    fn view(&self) -> View {
        (**self).view()
    }
}

impl Show for Text {
    fn view(&self) -> View {
        View::new().text(self)
    }
}

impl Show for str {
    fn view(&self) -> View {
        if self.contains('\n') {
            View::new().preformatted(self)
        } else {
            View::new().text(self)
        }
    }
}

impl Show for String {
    fn view(&self) -> View {
        self.as_str().view()
    }
}

impl Show for Notice {
    fn view(&self) -> View {
        std::slice::from_ref(self).view()
    }
}

impl Show for [Notice] {
    fn view(&self) -> View {
        if self.is_empty() {
            return text!("No notices.", "No hay avisos.").view();
        }
        View::new().notices(self)
    }
}

impl Show for Vec<Notice> {
    fn view(&self) -> View {
        self.as_slice().view()
    }
}

impl Show for DataFrame {
    fn view(&self) -> View {
        TableView::of_frame(messages::shape(self.height(), self.width()), self).view()
    }
}

impl TableView {
    /// The first rows of `frame`. Saving the table saves them all.
    pub(crate) fn of_frame(title: Text, frame: &DataFrame) -> Self {
        let (rows, columns) = frame.shape();
        let rows_shown = if rows <= SHORT { rows } else { FIRST_ROWS };
        let shown = &frame.columns()[..columns.min(MAX_COLUMNS)];
        let mut table = Self::new(title, shown.iter().map(|column| column.name().as_str()));
        for row in 0..rows_shown {
            table = table.row(shown.iter().map(|column| frame_cell(column, row)));
        }
        if rows_shown < rows {
            table = table.note(messages::first_rows(rows_shown, rows));
        }
        if shown.len() < columns {
            table = table.note(messages::first_columns(shown.len(), columns));
        }
        table.excerpt_of(frame)
    }
}

fn frame_cell(column: &Column, row: usize) -> Cell {
    let value = column.get(row).unwrap_or(AnyValue::Null);
    if value.is_null() {
        Cell::default()
    } else if column.dtype().is_float() {
        value.extract::<f64>().into()
    } else if column.dtype().is_integer() {
        (value.extract::<i64>()).map_or_else(|| value.extract::<u64>().into(), Cell::from)
    } else {
        let text = value.str_value();
        match text.char_indices().nth(LONGEST_TEXT) {
            Some((end, _)) => format!("{}…", &text[..end]).into(),
            None => text.as_ref().into(),
        }
    }
}

/// An array as a frame, with each row's index first.
fn array(title: Text, rows: usize, mut columns: Vec<Column>) -> View {
    columns.insert(0, Column::new("#".into(), Vec::from_iter(0..rows as u64)));
    let frame = DataFrame::new(rows, columns).unwrap_or_default();
    TableView::of_frame(title, &frame).view()
}

macro_rules! shows_arrays_of {
    ($($element:ty as $stored:ty),+) => {$(
        impl Show for Array1<$element> {
            fn view(&self) -> View {
                let values: Vec<_> = self.iter().map(|&value| value as $stored).collect();
                let column = Column::new(text!("value", "valor").to_string().into(), values);
                array(messages::length(self.len()), self.len(), vec![column])
            }
        }

        impl Show for Array2<$element> {
            fn view(&self) -> View {
                let columns = self.columns().into_iter().enumerate().map(|(index, column)| {
                    let values: Vec<_> = column.iter().map(|&value| value as $stored).collect();
                    Column::new(index.to_string().into(), values)
                });
                let (rows, width) = self.dim();
                array(messages::shape(rows, width), rows, columns.collect())
            }
        }
    )+};
}

shows_arrays_of!(f64 as f64, usize as u64);
