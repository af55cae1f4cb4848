"""Jupyter's own tests of a kernel, and the help that it gives while typing."""

from typing import ClassVar

import jupyter_kernel_test
import pytest

from cotejo_report.kernel import KERNEL_NAME
from kernels import FIRST_CELL, PATIENCE, notebook

pytestmark = pytest.mark.kernel
jupyter_kernel_test.TIMEOUT = PATIENCE


class TestJupytersChecks(jupyter_kernel_test.KernelTests):
    kernel_name = KERNEL_NAME
    language_name = "Rust"
    file_extension = ".rs"
    code_hello_world = 'println!("hello, world")'
    code_stderr = 'eprintln!("oops")'
    code_generate_error = 'panic!("oops")'
    code_inspect_sample = "cotejo::train"
    completion_samples: ClassVar = [{"text": "cotejo::tune_t", "matches": {"tune_threshold"}}]
    complete_code_samples: ClassVar = ["1", "let x = vec![1];"]
    incomplete_code_samples: ClassVar = ["fn open() {"]
    invalid_code_samples: ClassVar = ["1)"]
    code_execute_result: ClassVar = [{"code": "6 * 7", "result": "42"}]
    code_display_data: ClassVar = [
        {"code": 'cotejo::Show::evcxr_display(&"a"); println!();', "mime": "text/html"}
    ]
    # The kernel has no pager and keeps no history, and a cell cannot clear its output.
    test_pager = test_history = test_clear_output = None


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    with notebook(tmp_path_factory.mktemp("hints")) as running:
        running.value(f'{FIRST_CELL}\nlet data = prep(&wine()?, "quality")?;')
        running.value("let n = 1;\n/// Halves a number.\nfn half(n: f64) -> f64 { n / 2.0 }")
        yield running


def ask(request, code):
    """The cursor is at the `|`."""
    return request(code.replace("|", ""), code.index("|"), reply=True, timeout=PATIENCE)["content"]


def test_completion_offers_what_is_public(book):
    offered = ask(book.client.complete, "data.|")["matches"]
    assert {"features", "train_rows", "clone"} <= set(offered)
    assert not {"encoder", "simulated"} & set(offered)
    assert "buf" not in ask(book.client.complete, "vec![1].|")["matches"]


def test_completion_replaces_the_word_begun(book):
    code = f'{FIRST_CELL}\nlet año = load("ñ")?;\naño.numb|'
    reply = ask(book.client.complete, code)
    assert reply["matches"] == ["numbers"]
    assert code[reply["cursor_start"] : reply["cursor_end"]] == "numb"


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("let model = tra|in(&data, svm())?;", ["fn train", "data: &Data"]),
        ("evaluate|", ["fn evaluate", "baseline"]),
        ("prep(&wine()?, |", ["fn prep", "target"]),
        ("svm().reg(|)", ["fn reg", "f64"]),
        ("data.features()|", ["fn features", "&[String]"]),
        ("data.features|", ["fn features"]),
        ("half|", ["fn half(n: f64)", "Halves a number."]),
        ("data|", ["Data"]),
    ],
)
def test_shift_tab_gives_the_signature_and_the_docs(book, code, words):
    text = ask(book.client.inspect, code)["data"]["text/plain"]
    assert [word for word in words if word not in text] == [], text


def test_shift_tab_on_an_unknown_name_finds_nothing(book):
    assert not ask(book.client.inspect, "no_such_name|")["found"]
