//! Errors and notices of the Spark engine.

use std::path::Path;
use std::time::Duration;

use super::SparkStatus;
use crate::base::messages::{bad_setting, listed};
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Result, Text};
use crate::model::Engine;
use crate::model::messages::engine_lacks_setting;
use crate::prep::WIDE;

fn engine(message: Text) -> Error {
    Error::new(ErrorKind::Engine, message)
}

fn how_to_install() -> Text {
    text!(
        " Run `cargo lab spark` (outside a checkout, `cotejo-lab spark`), or set COTEJO_PYTHON to a Python that has PySpark 3.5 or later.",
        " Ejecuta `cargo lab spark` (fuera del repositorio, `cotejo-lab spark`) o indica en COTEJO_PYTHON un Python que tenga PySpark 3.5 o posterior."
    )
}

pub(crate) fn no_python(python: &Path, cause: std::io::Error) -> Error {
    let python = python.display();
    let message = text!(
        "The Spark engine needs Python with PySpark, and {python} does not run: {cause}.",
        "El motor Spark necesita Python con PySpark, y no se puede ejecutar {python}: {cause}."
    );
    engine(message + how_to_install()).caused_by(cause)
}

pub(crate) fn no_pyspark(python: &Path, detail: &str) -> Error {
    let python = python.display();
    let cause = text!(
        "The Spark engine needs PySpark, and {python} cannot load it ({detail}).",
        "El motor Spark necesita PySpark, y {python} no puede cargarlo ({detail})."
    );
    engine(cause + how_to_install())
}

pub(crate) fn old_spark(python: &Path, version: &str) -> Error {
    let python = python.display();
    let cause = text!(
        "The Spark engine needs Spark 3.5 or later, and {python} has PySpark {version}. A cluster must have the same version as PySpark.",
        "El motor Spark necesita Spark 3.5 o posterior, y {python} tiene PySpark {version}. Un clúster debe tener la misma versión que PySpark."
    );
    engine(cause + how_to_install())
}

/// `home` is `JAVA_HOME`, or empty.
pub(crate) fn no_java(home: &str) -> Error {
    let cause = match home {
        "" => text!(
            "Spark needs Java, and none was found.",
            "Spark necesita Java y no se encontró."
        ),
        _ => text!(
            "Spark needs Java, and JAVA_HOME ({home}) holds none.",
            "Spark necesita Java, y en JAVA_HOME ({home}) no hay ninguno."
        ),
    };
    engine(cause + how_to_get_java())
}

pub(crate) fn wrong_java(java: &str) -> Error {
    let cause = text!(
        "This Spark cannot start on {java}, and no other Java that it can use was found.",
        "Este Spark no puede arrancar con {java}, y no se encontró otro Java que le sirva."
    );
    engine(cause + how_to_get_java())
}

fn how_to_get_java() -> Text {
    text!(
        " Install Java 17 (on Debian and Ubuntu, openjdk-17-jre-headless), or point JAVA_HOME at it.",
        " Instala Java 17 (en Debian y Ubuntu, openjdk-17-jre-headless) o haz que JAVA_HOME apunte a él."
    )
}

pub(crate) fn unreachable(master: &str, detail: &str) -> Error {
    engine(text!(
        "Cannot reach the Spark master at {master}: {detail}. Check that it runs, and the URL in `master` (--spark-master, COTEJO_SPARK_MASTER).",
        "No se puede conectar con el maestro de Spark en {master}: {detail}. Comprueba que esté en marcha y revisa la URL de `master` (--spark-master, COTEJO_SPARK_MASTER)."
    ))
}

pub(crate) fn timed_out(master: &str, timeout: Duration) -> Error {
    let seconds = timeout.as_secs();
    engine(text!(
        "Spark ({master}) gave no answer, or had no executor, for {seconds} s. Check that it runs and has free cores and memory, or raise `timeout` (--spark-timeout).",
        "Spark ({master}) no respondió, o no tuvo ningún ejecutor, durante {seconds} s. Comprueba que esté en marcha y que tenga núcleos y memoria libres, o aumenta `timeout` (--spark-timeout)."
    ))
}

