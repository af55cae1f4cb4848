use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use cotejo::{Engine, Lang, Metric, ModelKind, Reader, Settings, Spark, Study, Task, Text, text};

/// Help in the language in force.
macro_rules! tr {
    ($en:literal, $es:literal) => {
        text!($en, $es).to_string()
    };
}

#[derive(Parser)]
#[command(name = "cotejo", version, about = tr!(
    "Compare models honestly.",
    "Compara modelos con honestidad."
))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[arg(long, global = true, value_name = "en|es|both", display_order = 90, help = tr!(
        "Language of the output; otherwise COTEJO_LANG, or English",
        "Idioma de la salida; si no, COTEJO_LANG, o inglés"
    ))]
    pub lang: Option<Lang>,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(about = tr!(
        "Find the best model for your own file, and say how good it is",
        "Busca el mejor modelo para tu propio archivo y te dice qué tan bueno es"
    ))]
    Auto(Box<AutoArgs>),
    #[command(about = tr!(
        "Run one of the three studies on the bank data",
        "Ejecuta uno de los tres estudios con los datos del banco"
    ))]
    Study(StudyArgs),
    #[command(about = tr!(
        "Compare the models on your own file",
        "Compara los modelos con tu propio archivo"
    ))]
    Compare(Box<CompareArgs>),
    #[command(about = tr!(
        "Predict a file's rows with a saved model",
        "Predice las filas de un archivo con un modelo guardado"
    ))]
    Predict(PredictArgs),
    #[command(about = tr!(
        "Score a saved model on a file that has the true labels",
        "Evalúa un modelo guardado con un archivo que tiene las etiquetas reales"
    ))]
    Evaluate(EvaluateArgs),
}

#[derive(Args)]
pub struct StudyArgs {
    #[arg(value_name = "a|b|c", help = tr!("The study", "El estudio"))]
    pub study: Study,
    #[arg(long, value_name = "E", value_delimiter = ',', help = tr!(
        "native, linfa or spark, or several with commas; otherwise native,linfa",
        "native, linfa o spark, o varios con comas; si no, native,linfa"
    ))]
    pub engine: Vec<Engine>,
    #[arg(long, value_name = "N", help = tr!(
        "Runs of each model; otherwise as many as the study made",
        "Corridas de cada modelo; si no, las que hizo el estudio"
    ))]
    pub runs: Option<usize>,
    #[arg(long, help = json_help())]
    pub json: bool,
    #[command(flatten)]
    pub spark: SparkArgs,
}

#[derive(Args)]
pub struct RowsArgs {
    #[arg(help = file_help())]
    pub file: PathBuf,
    #[arg(long, value_name = "COL", help = tr!("The column to predict", "La columna que se quiere predecir"))]
    pub target: String,
    #[arg(long, value_name = "TASK", help = tr!(
        "classification or regression; otherwise regression only if the target cannot be classes",
        "classification o regression; si no, regression solo cuando la variable objetivo no puede ser de clases"
    ))]
    pub task: Option<Task>,
    #[arg(long, value_name = "FILE", conflicts_with = "time_column", help = tr!(
        "Test on this file; otherwise on 30% of the rows",
        "Prueba con este archivo; si no, con el 30% de las filas"
    ))]
    pub test: Option<PathBuf>,
    #[arg(long, value_name = "COL", help = tr!(
        "Train on the earliest 70% by this column, and test on the rest",
        "Entrena con el 70% más antiguo según esta columna y prueba con el resto"
    ))]
    pub time_column: Option<String>,
    #[arg(long, value_name = "COL", conflicts_with = "time_column", help = tr!(
        "Keep together the rows that share this column's value, such as one patient's",
        "No separa las filas que comparten el valor de esta columna, como las de un paciente"
    ))]
    pub group: Option<String>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!(
        "Learn from these columns alone",
        "Aprende solo de estas columnas"
    ))]
    pub features: Vec<String>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!(
        "Keep these columns beside all the others, even if they look like identifiers",
        "Conserva estas columnas junto a las demás, aunque parezcan identificadores"
    ))]
    pub with: Vec<String>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!("Leave these columns out", "Excluye estas columnas"))]
    pub without: Vec<String>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!(
        "Derive no features from these columns: no multi-hot or target encoding, bag of words, hour, weekday, month or missing-value indicator",
        "No deriva variables de estas columnas: sin codificación multi-hot ni por objetivo, bolsa de palabras, hora, día de la semana, mes ni indicador de valores faltantes"
    ))]
    pub plain: Vec<String>,
    #[arg(long, value_name = "COL=CODE", value_delimiter = ',', help = tr!(
        "A code for a missing value in one column alone, such as glucose=0; several with commas",
        "Un código de valor faltante para una sola columna, como glucosa=0; varios, con comas"
    ))]
    pub missing_in: Vec<String>,
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, help = tr!(
        "The class or value of the rows whose target is empty; otherwise they are left out",
        "La clase o el valor de las filas cuya variable objetivo está vacía; si no, se excluyen"
    ))]
    pub missing_label: Option<String>,
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, help = tr!(
        "The positive class, when there are two classes",
        "La clase positiva, cuando hay dos clases"
    ))]
    pub positive: Option<String>,
    #[arg(long, value_name = "N", help = tr!(
        "Seed of the split, the folds and the models",
        "Semilla de la partición, los pliegues y los modelos"
    ))]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub struct FilesArgs {
    #[arg(long, value_name = "MODEL", help = tr!(
        "Save the best model, with its preprocessing, in this file",
        "Guarda el mejor modelo, con su preprocesamiento, en este archivo"
    ))]
    pub save: Option<PathBuf>,
    #[arg(long, help = tr!(
        "After the test, fit the best model again on all the rows",
        "Tras la prueba, vuelve a ajustar el mejor modelo con todas las filas"
    ))]
    pub refit: bool,
    #[arg(long, value_name = "FILE.html", help = report_help())]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
