//! Why a file or a column could not be read.

use std::collections::HashSet;
use std::io;
use std::path::Path;

use super::wording::{bad_line, listed, malformed, quoted};
use crate::base::{Cause, Error, ErrorKind, Text};
use crate::read::token::Token;

pub(crate) fn cannot_read(path: &Path, cause: io::Error) -> Error {
    let shown = path.display();
    let message = match (cause.kind(), std::env::current_dir()) {
        (io::ErrorKind::NotFound, Ok(folder)) if path.is_relative() => {
            let folder = folder.display();
            text!(
                "There is no file {shown}. Check the name; the path starts from the folder {folder}.",
                "No existe el archivo {shown}. Revisa el nombre; la ruta parte de la carpeta {folder}."
            )
        }
        (io::ErrorKind::NotFound, _) => text!(
            "There is no file {shown}. Check the name and the folder.",
            "No existe el archivo {shown}. Revisa el nombre y la carpeta."
        ),
        _ if path.is_dir() => text!(
            "{shown} is a folder. Give the path of one file in it.",
            "{shown} es una carpeta. Indica la ruta de uno de sus archivos."
        ),
        _ => text!(
            "Cannot read {shown}: {cause}. Check that you may read it and that no other program has locked it.",
            "No se puede leer {shown}: {cause}. Revisa que tengas permiso y que otro programa no lo tenga bloqueado."
        ),
    };
    Error::new(ErrorKind::Io, message).caused_by(cause)
}

pub(crate) fn empty_file(file: &str) -> Error {
    malformed(text!(
        "{file} is empty. It needs a line of column names and then one line for each row.",
        "{file} está vacío. Necesita una línea con los nombres de las columnas y luego una línea por fila."
    ))
}

pub(crate) fn no_rows(file: &str) -> Error {
    malformed(text!(
        "{file} has column names but no rows. Check that the whole table was saved.",
        "{file} tiene nombres de columnas, pero ninguna fila. Revisa que se haya guardado la tabla completa."
    ))
}

pub(crate) fn no_usable_columns(file: &str) -> Error {
    malformed(text!(
        "{file} has no column of numbers, text, booleans or dates. Give each value a column of its own.",
        "{file} no tiene ninguna columna de números, texto, booleanos o fechas. Pon cada valor en su propia columna."
    ))
}

pub(crate) fn not_a_table(file: &str) -> Error {
    malformed(text!(
        "{file} is not a table in a known format. Save it as CSV (UTF-8), xlsx or Parquet.",
        "{file} no es una tabla en un formato conocido. Guárdalo como CSV (UTF-8), xlsx o Parquet."
    ))
}

pub(crate) fn old_workbook(file: &str) -> Error {
    malformed(text!(
        "{file} is an xls, xlsb or ods workbook, or has a password. Save it as xlsx with no password, or as CSV.",
        "{file} es un libro xls, xlsb u ods, o tiene contraseña. Guárdalo como xlsx sin contraseña, o como CSV."
    ))
}

pub(crate) fn not_one_table(file: &str, tables: usize) -> Error {
    malformed(text!(
        "The zip {file} holds {tables} tables, not one. Unzip it and load the file that you want.",
        "El zip {file} contiene {tables} tablas y no una. Descomprímelo y carga el archivo que quieras."
    ))
}

pub(crate) fn damaged(file: &str, cause: impl Into<Cause>) -> Error {
    let cause = cause.into();
    malformed(text!(
        "{file} is damaged or incomplete ({cause}). Download or save it again.",
        "{file} está dañado o incompleto ({cause}). Descárgalo o guárdalo de nuevo."
    ))
    .caused_by(cause)
}

pub(crate) fn bad_encoding(file: &str, line: u64, encoding: &str, has_mark: bool) -> Error {
    if has_mark {
        let fault = text!(
            "is not valid {encoding}, the encoding that the file's byte-order mark declares. Correct that line, or save the file again as CSV (UTF-8).",
            "no es {encoding} válido, la codificación que declara la marca de orden de bytes del archivo. Corrige esa línea o vuelve a guardar el archivo como CSV (UTF-8)."
        );
        return bad_line(file, line, fault);
    }
    let fault = text!(
        "is not valid {encoding}. Correct that line, or name the file's encoding, as in .encoding(\"windows-1252\") or --encoding windows-1252.",
        "no es {encoding} válido. Corrige esa línea o indica la codificación, como en .encoding(\"windows-1252\") o --encoding windows-1252."
    );
    bad_line(file, line, fault)
}

pub(crate) fn open_quote(file: &str, line: u64) -> Error {
    malformed(text!(
        "A quote opens on line {line} of {file} and does not close at the end of its cell. Close it, and write a quote inside a cell as two (\"\").",
        "En la línea {line} de {file} se abren unas comillas que no se cierran al final de su celda. Ciérralas, y escribe dobles (\"\") las que vayan dentro de una celda."
    ))
    .at_line(line)
}