pub(crate) fn stopped(master: &str, detail: &str) -> Error {
    let detail = match detail {
        "" => String::new(),
        _ => format!(": {}", detail.trim_end_matches('.')),
    };
    engine(text!(
        "Spark ({master}) stopped or could not start{detail}. Check its master, properties and memory; the next fit starts it afresh.",
        "Spark ({master}) se detuvo o no pudo arrancar{detail}. Revisa su maestro, sus propiedades y su memoria; el próximo ajuste lo arranca de nuevo."
    ))
}

pub(crate) fn failed(detail: &str) -> Error {
    engine(text!(
        "Spark could not do the work: {detail}. If it names a file, check its path and its rows; if memory, raise spark.executor.memory or spark.driver.memory.",
        "Spark no pudo hacer el trabajo: {detail}. Si menciona un archivo, revisa su ruta y sus filas; si habla de memoria, aumenta spark.executor.memory o spark.driver.memory."
    ))
}

pub(crate) fn bad_conf(key: &str) -> Error {
    let allowed = text!(
        "a property that starts with `spark.`, other than spark.master",
        "una propiedad que empiece por `spark.` y no sea spark.master"
    );
    bad_setting("conf", allowed, key)
}

/// Refuses a setting that MLlib lacks, and names the engine that has it.
pub(crate) fn refuse_if(asked: bool, setting: &str, other: Engine) -> Result<()> {
    match asked {
        true => Err(engine_lacks_setting(Engine::Spark, setting, other)),
        false => Ok(()),
    }
}

pub(crate) fn too_deep(depth: usize, max: usize) -> Error {
    Error::unsupported(text!(
        "Spark's trees have at most {max} levels, and `depth` is {depth}. Lower it, or use the native engine.",
        "Los árboles de Spark tienen como máximo {max} niveles y `depth` vale {depth}. Redúcelo o usa el motor native."
    ))
}

pub(crate) fn needs_loaded_rows(option: &str) -> Error {
    let flag = match option {
        "test_table" => String::new(),
        "split" => " (--time-column)".to_owned(),
        "day_first" => " (--day-first, --month-first)".to_owned(),
        _ => format!(" (--{})", option.replace('_', "-")),
    };
    let fault = text!(
        "`{option}`{flag} cannot be honoured as given when Spark reads the file. You can leave it unset.",
        "`{option}`{flag} no se puede aplicar así cuando es Spark quien lee el archivo. Puedes no indicarlo."
    );
    Error::unsupported(fault + or_load_it())
}

fn or_load_it() -> Text {
    text!(
        " Or let Cotejo read the file, with `load` (in the command, remove --no-load).",
        " O deja que Cotejo lea el archivo, con `load` (en el comando, quita --no-load)."
    )
}

pub(crate) fn no_file(path: &str) -> Error {
    let message = text!(
        "There is no file {path} on this machine. Check the name. For a file in a cluster's storage, give its URL, such as hdfs:///data/calls.csv.",
        "No existe el archivo {path} en este equipo. Revisa el nombre. Si está en el almacenamiento de un clúster, indica su URL, por ejemplo hdfs:///data/calls.csv."
    );
    Error::new(ErrorKind::Io, message)
}

pub(crate) fn no_data(path: &str) -> Error {
    let message = text!(
        "Spark found no data in {path}. It skips empty files, names that start with `_` or `.`, and subfolders not named like `year=2024`. Check the path, or rename the files.",
        "Spark no encontró datos en {path}. Omite los archivos vacíos, los nombres que empiezan por `_` o `.` y las subcarpetas cuyo nombre no es del tipo `year=2024`. Revisa la ruta o cambia el nombre de los archivos."
    );
    Error::new(ErrorKind::Io, message)
}