pub struct CostArgs {
    #[arg(long, value_name = "X", requires = "cost_fp", allow_negative_numbers = true, help = tr!(
        "The cost of missing a positive row; with --cost-fp, it sets the threshold",
        "El costo de pasar por alto una fila positiva; junto con --cost-fp, fija el umbral"
    ))]
    cost_fn: Option<f64>,
    #[arg(long, value_name = "Y", requires = "cost_fn", allow_negative_numbers = true, help = tr!(
        "The cost of a false alarm",
        "El costo de una falsa alarma"
    ))]
    cost_fp: Option<f64>,
}

impl CostArgs {
    pub fn given(&self) -> Option<(f64, f64)> {
        self.cost_fn.zip(self.cost_fp)
    }
}

#[derive(Args)]
pub struct AutoArgs {
    #[command(flatten)]
    pub rows: RowsArgs,
    #[arg(long, value_name = "METRIC", help = tr!(
        "Choose the model by accuracy, balanced_accuracy, precision, recall, f1 or mcc; otherwise by auc. For a number, by mae or r2; otherwise by rmse",
        "Elige el modelo por accuracy, balanced_accuracy, precision, recall, f1 o mcc; si no, por auc. Para un número, por mae o r2; si no, por rmse"
    ))]
    pub metric: Option<Metric>,
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, help = tr!(
        "End the search in about this time",
        "Termina la búsqueda más o menos en este tiempo"
    ))]
    pub budget: Option<f64>,
    #[arg(long, value_name = "normal|high", help = tr!(
        "With high, spend up to ten times as long on a better blend",
        "Con high, dedica hasta diez veces más tiempo a una mezcla mejor"
    ))]
    pub effort: Option<cotejo::Effort>,
    #[command(flatten)]
    pub costs: CostArgs,
    #[arg(long, value_name = "COL", help = by_help())]
    pub by: Option<String>,
    #[command(flatten)]
    pub files: FilesArgs,
    #[arg(long, value_name = "ROW", conflicts_with = "json", help = tr!(
        "Explain the prediction for this row of FILE, counted from 1",
        "Explica la predicción de esta fila de FILE, contada desde 1"
    ))]
    pub explain: Option<usize>,
    #[arg(long, help = json_help())]
    pub json: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct CompareArgs {
    #[command(flatten)]
    pub rows: RowsArgs,
    #[arg(long, value_name = "M,M", value_delimiter = ',', value_parser = model, help = tr!(
        "Any of svm, tree, logistic, mlp, boosting, forest, network, knn and bayes; otherwise the first four. For a number, linear, ridge and lasso replace logistic and bayes",
        "Cualquiera de svm, tree, logistic, mlp, boosting, forest, network, knn y bayes; si no, los cuatro primeros. Para un número, linear, ridge y lasso sustituyen a logistic y bayes"
    ))]
    pub models: Vec<Settings>,
    #[arg(long, value_name = "E", help = tr!(
        "native (the default), linfa or spark",
        "native (el predeterminado), linfa o spark"
    ))]
    pub engine: Option<Engine>,
    #[arg(long, value_name = "N", help = tr!(
        "Fit the SVM on this many training rows",
        "Ajusta la SVM con este número de filas de entrenamiento"
    ))]
    pub subsample: Option<usize>,
    #[arg(long, value_name = "N", help = tr!("Time each model N times, on one split", "Cronometra cada modelo N veces, con una sola partición"))]
    pub runs: Option<usize>,
    #[arg(long, value_name = "K", help = tr!(
        "Rank by cross-validation with K folds of the training rows",
        "Ordena por validación cruzada con K pliegues de las filas de entrenamiento"
    ))]
    pub folds: Option<usize>,
    #[arg(long, value_name = "N", help = tr!("Repeat the cross-validation N times", "Repite la validación cruzada N veces"))]
    pub repeats: Option<usize>,
    #[arg(long, value_name = "N", help = tr!(
        "Rank on N new splits, and print each run and the means",
        "Ordena con N particiones nuevas, e imprime cada corrida y las medias"
    ))]
    pub splits: Option<usize>,
    #[arg(long, value_name = "METRIC", help = tr!(
        "Rank by accuracy, balanced_accuracy, precision, recall, f1, mcc or auc. For a number, by rmse, mae or r2",
        "Ordena por accuracy, balanced_accuracy, precision, recall, f1, mcc o auc. Para un número, por rmse, mae o r2"
    ))]
    pub metric: Option<Metric>,
    #[arg(long, help = tr!("Give every class the same total weight", "Da a cada clase el mismo peso total"))]
    pub balanced: bool,
    #[arg(long, value_name = "METRIC", conflicts_with = "cost_fn", help = tr!(
        "Choose each threshold on validation rows, for this metric; otherwise for --metric, or f1",
        "Elige cada umbral con filas de validación, para esta métrica; si no, para --metric, o f1"
    ))]
    pub tune_threshold: Option<Option<Metric>>,
    #[command(flatten)]
    pub costs: CostArgs,
    #[arg(long, value_name = "COL", help = by_help())]
    pub by: Option<String>,
    #[command(flatten)]
    pub files: FilesArgs,
    #[arg(long, help = json_help())]
    pub json: bool,
    #[arg(long, help_heading = "Spark", conflicts_with_all = ["missing_in", "missing_label", "by"], help = tr!(
        "For data too large to load: Spark reads, prepares, fits and scores the file",
        "Para datos que no caben en memoria: Spark lee, prepara, ajusta y evalúa el archivo"
    ))]
    pub no_load: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
    #[command(flatten)]
    pub spark: SparkArgs,
}