pub(crate) fn ragged_row(
    file: &str,
    line: u64,
    cells: usize,
    width: usize,
    separator: char,
) -> Error {
    let remedy = if cells > width {
        text!(
            "Put quotes around any cell that contains {separator:?}",
            "Pon entre comillas las celdas que contengan {separator:?}"
        )
    } else {
        text!("Complete or delete that line", "Completa o borra esa línea")
    };
    let fault = phrase!(
        "does not have as many cells as the header: {cells} against {width}. {remedy}, or set .separator() or .header_line() (--separator, --header-line).",
        "no tiene tantas celdas como el encabezado: {cells} frente a {width}. {remedy}, o indica .separator() o .header_line() (--separator, --header-line).",
        remedy
    );
    bad_line(file, line, fault)
}

pub(crate) fn no_header(file: &str, line: u64) -> Error {
    let fault = text!(
        "looks like data, not column names. Use .header_line(0) or --header-line 0 if the file has no header, or .header_line({line}) or --header-line {line} if those are the names.",
        "parece de datos y no de nombres de columnas. Usa .header_line(0) o --header-line 0 si el archivo no tiene encabezado, o bien .header_line({line}) o --header-line {line} si esos son los nombres."
    );
    bad_line(file, line, fault)
}

pub(crate) fn header_reordered(file: &str, line: u64) -> Error {
    let fault = text!(
        "repeats the column names in another order, so the rows below it do not line up with those above. Give every part of the file the same order of columns.",
        "repite los nombres de las columnas en otro orden, así que las filas siguientes no coinciden con las anteriores. Pon las columnas en el mismo orden en todas las partes del archivo."
    );
    bad_line(file, line, fault)
}

pub(crate) fn nothing_at_line(file: &str, line: u64) -> Error {
    let message = text!(
        "{file} ends before line {line}. Give .header_line() or --header-line an earlier line.",
        "{file} termina antes de la línea {line}. Indica una línea anterior en .header_line() o --header-line."
    );
    Error::new(ErrorKind::Setting, message).at_line(line)
}

pub(crate) fn ambiguous_number(file: &str, name: &str, token: &Token) -> Error {
    let (column, value, line) = (quoted(name), quoted(&token.text), token.line);
    malformed(text!(
        "In {value} (column {column}, line {line} of {file}) the mark may be decimal or may separate thousands. Name the decimal mark: .decimal('.') or .decimal(','), or --decimal \".\" or --decimal \",\".",
        "En {value} (columna {column}, línea {line} de {file}) el signo puede ser decimal o separar miles. Indica el signo decimal: .decimal('.') o .decimal(','), o bien --decimal \".\" o --decimal \",\"."
    ))
    .at_line(line)
    .in_column(name)
}

pub(crate) fn ambiguous_date(file: &str, name: &str, token: &Token) -> Error {
    let (column, value, line) = (quoted(name), quoted(&token.text), token.line);
    malformed(text!(
        "The date {value} (column {column}, line {line} of {file}) is ambiguous: it may start with the day or the month. Say which: .day_first(true) or .day_first(false), or --day-first or --month-first.",
        "La fecha {value} (columna {column}, línea {line} de {file}) es ambigua: puede empezar por el día o por el mes. Indica cuál: .day_first(true) o .day_first(false), o bien --day-first o --month-first."
    ))
    .at_line(line)
    .in_column(name)
}

pub(crate) fn unknown_sheet(file: &str, wanted: &str, sheets: &[String]) -> Error {
    let (wanted, sheets) = (quoted(wanted), listed(sheets));
    let message = text!(
        "{file} has no sheet {wanted}. Give .sheet() or --sheet one of {sheets}.",
        "{file} no tiene la hoja {wanted}. Indica en .sheet() o --sheet una de estas: {sheets}."
    );
    Error::new(ErrorKind::Setting, message)
}

/// Names every `absent` column. `nearest` gives the table's names that are most like one of them.
pub(crate) fn unknown_columns<'a>(
    table: &str,
    absent: &[&str],
    nearest: impl Fn(&str) -> Vec<&'a str>,
    all: impl Iterator<Item = &'a str>,
) -> Error {
    const MAX_SUGGESTED: usize = 5;
    let (count, names) = (
        absent.len(),
        Vec::from_iter(absent.iter().map(|name| quoted(name))).join(", "),
    );
    let cause = match count {
        1 => text!(
            "{table} has no column {names}. ",
            "{table} no tiene la columna {names}. "
        ),
        _ => text!(
            "{table} lacks {count} columns: {names}. ",
            "A {table} le faltan {count} columnas: {names}. "
        ),
    };
    // With several names, one suggestion for each is enough, and only if each has its own.
    let suggested = match absent {
        [name] => nearest(name),
        _ if count > MAX_SUGGESTED => Vec::new(),
        _ => (absent.iter().map(|name| nearest(name).first().copied()))
            .collect::<Option<Vec<_>>>()
            .filter(|names| HashSet::<&&str>::from_iter(names).len() == count)
            .unwrap_or_default(),
    };
    let remedy = if suggested.is_empty() {
        let all = listed(all);
        text!("Its columns are {all}.", "Sus columnas son {all}.")
    } else {
        let suggested = listed(suggested);
        text!("Did you mean {suggested}?", "¿Quisiste decir {suggested}?")
    };
    Error::new(ErrorKind::Column, cause + remedy).in_column(absent[0])
}

