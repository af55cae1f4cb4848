//! How plain values show themselves: text, notices, frames and arrays.

use ndarray::{Array1, Array2};
use polars::prelude::{AnyValue, Column, DataFrame};

use super::messages::show as messages;
use crate::{Cell, Notice, Show, TableView, Text, View};

/// A frame or an array this long is shown whole; a longer one shows its first rows.
const SHORT: usize = 30;
const FIRST_ROWS: usize = 10;
const MOST_COLUMNS: usize = 30;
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
        let columns = frame.columns();
        let headers = columns.iter().map(|column| column.name().as_str().into());
        let cell = |row, column: usize| frame_cell(&columns[column], row);
        excerpt(title, headers.collect(), frame.height(), &cell).excerpt_of(frame)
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

fn excerpt(
    title: Text,
    headers: Vec<Text>,
    rows: usize,
    cell: &dyn Fn(usize, usize) -> Cell,
) -> TableView {
    let rows_shown = if rows <= SHORT { rows } else { FIRST_ROWS };
    let columns_shown = headers.len().min(MOST_COLUMNS);
    let mut table = TableView::new(title, &headers[..columns_shown]);
    for row in 0..rows_shown {
        table = table.row((0..columns_shown).map(|column| cell(row, column)));
    }
    if rows_shown < rows {
        table = table.note(messages::first_rows(rows_shown, rows));
    }
    if columns_shown < headers.len() {
        table = table.note(messages::first_columns(columns_shown, headers.len()));
    }
    table
}

/// An array under its column indices, with each row's index first.
fn array(title: Text, headers: Vec<Text>, rows: usize, at: &dyn Fn(usize, usize) -> Cell) -> View {
    let headers = [vec![text!("index", "índice")], headers].concat();
    let cell = |row: usize, column| match column {
        0 => Cell::from(row).strong(),
        _ => at(row, column - 1),
    };
    excerpt(title, headers, rows, &cell).view()
}

macro_rules! shows_arrays_of {
    ($($element:ty),+) => {$(
        impl Show for Array1<$element> {
            fn view(&self) -> View {
                let (title, headers) = (messages::length(self.len()), vec![text!("value", "valor")]);
                array(title, headers, self.len(), &|row, _| self[row].into())
            }
        }

        impl Show for Array2<$element> {
            fn view(&self) -> View {
                let (rows, columns) = self.dim();
                let headers = (0..columns).map(|column| column.to_string().into()).collect();
                let at = |row, column| self[[row, column]].into();
                array(messages::shape(rows, columns), headers, rows, &at)
            }
        }
    )+};
}

shows_arrays_of!(f64, usize);
