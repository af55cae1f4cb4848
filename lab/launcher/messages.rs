//! Everything that the launcher says, in English and Spanish.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::time::Duration;
use std::{fmt, io};

use super::language;
use super::progress::Estimate;

pub struct Message {
    en: String,
    es: String,
}

macro_rules! message {
    ($en:literal, $es:literal $(,)?) => {
        Message {
            en: format!($en),
            es: format!($es),
        }
    };
}

impl Message {
    /// From a line in English and a line in Spanish.
    pub fn from_lines(text: &str) -> Option<Self> {
        let (en, es) = text.trim_end().split_once('\n')?;
        Some(message!("{en}", "{es}"))
    }

    pub fn lines(&self) -> String {
        format!("{}\n{}\n", self.en, self.es)
    }

    pub fn labelled(&self, step: &str) -> Self {
        let Self { en, es } = self;
        message!("[{step}] {en}", "[{step}] {es}")
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match language::current() {
            "es" => f.write_str(&self.es),
            "both" if self.en != self.es => write!(f, "{}\n{}", self.en, self.es),
            _ => f.write_str(&self.en),
        }
    }
}

pub fn usage(lab: &str) -> Message {
    message!(
        "Usage:
  {lab} [--OPTION...]     open JupyterLab on the notebooks (--lang es, --no-browser, --port=9000)
  {lab} report [...]      run notebooks and write their reports (see report --help)
  {lab} cotejo ARGS...    run the cotejo command on a file (see cotejo --help)
  {lab} register          offer the kernel to your own Jupyter or VS Code (--prefix DIR, --remove)
  {lab} handout DIR       write the students' edition: one language, no solutions
  {lab} grade DIR         grade a folder of returned notebooks into a CSV
  {lab} hub DIR           install a JupyterHub for a class (see hub --help)
  {lab} spark             install PySpark, for the Spark engine (needs Java)
  {lab} polars            add polars' expressions (lazy, col, group_by, join) to the notebooks
  {lab} setup [GROUP...]  only set up; a group adds tools: test, bench, spark
  {lab} pack FILE         write everything built to one file, for machines like this one
  {lab} --from FILE       set up from that file, with no build and no network
  {lab} run COMMAND...    run a command with the private Python and the kernel
  {lab} test [--quick]    run the Rust and Python tests, or their quick part (in a checkout)

Each one first installs whatever is missing, under COTEJO_HOME (default: your cache folder).
The language (en, es or both) is that of --lang, else of COTEJO_LANG, else of your system.",
        "Uso:
  {lab} [--OPCIÓN...]     abre los cuadernos en JupyterLab (--lang en, --no-browser, --port=9000)
  {lab} report [...]      ejecuta cuadernos y escribe sus informes (mira report --help)
  {lab} cotejo ARGS...    ejecuta la orden cotejo con un archivo (mira cotejo --help)
  {lab} register          añade el kernel a tu Jupyter o a VS Code (--prefix CARPETA, --remove)
  {lab} handout CARPETA   escribe la edición para estudiantes: un idioma, sin soluciones
  {lab} grade CARPETA     califica los cuadernos entregados y escribe un CSV
  {lab} hub CARPETA       instala un JupyterHub para un grupo (mira hub --help)
  {lab} spark             instala PySpark, para el motor Spark (necesita Java)
  {lab} polars            añade las expresiones de polars (lazy, col, group_by, join)
  {lab} setup [GRUPO...]  solo instala; un grupo añade herramientas: test, bench, spark
  {lab} pack ARCHIVO      guarda todo lo compilado en un archivo, para máquinas como esta
  {lab} --from ARCHIVO    instala desde ese archivo, sin compilar y sin conexión
  {lab} run ORDEN...      ejecuta una orden con el Python privado y el kernel
  {lab} test [--quick]    ejecuta las pruebas de Rust y Python, o solo las rápidas (en un clon)

Todas instalan antes lo que falte, en COTEJO_HOME (por omisión, tu carpeta de caché).
El idioma (en, es o both) es el de --lang; si no, el de COTEJO_LANG; si no, el de tu sistema.",
    )
}