pub(crate) fn bad_name(path: &str) -> Error {
    let message = text!(
        "Spark cannot read {path}, because its name starts with `_` or `.`, or contains `:`. Rename the file.",
        "Spark no puede leer {path}, porque su nombre empieza por `_` o `.`, o contiene `:`. Cambia el nombre del archivo."
    );
    Error::new(ErrorKind::Io, message)
}

pub(crate) fn archive(path: &str) -> Error {
    let fault = text!(
        "{path} is a workbook or a zip, and Spark reads only CSV and Parquet. Save it in one of those formats.",
        "{path} es un libro de Excel o un zip, y Spark solo lee CSV y Parquet. Guárdalo en uno de esos formatos."
    );
    Error::new(ErrorKind::Format, fault + or_load_it())
}

pub(crate) fn unknown_encoding(encoding: &str) -> Error {
    let fault = text!(
        "Spark's Java cannot decode {encoding}. Convert the file to UTF-8.",
        "El Java de Spark no puede decodificar {encoding}. Convierte el archivo a UTF-8."
    );
    Error::unsupported(fault + or_load_it())
}

pub(crate) fn headers_differ(files: &str) -> Error {
    let message = text!(
        "The headers of these files differ: {files}. Give every file the same columns in the same order, or move one out of the folder.",
        "Los encabezados de estos archivos son distintos: {files}. Pon en todos las mismas columnas y en el mismo orden, o saca uno de la carpeta."
    );
    Error::new(ErrorKind::Format, message)
}

/// The two files differ in the first of `columns`.
pub(crate) fn schemas_differ(columns: &[&String], (one, other): &(String, String)) -> Error {
    let names = listed(columns.iter().map(|name| format!("`{name}`")));
    let message = text!(
        "Some columns are missing from some of the Parquet files, or have another type there: ",
        "Algunas columnas faltan en algunos de los archivos Parquet, o tienen allí otro tipo: "
    ) + names
        + text!(
            ". Compare {one} with {other}. Give each column one name and one type in every file, or leave these columns out with `without` (--without).",
            ". Compara {one} con {other}. Dale a cada columna el mismo nombre y tipo en todos los archivos, o excluye estas columnas con `without` (--without)."
        );
    Error::new(ErrorKind::Column, message)
}

pub(crate) fn groups_need_loaded_rows() -> Error {
    Error::unsupported(text!(
        "A split by group (--group) cannot be made when Spark reads the file (--no-load). Load the file: Spark can still fit the models, with --engine spark.",
        "No se puede hacer una partición por grupos (--group) cuando es Spark quien lee el archivo (--no-load). Carga el archivo: Spark aún puede ajustar los modelos, con --engine spark."
    ))
}

pub(crate) fn ranks_by_accuracy() -> Error {
    Error::unsupported(text!(
        "When Spark reads the file, the models can be ranked by accuracy alone. Set `metric` to it (--metric accuracy): the other metrics are still shown.",
        "Cuando es Spark quien lee el archivo, los modelos solo se pueden ordenar por exactitud. Indícala en `metric` (--metric accuracy): las demás métricas se muestran igualmente."
    ))
}

fn about_column(column: &str, message: Text) -> Error {
    Error::new(ErrorKind::Data, message).in_column(column)
}

pub(crate) fn nested_column(column: &str) -> Error {
    let message = text!(
        "Column `{column}` holds lists, records or bytes. Leave it out with `without` (--without).",
        "La columna `{column}` contiene listas, registros o bytes. Exclúyela con `without` (--without)."
    );
    about_column(column, message)
}

