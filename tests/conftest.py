import io
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.package import EditablePackage
from tests.office import Office
from tests.support import EXAMPLE, SHARED_DATA
from tests.workbook import excel_rules

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _every_workbook_keeps_to_excels_rules():
    """What a stored workbook broke before relxl saved it again does not count."""
    read, make, save = EditablePackage.__init__, Book.package, EditablePackage.save

    def remembering(package, zipped):
        read(package, zipped)
        package.stored = zipped

    def made(book):
        package = make(book)
        package.stored = None
        return package

    def checking(package, file, *args, **options):
        save(package, file, *args, **options)
        file.flush()
        found = excel_rules.faults(file.getvalue() if isinstance(file, io.BytesIO) else Path(file.name).read_bytes())
        before = excel_rules.faults(package.stored) if found and package.stored else []
        assert [fault for fault in found if fault not in before] == []

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(EditablePackage, "__init__", remembering)
        patch.setattr(Book, "package", made)
        patch.setattr(EditablePackage, "save", checking)
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of reference data, which belongs to its publishers and is not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the reference data is not beside the checkout, in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """LibreOffice on a private profile."""

    return Office(tmp_path_factory.mktemp("office"))


@pytest.fixture(scope="session")
def _example_book(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / "plant.xlsx"
    write_workbook(read_plant([EXAMPLE]), path)
    return path


@pytest.fixture
def example_book(_example_book, tmp_path):
    """A copy of the example plant's workbook, to edit."""
    return shutil.copy(_example_book, tmp_path / "plant.xlsx")