pub fn bad_usage(lab: &str, arguments: &[OsString]) -> Message {
    let typed = arguments.join(OsStr::new(" "));
    let typed = typed.display();
    let Message { en, es } = usage(lab);
    message!(
        "`{lab} {typed}` is not a command.\n\n{en}",
        "`{lab} {typed}` no es una orden válida.\n\n{es}",
    )
}

pub fn unknown_language(name: &str) -> Message {
    message!(
        "--lang cannot be `{name}`. Choose en, es or both.",
        "--lang no puede ser `{name}`. Elige en, es o both.",
    )
}

pub fn unknown_group(name: &OsStr, groups: &[&str]) -> Message {
    let (name, groups) = (name.display(), groups.join(", "));
    message!(
        "There is no group of tools called `{name}`. Choose among: {groups}.",
        "No hay un grupo de herramientas llamado `{name}`. Elige entre: {groups}.",
    )
}

pub fn tests_need_a_checkout() -> Message {
    message!(
        "The tests are not installed. Clone the repository and run `cargo lab test` there.",
        "Las pruebas no se instalan. Clona el repositorio y ejecuta allí `cargo lab test`.",
    )
}

pub fn needs_wsl() -> Message {
    message!(
        "On Windows the notebooks need WSL: run `wsl --install`, then install Rust, Python and Cotejo inside it.",
        "En Windows los cuadernos necesitan WSL: ejecuta `wsl --install` y, dentro de él, instala Rust, Python y Cotejo.",
    )
}

pub fn no_home() -> Message {
    message!(
        "Your cache folder cannot be found. Set COTEJO_HOME to a folder for the tools.",
        "No se encuentra tu carpeta de caché. Indica en COTEJO_HOME una carpeta para las herramientas.",
    )
}

pub fn unusable_home(folder: &Path) -> Message {
    let folder = folder.display();
    message!(
        "The tools cannot live in {folder}: the name must be valid UTF-8, without a colon. Set COTEJO_HOME to another folder.",
        "Las herramientas no pueden ir en {folder}: el nombre debe ser UTF-8 válido y no llevar dos puntos. Indica otra carpeta en COTEJO_HOME.",
    )
}

pub fn no_rust(program: &str) -> Message {
    message!(
        "`{program}` does not run, and the notebooks' cells need it. Install Rust from https://rustup.rs, then open a new terminal.",
        "`{program}` no funciona, y las celdas de los cuadernos lo necesitan. Instala Rust desde https://rustup.rs y abre otra terminal.",
    )
}

pub fn no_std_source() -> Message {
    message!(
        "The kernel needs the source of Rust's standard library to complete names. Run `rustup component add rust-src`, or install your system's rust-src package.",
        "El kernel necesita el código de la biblioteca estándar de Rust para completar nombres. Ejecuta `rustup component add rust-src` o instala el paquete rust-src de tu sistema.",
    )
}

pub fn no_python() -> Message {
    message!(
        "Python 3.11 or newer was not found. Install it from https://www.python.org or with your package manager, then open a new terminal.",
        "No se encontró Python 3.11 o posterior. Instálalo desde https://www.python.org o con tu gestor de paquetes, y abre otra terminal.",
    )
}

pub fn no_venv(python: &str) -> Message {
    message!(
        "`{python}` lacks the venv or ensurepip module. On Debian and Ubuntu, install the python3-venv package.",
        "A `{python}` le falta el módulo venv o ensurepip. En Debian y Ubuntu, instala el paquete python3-venv.",
    )
}

pub fn wrong_java(java: &str) -> Message {
    message!(
        "PySpark is installed, but it cannot start on {java}. Install Java 17 beside it (on Debian and Ubuntu, openjdk-17-jre-headless), or point JAVA_HOME at one.",
        "PySpark está instalado, pero no puede arrancar con {java}. Instala además Java 17 (en Debian y Ubuntu, openjdk-17-jre-headless) o haz que JAVA_HOME apunte a uno.",
    )
}

