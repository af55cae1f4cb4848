"""Finds the files of a path and looks inside them, through Hadoop, wherever they are stored."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

# The driver imports this file before it knows that PySpark is installed.
if TYPE_CHECKING:
    from pyspark.sql import SparkSession

# Spark skips these files, even when one is named on its own.
HIDDEN = re.compile(r"[._].*|.*\._COPYING_")
# Parquet's summaries, which Spark lists although they hold no rows.
SUMMARIES = ("/_metadata", "/_common_metadata")


class FileError(Exception):
    """Its arguments are a cause that Cotejo has a message for, and a detail."""


def address(spark: "SparkSession", path: str) -> str:
    """The URL of a path. With no scheme, a cluster would look for a local file in its HDFS."""
    if "://" in path:
        return path
    local = Path(path)
    if not local.exists():
        if literal(path) == path:
            raise FileError("no_file", path)
        return file_url(local)
    # Hadoop takes a colon in a file's name for the end of a scheme.
    if local.is_file() and (HIDDEN.fullmatch(local.name) or ":" in local.name):
        local = plain_link(spark, local)
    return literal(file_url(local))


def file_url(path: Path) -> str:
    """Hadoop decodes no `%` in it, so nothing is escaped."""
    return "file:///" + path.as_posix().removeprefix("/")


def literal(path: str) -> str:
    """Spark would take these characters of a real name for a pattern."""
    return re.sub(r"([\[\]{}*?])", r"\\\1", path)


def plain_link(spark: "SparkSession", file: Path) -> Path:
    """Another name for the file. Only executors on this machine can see it."""
    if not str(spark.sparkContext.master).startswith("local"):
        raise FileError("bad_name", str(file))
    link = Path(tempfile.mkdtemp(), "file-" + re.sub(r":|\._COPYING_", "-", file.name))
    try:
        link.symlink_to(file)
    except OSError as error:
        raise FileError("bad_name", str(file)) from error
    return link


class File:
    def __init__(self, spark: "SparkSession", uri: str) -> None:
        # The JVM's objects have no types on this side.
        context: Any = spark.sparkContext
        self.java, self.apache = context._jvm.java, context._jvm.org.apache
        self.conf = context._jsc.hadoopConfiguration()
        self.path = self.apache.hadoop.fs.Path(self.java.net.URI(uri))
        self.name: str = self.path.toString()

    def size(self) -> int:
        return int(self.path.getFileSystem(self.conf).getFileStatus(self.path).getLen())

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """A Java stream, decompressed if the name asks for it."""
        codecs = self.apache.hadoop.io.compress.CompressionCodecFactory(self.conf)
        codec = codecs.getCodec(self.path)
        with closing(self.path.getFileSystem(self.conf).open(self.path)) as stream:
            yield codec.createInputStream(stream) if codec else stream

    def opening(self, count: int) -> bytes:
        with self.opened() as stream:
            return bytes(byte for byte in (stream.read() for _ in range(count)) if byte >= 0)

    def lines(self, count: int, encoding: str) -> list[str]:
        """The first lines that are not blank."""
        if not self.java.nio.charset.Charset.isSupported(encoding):
            raise FileError("unknown_encoding", encoding)
        found: list[str] = []
        with self.opened() as stream:
            text = self.java.io.BufferedReader(self.java.io.InputStreamReader(stream, encoding))
            while len(found) < count and (line := text.readLine()) is not None:
                if line.removeprefix("\ufeff").strip():
                    found.append(line.removeprefix("\ufeff"))
        return found

    def parquet_schema(self) -> Any:
        footer = self.apache.parquet.hadoop.ParquetFileReader.readFooter(self.conf, self.path)
        return footer.getFileMetaData().getSchema()


def files_of(spark: "SparkSession", url: str) -> list[File]:
    """The files that Spark would read, in the order of their names, without the empty ones."""
    uris = sorted(uri for uri in spark.read.text(url).inputFiles() if not uri.endswith(SUMMARIES))
    files = (File(spark, uri) for uri in uris)
    return [file for file in files if file.size() > 0]
