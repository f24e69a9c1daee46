"""The examples in the README and the other pages do what they show.

A ``console`` block is run command by command; in its output, ``...`` stands for any text. A command
must exit with 0, unless a comment such as ``# exit code 1`` follows it. Python examples are
doctests. Each page starts in a new folder that holds a copy of ``instances/``.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from divpath.cli import run
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("models/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    """Each command of the page, with the output that is shown for it."""
    pattern = r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)"
    return [own for block in blocks(page, "console") for own in re.findall(pattern, block, re.M)]


def doctests(page):
    source = "\n".join(blocks(page, "(?:python|pycon)"))
    return doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)


def shell(command, shown, capsys):
    """``cat FILE`` puts the text shown into a file that is not there yet."""
    program, *words = shlex.split(command.replace("\\\n", " "), comments=True)
    if program == "cat":
        if not Path(words[0]).exists():
            Path(words[0]).write_text(shown)
        return Path(words[0]).read_text()
    assert program == "divpath"
    code, stated = run(words), re.search(r"# exit code (\d+)$", command)
    printed = capsys.readouterr()
    assert code == (int(stated[1]) if stated else 0), f"$ {command}\nexit code {code}\n{printed}"
    compiling = r"(?m)^divpath: compiling .*\n"
    return re.sub(compiling, "", printed.err) + printed.out


def matches(shown, printed):
    timeless = (re.sub(r"\d+\.\d+ s\b", "- s", text) for text in (shown, printed))
    return doctest.OutputChecker().check_output(*timeless, doctest.ELLIPSIS)


def page_to_run(page):
    """The pages that a new user reads first are always run, and the others with the slow tests."""
    is_first = page == ROOT / "README.md" or page.stem in ("start-planner", "questions")
    marks = () if is_first else pytest.mark.slow
    return pytest.param(page, id=str(page.relative_to(ROOT)), marks=marks)


@pytest.mark.parametrize("page", [page_to_run(page) for page in PAGES])
def test_examples(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    for command, shown in commands(page):
        printed = shell(command, shown, capsys)
        assert matches(shown, printed), f"$ {command}\n{printed}"
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(doctests(page)).failed


@each_page
def test_no_example_expects_only_an_ellipsis(page):
    in_python = [(example.source, example.want) for example in doctests(page).examples]
    examples = [*commands(page), *in_python]
    assert [source for source, shown in examples if set(shown.split()) == {"..."}] == []


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