pub fn no_java(java_home: Option<&Path>) -> Message {
    match java_home.map(Path::display) {
        Some(folder) => message!(
            "Spark needs Java, and JAVA_HOME ({folder}) holds none that runs. Point it at Java 17, or unset it. Everything but the Spark engine works without Java.",
            "Spark necesita Java, y en JAVA_HOME ({folder}) no hay uno que funcione. Haz que apunte a Java 17 o quita esa variable. Todo, salvo el motor Spark, funciona sin Java.",
        ),
        None => message!(
            "Spark needs Java, and none was found. Install Java 17 (on Debian and Ubuntu, openjdk-17-jre-headless) or set JAVA_HOME. Everything but the Spark engine works without Java.",
            "Spark necesita Java y no se encontró. Instala Java 17 (en Debian y Ubuntu, openjdk-17-jre-headless) o define JAVA_HOME. Todo, salvo el motor Spark, funciona sin Java.",
        ),
    }
}

pub fn file_error(path: &Path, cause: &io::Error) -> Message {
    let path = path.display();
    message!(
        "Cannot use {path}: {cause}. Check its permissions and the free disk space.",
        "No se puede usar {path}: {cause}. Revisa sus permisos y el espacio libre en el disco.",
    )
}

pub fn cannot_start(program: &Path, cause: &io::Error) -> Message {
    let program = program.display();
    message!(
        "Cannot start `{program}`: {cause}. Check that it is installed; `setup test` adds the test tools.",
        "No se puede iniciar `{program}`: {cause}. Comprueba que esté instalado; `setup test` añade las herramientas de prueba.",
    )
}

pub fn step_failed(step: &str, log: &Path) -> Message {
    let log = log.display();
    message!(
        "Setting up {step} failed: the cause is above, and the whole log is in {log}. The first set-up needs the network. Run the same command again to go on from here.",
        "Falló la preparación de {step}: la causa está arriba, y el registro completo, en {log}. La primera instalación necesita conexión. Repite la misma orden para seguir desde aquí.",
    )
}

pub fn waiting(step: &str) -> Message {
    message!(
        "[{step}] Another launcher is working on this. Waiting for it.",
        "[{step}] Otro lanzador está trabajando en esto. Esperando a que termine.",
    )
}

pub fn building_engine() -> Message {
    message!(
        "Building the kernel, on evcxr. If you interrupt it, it resumes next time.",
        "Compilando el kernel, basado en evcxr. Si lo interrumpes, seguirá la próxima vez.",
    )
}

pub fn installing_packages(groups: &[&str]) -> Message {
    let groups = groups.join(", ");
    message!(
        "Installing Python packages ({groups}) in a private environment.",
        "Instalando paquetes de Python ({groups}) en un entorno privado.",
    )
}

pub fn building_helper() -> Message {
    message!(
        "Building Cotejo. Only the first time does that include polars and linfa.",
        "Compilando Cotejo. Solo la primera vez incluye polars y linfa.",
    )
}

pub fn testing_kernel() -> Message {
    message!(
        "Running a few cells, to check that this Rust fits the kernel.",
        "Ejecutando unas celdas para comprobar que este Rust funciona con el kernel.",
    )
}

pub fn building_command() -> Message {
    message!(
        "Building the cotejo command. This happens once, and takes a few seconds.",
        "Compilando la orden cotejo. Se hace una sola vez y tarda unos segundos.",
    )
}

pub fn progress(elapsed: Duration, estimate: Option<Estimate>) -> Message {
    let time = clock(elapsed);
    let Some(Estimate { share, left }) = estimate else {
        return message!("Building: {time} so far.", "Compilando: lleva {time}.");
    };
    let (percent, minutes) = (100.0 * share, left.as_secs().div_ceil(60).max(1));
    message!(
        "Building: {percent:.0}% done in {time}, about {minutes} min left.",
        "Compilando: {percent:.0}% en {time}; tiempo restante: cerca de {minutes} min.",
    )
}