/// `error`, and then what another error says about one of its columns.
pub(crate) fn followed_by(error: Error, explanation: Option<Error>) -> Error {
    let Some(more) = explanation else {
        return error;
    };
    let message = error.message().clone() + " " + more.message();
    Error::new(error.kind(), message).in_column(more.column().unwrap_or_default())
}

pub(crate) fn not_numbers(name: &str, row: usize, value: &str) -> Error {
    let (column, value) = (quoted(name), quoted(value));
    let message = text!(
        "Column {column} should hold numbers, but row {row} has {value}. Correct that cell, or choose another column.",
        "La columna {column} debería tener números, pero la fila {row} contiene {value}. Corrige esa celda o elige otra columna."
    );
    Error::new(ErrorKind::Data, message).in_column(name)
}

fn past_limit(cause: Text) -> Error {
    let remedy = text!(
        " Split it into smaller files. To compare models on a whole CSV or Parquet file, let Spark read it: use SparkFile, or `cotejo compare --no-load`.",
        " Divídelo en archivos más pequeños. Para comparar modelos con un archivo CSV o Parquet completo, deja que lo lea Spark: usa SparkFile o `cotejo compare --no-load`."
    );
    Error::new(ErrorKind::Limit, cause + remedy)
}

pub(crate) fn too_large(file: &str, limit: u64) -> Error {
    let most = limit >> 30;
    past_limit(text!(
        "{file} is larger than the limit of {most} GiB.",
        "{file} supera el límite de {most} GiB."
    ))
}

pub(crate) fn unpacks_too_large(file: &str, limit: u64) -> Error {
    let most = limit >> 30;
    past_limit(text!(
        "{file} unpacks to more than the limit of {most} GiB.",
        "{file} supera el límite de {most} GiB al descomprimirse."
    ))
}

pub(crate) fn grows_too_much(file: &str, limit: u64) -> Error {
    let most = limit >> 20;
    let message = text!(
        "{file} unpacks to more than {most} MiB, the limit for an archive of its size. If it really is a table, unpack it or save it as CSV, and load that.",
        "{file} ocupa más de {most} MiB al descomprimirse, el límite para un archivo de su tamaño. Si de verdad es una tabla, descomprímelo o guárdalo como CSV y carga el resultado."
    );
    Error::new(ErrorKind::Limit, message)
}

pub(crate) fn no_memory(file: &str, bytes: u64) -> Error {
    let size = bytes >> 20;
    past_limit(text!(
        "{file} unpacks to {size} MiB, and there is not that much memory free.",
        "{file} ocupa {size} MiB al descomprimirse y no hay tanta memoria libre."
    ))
}

pub(crate) fn too_many_columns(file: &str, most: usize) -> Error {
    let message = text!(
        "{file} has more than {most} columns, which is the limit. Save only those that you need, with one row on each line.",
        "{file} tiene más de {most} columnas, que es el límite. Guarda solo las que necesites, con una fila en cada línea."
    );
    Error::new(ErrorKind::Limit, message)
}

pub(crate) fn too_many_sparse_cells(
    file: &str,
    (rows, columns): (usize, usize),
    (cells, wide): (usize, usize),
) -> Error {
    let most = cells / 1_000_000;
    let message = text!(
        "With its zeros, {file} has {rows} rows of {columns} columns. Past {wide} columns, the limit is {most} million cells. Keep fewer rows, or only the commonest features.",
        "Con sus ceros, {file} tiene {rows} filas de {columns} columnas. Con más de {wide} columnas, el límite es de {most} millones de celdas. Conserva menos filas, o solo las variables más frecuentes."
    );
    Error::new(ErrorKind::Limit, message)
}

pub(crate) fn too_many_cells(file: &str, rows: usize, columns: usize, limit: usize) -> Error {
    let most = limit / 1_000_000;
    past_limit(text!(
        "{file} has {rows} rows of {columns} columns, past the limit of {most} million cells.",
        "{file} tiene {rows} filas de {columns} columnas y supera el límite de {most} millones de celdas."
    ))
}