pub(crate) fn mostly_numbers_or_dates(column: &str, cell: &str) -> Error {
    let message = text!(
        "Column `{column}` mostly holds numbers or dates, but Spark cannot read `{cell}` as a number or as a date like 2024-03-31. Set `decimal` (--decimal) or `missing` (--missing), or read the column as `text` (--text).",
        "La columna `{column}` contiene sobre todo números o fechas, pero Spark no puede leer `{cell}` como número ni como una fecha del tipo 2024-03-31. Indica `decimal` (--decimal) o `missing` (--missing), o lee la columna como `text` (--text)."
    );
    about_column(column, message + or_load_it())
}

pub(crate) fn infinite(column: &str) -> Error {
    let message = text!(
        "Column `{column}` holds an infinite number. Correct it or leave it empty.",
        "La columna `{column}` contiene un número infinito. Corrígelo o déjalo vacío."
    );
    about_column(column, message)
}

pub(crate) fn class_of_one_row(column: &str, label: &str) -> Error {
    let message = text!(
        "In the target `{column}`, class `{label}` has one row, so it cannot be both learned and tested. Correct that label or remove the row.",
        "En la variable objetivo `{column}`, la clase `{label}` tiene una sola fila, así que no se puede aprender y también probar. Corrige esa etiqueta o elimina la fila."
    );
    about_column(column, message)
}

pub(crate) fn too_wide(features: usize, widest: &str) -> Error {
    let message = text!(
        "Encoding would give {features} features, and the limit is {WIDE}. Leave out columns with `without` (--without): `{widest}` gives the most.",
        "La codificación daría {features} variables y el límite es {WIDE}. Excluye columnas con `without` (--without): `{widest}` es la que más genera."
    );
    Error::new(ErrorKind::Limit, message).in_column(widest)
}

/// Spark replaces the bytes that it cannot decode, and says nothing.
pub(crate) fn check_decoded(word: &str) -> Result<()> {
    if !word.contains(char::REPLACEMENT_CHARACTER) {
        return Ok(());
    }
    let word: String = word.chars().take(40).collect();
    let message = text!(
        "Spark read `{word}`, so the file is not UTF-8 text or Parquet. Give its `encoding` (--encoding), such as windows-1252, or convert it.",
        "Spark leyó `{word}`, así que el archivo no es texto UTF-8 ni Parquet. Indica su codificación en `encoding` (--encoding), por ejemplo windows-1252, o conviértelo."
    );
    Err(Error::new(ErrorKind::Format, message))
}

/// The start of a sentence.
pub(crate) fn started(status: &SparkStatus) -> Text {
    let (version, master, seconds) = (&status.version, &status.master, status.startup_seconds);
    text!(
        "Spark {version} ({master}) started once, in {seconds:.1} s",
        "Spark {version} ({master}) arrancó una sola vez, en {seconds:.1} s"
    )
}

pub(crate) fn overheads(status: &SparkStatus, seconds: f64) -> Notice {
    let transfer = text!(
        ", and took {seconds:.1} s to receive the rows. Fit time counts neither.",
        ", y tardó {seconds:.1} s en recibir las filas. El tiempo de ajuste no incluye ninguna de las dos cosas."
    );
    Notice::new(NoticeKind::Engine, started(status) + transfer)
}

pub(crate) fn prepared(status: &SparkStatus, seconds: f64) -> Notice {
    let reading = text!(
        ", and took {seconds:.1} s to read and prepare the file. Fit time counts neither.",
        ", y tardó {seconds:.1} s en leer y preparar el archivo. El tiempo de ajuste no incluye ninguna de las dos cosas."
    );
    Notice::new(NoticeKind::Engine, started(status) + reading)
}

pub(crate) fn checks_not_run() -> Notice {
    let message = text!(
        "The rows stayed in Spark, so they were not checked for leaks, duplicates or overfitting. To check, load a sample and compare on it.",
        "Las filas se quedaron en Spark, así que no se buscaron fugas, duplicados ni sobreajuste. Para buscarlos, carga una muestra y compara con ella."
    );
    Notice::new(NoticeKind::Method, message)
}
