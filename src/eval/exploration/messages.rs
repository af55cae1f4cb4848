use crate::base::{Notice, NoticeKind, Text};
use crate::eval::comparison::messages::about;

pub(crate) fn searching() -> Text {
    text!("Trying settings", "Probando configuraciones")
}

pub(crate) fn timing() -> Text {
    text!("Timing", "Cronometrando")
}

pub(crate) fn shuffling() -> Text {
    text!("Shuffling columns", "Barajando columnas")
}

pub(crate) fn time_capped(name: &Text, rows: usize) -> Notice {
    let message = text!(
        "it fits a subsample of {rows} rows, so its time stops growing there.",
        "se ajusta con una submuestra de {rows} filas, así que su tiempo deja de crecer ahí."
    );
    Notice::new(NoticeKind::Subsample, about([name], &message))
}