#[derive(Args)]
pub struct SavedArgs {
    #[arg(help = tr!("A model saved with --save", "Un modelo guardado con --save"))]
    pub model: PathBuf,
    #[arg(help = file_help())]
    pub file: PathBuf,
    #[arg(long, value_name = "P", allow_negative_numbers = true, help = tr!(
        "Answer the positive class from this score, in place of the model's own threshold",
        "Responde la clase positiva a partir de esta puntuación, en lugar del umbral del modelo"
    ))]
    pub threshold: Option<f64>,
    #[command(flatten)]
    pub costs: CostArgs,
}

#[derive(Args)]
pub struct EvaluateArgs {
    #[command(flatten)]
    pub saved: SavedArgs,
    #[arg(long, value_name = "COL", help = by_help())]
    pub by: Option<String>,
    #[arg(long, value_name = "FILE.html", help = report_help())]
    pub report: Option<PathBuf>,
    #[arg(long, help = json_help())]
    pub json: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct PredictArgs {
    #[command(flatten)]
    pub saved: SavedArgs,
    #[arg(long, value_name = "N", help = tr!(
        "Add each row's N main reasons, as the columns reason_1 to reason_N",
        "Añade las N razones principales de cada fila, en las columnas reason_1 a reason_N"
    ))]
    pub reasons: Option<usize>,
    #[arg(long, value_name = "N", help = tr!(
        "List the rows most likely to be positive, or the highest predictions, first; with N, only that many",
        "Pone primero las filas con más probabilidad de ser positivas, o las predicciones más altas; con N, solo esa cantidad"
    ))]
    pub riskiest: Option<Option<usize>>,
    #[arg(long, value_name = "FILE", help = tr!(
        "Write the CSV to this file instead of printing it; a name ending in .xlsx writes a workbook",
        "Escribe el CSV en este archivo en vez de imprimirlo; un nombre terminado en .xlsx escribe un libro de Excel"
    ))]
    pub out: Option<PathBuf>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!(
        "Copy these columns, such as an ID, into the output as they are written",
        "Copia estas columnas (un identificador, por ejemplo) a la salida, tal como están escritas"
    ))]
    pub keep: Vec<String>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
