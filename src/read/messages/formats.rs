//! Messages about whitespace-delimited text, ARFF, libsvm and headers of several rows.

use super::wording::{bad_line, malformed, on_line, quoted, reading};
use crate::base::{Error, ErrorKind, Notice, Text};

pub(crate) fn ragged_words(file: &str, line: u64, cells: usize, width: usize) -> Error {
    let fault = text!(
        "does not have as many cells as the others: {cells} against {width}. Spaces separate the columns of this file, so put quotes around any cell that contains one, and write NA where a value is missing.",
        "no tiene tantas celdas como las demás: {cells} frente a {width}. En este archivo las columnas se separan con espacios, así que pon entre comillas las celdas que contengan alguno y escribe NA donde falte un valor."
    );
    bad_line(file, line, fault)
}

pub(crate) fn printed_in_part(file: &str, line: u64) -> Error {
    let fault = text!(
        "shows that the table was shortened or wrapped to fit a screen. Save all of it, with to_csv() in pandas or write.csv() in R.",
        "muestra que la tabla se recortó o se partió para que cupiera en pantalla. Guárdala entera, con to_csv() en pandas o write.csv() en R."
    );
    bad_line(file, line, fault)
}

pub(crate) fn blank_cell(line: u64) -> Notice {
    reading(text!(
        "Where a column is blank, as on line {line}, the value was read as missing.",
        "Donde una columna está en blanco, como en la línea {line}, el valor se leyó como faltante."
    ))
}

pub(crate) fn bad_declaration(file: &str, line: u64, statement: &str) -> Error {
    let statement = quoted(statement);
    let fault = text!(
        "is not a valid ARFF declaration: {statement}. Write @attribute, a name (in quotes if it has spaces) and numeric, string, date or {{a,b}}; then @data before the rows.",
        "no es una declaración ARFF válida: {statement}. Escribe @attribute, un nombre (entre comillas si tiene espacios) y numeric, string, date o {{a,b}}; después, @data antes de las filas."
    );
    bad_line(file, line, fault)
}

pub(crate) fn no_data_section(file: &str) -> Error {
    malformed(text!(
        "{file} is an ARFF file that ends before its @data line. Check that the whole file was saved.",
        "{file} es un archivo ARFF que termina antes de la línea @data. Revisa que se haya guardado completo."
    ))
}

pub(crate) fn relational(file: &str, line: u64, name: &str) -> Error {
    let column = quoted(name);
    let fault = text!(
        "declares {column} as relational, a table inside each row. Flatten it first, for example with Weka's MultiInstanceToPropositional filter.",
        "declara {column} como relational, es decir, una tabla dentro de cada fila. Aplánala antes, por ejemplo con el filtro MultiInstanceToPropositional de Weka."
    );
    bad_line(file, line, fault).in_column(name)
}

pub(crate) fn bad_arff_row(file: &str, line: u64) -> Error {
    let fault = text!(
        "is not a valid ARFF row. Close its quotes and braces. A sparse row looks like {{0 1.5, 3 yes}}, and names each declared column at most once, counting from 0.",
        "no es una fila ARFF válida. Cierra sus comillas y sus llaves. Una fila dispersa tiene la forma {{0 1.5, 3 yes}} y nombra cada columna declarada una vez como máximo, contando desde 0."
    );
    bad_line(file, line, fault)
}

pub(crate) fn not_as_declared(file: &str, line: u64, cells: usize, width: usize) -> Error {
    let fault = text!(
        "does not have one value for each @attribute: {cells} against {width}. Write ? where one is missing, and put quotes around any that contains a comma.",
        "no tiene un valor por cada @attribute: {cells} frente a {width}. Escribe ? donde falte uno y pon entre comillas los que contengan una coma."
    );
    bad_line(file, line, fault)
}

fn bad_value(file: &str, line: u64, name: &str, value: &str, why: Text) -> Error {
    let (column, value) = (quoted(name), quoted(value));
    let fault = text!(
        "has {value} in column {column}, ",
        "tiene {value} en la columna {column}, "
    );
    let remedy = text!(
        ". Correct the value or its @attribute line, or write ? if it is missing.",
        ". Corrige el valor o su línea @attribute, o escribe ? si es un valor faltante."
    );
    bad_line(file, line, fault + why + remedy).in_column(name)
}

