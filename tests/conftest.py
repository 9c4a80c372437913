import os

import pytest
from hypothesis import settings

from warm_xl import WarmError
from warm_xl.cli import main
from warm_xl.hosts.libreoffice import office
from warm_xl.workbooks.template import template

collect_ignore = ["windows"]  # .ci/windows runs that folder by name

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def template_bytes():
    return template()


@pytest.fixture(scope="session")
def soffice():
    """LibreOffice's program. A user's machine may lack it; CI may not."""
    try:
        return office.find()
    except WarmError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def libreoffice(soffice):
    with office.throwaway() as running:
        yield running


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns its exit code, output and notes."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
