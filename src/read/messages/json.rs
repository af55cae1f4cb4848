//! Messages about JSON records and JSON Lines.

use super::wording::{bad_line, malformed, quoted, reading};
use crate::base::{Error, Notice};

pub(crate) fn bad_json(file: &str, cause: serde_json::Error) -> Error {
    let (line, character) = (cause.line() as u64, cause.column());
    let fault = match cause.is_eof() {
        true => text!(
            "ends the file before its JSON is complete. Check that the whole file was saved.",
            "es la última, pero el JSON queda incompleto. Revisa que se haya guardado el archivo entero."
        ),
        false => text!(
            "is not valid JSON, near character {character}. Check the commas, the brackets and the double quotes there.",
            "no es JSON válido, cerca del carácter {character}. Revisa ahí las comas, los corchetes, las llaves y las comillas dobles."
        ),
    };
    bad_line(file, line, fault).caused_by(cause)
}

pub(crate) fn not_a_record(file: &str, line: u64, value: &str) -> Error {
    let value = quoted(value);
    let fault = text!(
        "has {value} where a record should be. Write each row as a JSON object, such as {{\"age\": 31, \"job\": \"cook\"}}.",
        "tiene {value} donde debería haber un registro. Escribe cada fila como un objeto JSON, por ejemplo {{\"edad\": 31, \"oficio\": \"chef\"}}."
    );
    bad_line(file, line, fault)
}

pub(crate) fn no_records(file: &str) -> Error {
    malformed(text!(
        "{file} is JSON, but it does not hold one list of records. Save it with one object for each row. In pandas, use to_json(orient=\"records\").",
        "{file} es JSON, pero no contiene una única lista de registros. Guárdalo con un objeto por fila. En pandas, usa to_json(orient=\"records\")."
    ))
}

pub(crate) fn key_twice(file: &str, line: u64, name: &str) -> Error {
    let key = quoted(name);
    let fault = text!(
        "starts a record that gives {key} twice. Keep one of its values.",
        "inicia un registro en el que {key} aparece dos veces. Deja solo uno de sus valores."
    );
    bad_line(file, line, fault).in_column(name)
}

pub(crate) fn records_under(key: &str) -> Notice {
    let key = quoted(key);
    reading(text!(
        "The rows were taken from the list {key}. The rest of the JSON file was skipped.",
        "Las filas se tomaron de la lista {key}. El resto del archivo JSON se omitió."
    ))
}