pub(crate) fn not_numeric(file: &str, line: u64, name: &str, value: &str) -> Error {
    let why = text!(
        "which is declared as numeric",
        "que está declarada como numérica"
    );
    bad_value(file, line, name, value, why)
}

pub(crate) fn undeclared_category(file: &str, line: u64, name: &str, value: &str) -> Error {
    let why = text!(
        "which does not declare that category",
        "que no declara esa categoría"
    );
    bad_value(file, line, name, value, why)
}

pub(crate) fn not_a_date(file: &str, line: u64, name: &str, value: &str, pattern: &str) -> Error {
    let pattern = quoted(pattern);
    let why = text!(
        "whose dates are declared as {pattern}",
        "cuyas fechas están declaradas como {pattern}"
    );
    bad_value(file, line, name, value, why)
}

pub(crate) fn weights_left_out(line: u64) -> Notice {
    reading(text!(
        "Rows have weights in braces, as on line {line}. They were ignored: every row counts the same.",
        "Hay filas con un peso entre llaves, como en la línea {line}. Los pesos se ignoraron: todas las filas cuentan igual."
    ))
}

pub(crate) fn not_a_pair(file: &str, line: u64, word: &str) -> Error {
    let word = quoted(word);
    let fault = text!(
        "has {word} where a libsvm file has an index and a number, as in 3:0.5. Correct or delete that line.",
        "tiene {word} donde un archivo libsvm lleva un índice y un número, como en 3:0.5. Corrige o borra esa línea."
    );
    bad_line(file, line, fault)
}

pub(crate) fn index_twice(file: &str, line: u64, index: usize) -> Error {
    let fault = text!(
        "gives feature {index} twice. Keep one of its values.",
        "da dos veces la variable {index}. Deja solo uno de sus valores."
    );
    bad_line(file, line, fault)
}

pub(crate) fn several_labels(file: &str, line: u64, labels: &str) -> Error {
    let labels = quoted(labels);
    let fault = text!(
        "has several labels, {labels}, and a row can have only one class. Keep one label on each line.",
        "tiene varias etiquetas, {labels}, y una fila solo puede ser de una clase. Deja una etiqueta en cada línea."
    );
    bad_line(file, line, fault)
}

pub(crate) fn index_too_large(file: &str, line: u64, word: &str, most: usize) -> Error {
    let word = quoted(word);
    let fault = text!(
        "has {word}. Each index becomes a column, and the limit is {most} columns. Keep fewer features, and number them from 1.",
        "tiene {word}. Cada índice se convierte en una columna y el límite es de {most} columnas. Conserva menos variables y numéralas desde 1."
    );
    Error::new(ErrorKind::Limit, on_line(file, line, fault)).at_line(line)
}

pub(crate) fn queries_left_out() -> Notice {
    reading(text!(
        "The qid of each line names a query and is no feature, so it was skipped.",
        "El qid de cada línea identifica una consulta y no es una variable, así que se omitió."
    ))
}

pub(crate) fn description_skipped(line: u64, example: &str) -> Notice {
    let example = quoted(example);
    reading(text!(
        "Line {line} describes the columns ({example}) and holds no data, so it was skipped.",
        "La línea {line} describe las columnas ({example}) y no contiene datos, así que se omitió."
    ))
}

pub(crate) fn two_header_rows(upper: u64, lower: u64) -> Notice {
    reading(text!(
        "The column names were put together from lines {upper} and {lower}. To use only the second, set .header_line({lower}) or --header-line {lower}.",
        "Los nombres de las columnas se formaron con las líneas {upper} y {lower}. Para usar solo la segunda, indica .header_line({lower}) o --header-line {lower}."
    ))
}

pub(crate) fn merged_cells(cells: usize, line: u64, value: &str) -> Notice {
    let value = quoted(value);
    reading(text!(
        "A merged cell gives its value to every row that it covers, such as {value} to line {line} (cells filled: {cells}).",
        "Una celda combinada da su valor a todas las filas que abarca; por ejemplo, {value} a la línea {line} (celdas rellenadas: {cells})."
    ))
}
