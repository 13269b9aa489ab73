import ast
import re
import subprocess
import sys

import pytest

import committeenet as cn
from committeenet.jobs.digest import PACKAGE, imported_files


def test_the_import_order_that_the_manual_states_holds(repository):
    listed = re.findall(r"(?m)^- \w+: (`.*)", (repository / "docs/development.md").read_text())
    layers = ["__init__", *re.findall(r"`(\w+)`", " ".join(listed)), "__main__"]

    def layer(path):
        return layers.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))

    backwards = [
        (source.name, imported.name)
        for source in PACKAGE.rglob("*.py")
        for imported in imported_files(source, plots=True)
        if layer(imported) > layer(source)
    ]
    assert not backwards


def test_only_the_entry_points_of_the_readers_guess():
    guesses = PACKAGE / "ingest/propose"
    guessing = {
        source.stem
        for source in (PACKAGE / "ingest").glob("*.py")
        if any(own.parent == guesses for own in imported_files(source, plots=True))
    }
    assert guessing == {"source", "series", "tables", "roster", "published"}


@pytest.mark.parametrize("name", cn.__all__)
def test_every_public_name_loads(name):
    assert getattr(cn, name).__name__ == name


def test_each_script_has_one_rule_of_its_name(repository):
    """Job records take the rule's name from the script."""
    rules = "".join(path.read_text() for path in repository.glob("workflow/rules/*.smk"))
    blocks = re.findall(r'rule (\w+):(?:(?!rule \w+:).)*?job\(\s*"(\w+)"', rules, re.DOTALL)
    scripts = [path.stem for path in repository.glob("scripts/*.py")]
    assert sorted(blocks) == sorted(zip(scripts, scripts, strict=True))


def test_a_subpackage_runs_no_code_that_the_digest_would_miss():
    for source in PACKAGE.glob("*/**/__init__.py"):
        assert len(ast.parse(source.read_text()).body) == 1, source


def test_type_checkers_see_the_public_names(tmp_path, repository):
    program = "import committeenet as cn\nreveal_type(cn.partial_weights)\ncn.partial_wieghts\n"
    (tmp_path / "program.py").write_text(program)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", tmp_path / "program.py"],
        cwd=repository,
        capture_output=True,
        text=True,
    )
    assert re.search(r"Revealed type .* -> \S+CovarianceNetwork", done.stdout)
    assert 'no attribute "partial_wieghts"' in done.stdout