pub fn built() -> Message {
    message!(
        "The kernel is ready: cells can run.",
        "El kernel está listo: ya puedes ejecutar celdas."
    )
}

pub fn packing(file: &Path) -> Message {
    let file = file.display();
    message!("Writing {file}.", "Escribiendo {file}.")
}

pub fn unpacking(file: &Path) -> Message {
    let file = file.display();
    message!("Setting up from {file}.", "Instalando desde {file}.")
}

pub fn pack_refused(file: &Path, reason: &Message) -> Message {
    let (file, Message { en, es }) = (file.display(), reason);
    message!("Cannot use {file}. {en}", "No se puede usar {file}. {es}")
}

pub fn no_jupyter_folder() -> Message {
    message!(
        "Your home folder cannot be found. Name your Jupyter's environment with --prefix DIR.",
        "No se encuentra tu carpeta personal. Indica el entorno de tu Jupyter con --prefix CARPETA.",
    )
}

pub fn registered(file: &Path, package: &Path) -> Message {
    let package = package.to_string_lossy().replace('\'', r"'\''");
    let file = file.display();
    message!(
        "Wrote {file}. Choose the kernel Rust (Cotejo) in Jupyter or VS Code.
To add the reports and the one-language view, run this in that Jupyter's environment:
  pip install '{package}'",
        "Se escribió {file}. Elige el kernel Rust (Cotejo) en Jupyter o en VS Code.
Para tener también los informes y las lecciones en un solo idioma, ejecuta esto en el entorno de ese Jupyter:
  pip install '{package}'",
    )
}

pub fn unregistered(file: &Path) -> Message {
    let file = file.display();
    message!(
        "Removed {file}. If you added the reports, `pip uninstall cotejo-jupyter` removes them.",
        "Se eliminó {file}. Si añadiste los informes, quítalos con `pip uninstall cotejo-jupyter`.",
    )
}

pub fn not_registered(file: &Path) -> Message {
    let file = file.display();
    message!(
        "Cotejo's kernel is not registered at {file}. Give the same --prefix as when you registered it.",
        "El kernel de Cotejo no está registrado en {file}. Usa el mismo --prefix que al registrarlo.",
    )
}

pub fn polars_ready() -> Message {
    message!(
        "polars' expressions are ready. Start JupyterLab again, and write `use cotejo::polars::prelude::*;` in a cell.",
        "Las expresiones de polars están listas. Abre de nuevo JupyterLab y escribe `use cotejo::polars::prelude::*;` en una celda.",
    )
}

pub fn done(elapsed: Duration) -> Message {
    let time = clock(elapsed);
    message!("Done in {time}.", "Listo en {time}.")
}

pub fn ready(lab: &str) -> Message {
    message!(
        "Everything is set up. `{lab}` opens the notebooks.",
        "Todo está instalado. `{lab}` abre los cuadernos.",
    )
}

pub fn spark_ready() -> Message {
    message!(
        "Spark is ready: use Engine::Spark in a notebook, or --engine spark.",
        "Spark está listo: usa Engine::Spark en un cuaderno, o --engine spark.",
    )
}

pub fn opening(notebooks: &Path) -> Message {
    let notebooks = notebooks.display();
    message!(
        "Opening JupyterLab on {notebooks}. If no browser appears, open the address shown below. Ctrl-C stops it.",
        "Abriendo JupyterLab en {notebooks}. Si no aparece el navegador, abre la dirección que verás abajo. Ctrl-C lo detiene.",
    )
}

fn clock(elapsed: Duration) -> String {
    match (elapsed.as_secs() / 60, elapsed.as_secs() % 60) {
        (0, seconds) => format!("{seconds} s"),
        (minutes, seconds) => format!("{minutes} min {seconds} s"),
    }
}
