import shutil

import pytest
from support import PROJECT


@pytest.fixture
def study_file(tmp_path):
    """A copy of the version 1 study, with its scene and included settings."""
    return shutil.copytree(PROJECT / "tests" / "fixtures" / "study-v1", tmp_path / "study") / "study.toml"


@pytest.fixture
def edit(study_file):
    def replace(old, new, path=study_file):
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    return replace