#[command(next_help_heading = heading(text!(
    "Reading the file (only when it is read wrongly)",
    "Lectura del archivo (solo si se lee mal)"
)))]
pub struct ReadingArgs {
    #[arg(long, value_name = "CHAR", value_parser = separator, help = tr!(
        "The field separator: one character, tab or space",
        "El separador de campos: un carácter, tab o space"
    ))]
    separator: Option<char>,
    #[arg(long, value_name = "CHAR", help = tr!("The decimal mark: . or ,", "La marca decimal: . o ,"))]
    decimal: Option<char>,
    #[arg(long, value_name = "NAME", help = tr!(
        "The encoding, such as windows-1252",
        "La codificación, por ejemplo windows-1252"
    ))]
    encoding: Option<String>,
    #[arg(long, value_name = "NAME", help = tr!(
        "The workbook's sheet, by name or number",
        "La hoja del libro, por nombre o número"
    ))]
    sheet: Option<String>,
    #[arg(long, value_name = "N", help = tr!(
        "The line with the column names, from 1; 0 if there is none",
        "La línea con los nombres de las columnas, desde 1; 0 si no hay"
    ))]
    header_line: Option<usize>,
    #[arg(long, conflicts_with = "month_first", help = tr!("03/04/2020 is 3 April", "03/04/2020 es el 3 de abril"))]
    day_first: bool,
    #[arg(long, help = tr!("03/04/2020 is 4 March", "03/04/2020 es el 4 de marzo"))]
    month_first: bool,
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_negative_numbers = true, help = tr!(
        "More spellings of a missing value",
        "Otras formas de escribir un valor faltante"
    ))]
    missing: Vec<String>,
    #[arg(long, value_name = "A,B", value_delimiter = ',', help = tr!(
        "Read these columns as text, and not as numbers, amounts with units or dates",
        "Lee estas columnas como texto, y no como números, cantidades con unidades o fechas"
    ))]
    text: Vec<String>,
}

impl ReadingArgs {
    pub fn reader(&self) -> Reader {
        let reader = Reader::new().missing(&self.missing).text(&self.text);
        let day_first = (self.day_first || self.month_first).then_some(self.day_first);
        reader
            .maybe(self.separator, Reader::separator)
            .maybe(self.decimal, Reader::decimal)
            .maybe(self.encoding.as_ref(), Reader::encoding)
            .maybe(self.sheet.as_ref(), Reader::sheet)
            .maybe(self.header_line, Reader::header_line)
            .maybe(day_first, Reader::day_first)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Spark")]
pub struct SparkArgs {
    #[arg(long, value_name = "URL", help = tr!(
        "The master; otherwise COTEJO_SPARK_MASTER, or this machine",
        "El maestro; si no, COTEJO_SPARK_MASTER, o esta máquina"
    ))]
    spark_master: Option<String>,
    #[arg(long, value_name = "KEY=VALUE", value_parser = property, help = tr!(
        "A Spark property; repeat it for more",
        "Una propiedad de Spark; repítelo para dar más"
    ))]
    spark_conf: Vec<(String, String)>,
    #[arg(long, value_name = "SECONDS", help = tr!(
        "How long to wait for a Spark that does not answer",
        "Cuánto esperar a un Spark que no responde"
    ))]
    spark_timeout: Option<u64>,
}

impl SparkArgs {
    pub fn any_given(&self) -> bool {
        self.spark_master.is_some() || self.spark_timeout.is_some() || !self.spark_conf.is_empty()
    }

    pub fn options(&self) -> Spark {
        (self.spark_conf.iter())
            .fold(Spark::new(), |spark, (key, value)| spark.conf(key, value))
            .maybe(self.spark_master.as_deref(), Spark::master)
            .maybe(self.spark_timeout, Spark::timeout)
    }
}

/// Ridge and lasso are settings of one kind.
fn model(name: &str) -> cotejo::Result<Settings> {
    match name.trim().to_lowercase().as_str() {
        "ridge" => Ok(cotejo::ridge().into()),
        "lasso" => Ok(cotejo::lasso().into()),
        _ => name.parse::<ModelKind>().map(Settings::from),
    }
}

fn property(pair: &str) -> Result<(String, String), &'static str> {
    let (key, value) = pair.split_once('=').ok_or("it has no `=`")?;
    Ok((key.to_owned(), value.to_owned()))
}

/// Passes a flag on to a builder, if it was given.
pub trait Maybe: Sized {
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> Maybe for Builder {}

fn separator(value: &str) -> Result<char, std::char::ParseCharError> {
    match value {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => value.parse(),
    }
}

fn file_help() -> String {
    tr!(
        "A CSV, TSV, space-aligned, xlsx, Parquet, JSON, ARFF or libsvm file, gzipped or not",
        "Un archivo CSV, TSV, alineado con espacios, xlsx, Parquet, JSON, ARFF o libsvm, con gzip o sin él"
    )
}

fn report_help() -> String {
    tr!(
        "Write the page, with its charts, as one HTML file",
        "Escribe la página, con sus gráficas, en un solo archivo HTML"
    )
}

fn by_help() -> String {
    tr!(
        "Also give the metrics for each value of this column",
        "Da también las métricas para cada valor de esta columna"
    )
}

fn json_help() -> String {
    tr!("Print one JSON object", "Imprime un objeto JSON")
}

/// clap keeps headings for the life of the process.
pub fn heading(text: Text) -> &'static str {
    text.to_string().leak()
}
