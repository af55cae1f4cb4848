//! How prepared data and its steps show themselves.

use std::iter::repeat;

use ndarray::s;

use crate::base::Text;
use crate::draw::{Cell, Show, TableView, View};
use crate::eval::deviation;
use crate::prep::{Categories, Centre, Data, Features, Labels, Rows, Scaler, class_counts};
use crate::show::eval::deviation_header;

/// The rows that a preview shows.
const PREVIEW: usize = 5;
/// The features that a summary names.
const NAMED: usize = 12;

impl Show for Data {
    fn view(&self) -> View {
        let (rows, target, count) = (self.rows(), self.target(), self.features().len());
        let mut names = self.features()[..count.min(NAMED)].join(", ");
        if count > NAMED {
            names += ", …";
        }
        let mut summary = text!(
            "{rows} rows to learn `{target}`. Features ({count}): {names}.",
            "{rows} filas para aprender a predecir `{target}`. Variables ({count}): {names}."
        );
        if let Some(positive) = self.positive().map(|class| &self.classes()[class]) {
            summary = summary
                + text!(
                    " The positive class is `{positive}`.",
                    " La clase positiva es `{positive}`."
                );
        }
        let table = match self.is_regression() {
            true => self.values_table(),
            false => self.classes_table(),
        };
        View::new()
            .text(summary)
            .with(&table)
            .notices(self.notices())
            .simulated(self.provenance.is_simulated())
    }
}

impl Data {
    fn classes_table(&self) -> TableView {
        let headers = [
            text!("Class", "Clase"),
            text!("Training rows", "Filas de entrenamiento"),
            text!("Test rows", "Filas de prueba"),
            text!("Share of test rows", "Proporción de las filas de prueba"),
        ];
        let mut table = TableView::new(text!("Rows by class", "Filas por clase"), headers);
        let counts = (self.train_counts().into_iter().chain(repeat(0))).zip(self.test_counts());
        for (class, (train, test)) in self.test_classes().iter().zip(counts) {
            let share = Cell::percent(test as f64 / self.test_rows() as f64);
            table = table.row(row![class, train, test, share]);
        }
        table.row(row![
            "Total",
            self.train_rows(),
            self.test_rows(),
            Cell::percent(1.0)
        ])
    }

    fn values_table(&self) -> TableView {
        let target = self.target();
        let headers = [
            text!("Part", "Parte"),
            text!("Rows", "Filas"),
            text!("Mean", "Media"),
            deviation_header(),
            text!("Minimum", "Mínimo"),
            text!("Median", "Mediana"),
            text!("Maximum", "Máximo"),
        ];
        let line = |name: Text, values: &[f64]| {
            let (centre, end) = (Centre::of(values), |pick: fn(f64, f64) -> f64| {
                values.iter().copied().fold(f64::NAN, pick)
            });
            let figures = [
                centre.mean,
                deviation(values),
                end(f64::min),
                centre.median,
                end(f64::max),
            ];
            row![name, values.len()]
                .into_iter()
                .chain(figures.map(Cell::brief))
        };
        TableView::new(text!("Values of {target}", "Valores de {target}"), headers)
            .row(line(text!("Training", "Entrenamiento"), &self.train.values))
            .row(line(text!("Test", "Prueba"), &self.test.values))
    }
}

impl Show for Labels {
    fn view(&self) -> View {
        let target = self.target();
        let title = text!("Labels of “{target}”", "Etiquetas de «{target}»");
        let headers = [
            text!("Label", "Etiqueta"),
            text!("Index", "Índice"),
            text!("Rows", "Filas"),
        ];
        let counts = class_counts(self.indices(), self.classes().len());
        let classes = self.classes().iter().enumerate();
        let rows = classes.map(|(index, label)| row![label, index, counts[index]]);
        rows.fold(TableView::new(title, headers), TableView::row)
            .simulated(self.provenance.is_simulated())
            .view()
    }
}

impl Show for Features {
    fn view(&self) -> View {
        let (rows, count) = self.matrix().dim();
        let shown = rows.min(PREVIEW);
        let title = text!(
            "Feature vectors of length {count}: the first {shown} of {rows}",
            "Vectores de {count} variables: los primeros {shown} de {rows}"
        );
        let first = self.matrix().slice(s![..shown, ..]);
        let mut table = TableView::new(title, self.names());
        for row in first.rows() {
            table = table.row(row.iter().copied().map(Cell::exact));
        }
        table.simulated(self.provenance.is_simulated()).view()
    }
}

impl Show for Categories {
    fn view(&self) -> View {
        let headers = [
            text!("Feature", "Variable"),
            text!("Distinct values", "Valores distintos"),
            text!("Treated as", "Se trata como"),
        ];
        let title = text!("Numbers and categories", "Números y categorías");
        let mut table = TableView::new(title, headers);
        let features = self.features().names().iter().zip(self.distinct());
        for ((name, &distinct), categorical) in features.zip(self.categorical()) {
            let kind = if categorical {
                text!("category", "categoría")
            } else {
                text!("number", "número")
            };
            table = table.row(row![name.as_str(), distinct, kind]);
        }
        table
            .simulated(self.features().provenance.is_simulated())
            .view()
    }
}

impl Show for Rows {
    fn view(&self) -> View {
        let (train, test) = (self.train().len(), self.test().len());
        text!(
            "{train} training rows and {test} test rows.",
            "{train} filas de entrenamiento y {test} de prueba."
        )
        .view()
    }
}

impl Show for Scaler {
    fn view(&self) -> View {
        let headers = [
            text!("Feature", "Variable"),
            text!("Mean", "Media"),
            deviation_header(),
        ];
        let rows = self.means().iter().zip(self.deviations()).enumerate();
        let rows = rows.map(|(feature, (&mean, &deviation))| row![feature, mean, deviation]);
        let table = TableView::new(text!("Standardisation", "Estandarización"), headers);
        rows.fold(table, TableView::row).view()
    }
}

shows_itself!(Data, Labels, Features, Categories, Rows, Scaler);
