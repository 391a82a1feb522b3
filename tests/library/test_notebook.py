import sys

from tests.library.notebook import check_notebook
from tests.servers import ROOT, clean_environment


def test_the_manuals_notebook_runs(tmp_path):
    check_notebook(sys.executable, tmp_path, clean_environment() | {"PYTHONPATH": str(ROOT)})
