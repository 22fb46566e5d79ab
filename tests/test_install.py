"""The package works outside the checkout. Its dependencies are borrowed from this environment, to save the download."""

import shutil
import site
import subprocess
import sys

import pytest

from support import ROOT


def shell(*command, cwd):
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in ("engine", "rules", "grammar", "stations"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    shell("git", "init", cwd=folder)
    shell("git", "add", ".", cwd=folder)
    shell("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test", cwd=folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_plans_an_example(origin, repository, tmp_path):
    pip, package = (sys.executable, "-m", "pip"), f"git+{repository.as_uri()}"
    if origin == "wheel":
        shell(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository, cwd=tmp_path)
        (package,) = tmp_path.glob("*.whl")
    shell(*pip, "install", "--no-deps", "--target", tmp_path / "site", package, cwd=tmp_path)
    # -S keeps the editable install of the checkout out of reach.
    paths = [str(tmp_path / "site"), *site.getsitepackages()]
    script = f"import sys; sys.path += {paths}; from lockwright.cli import main; main()"
    arguments = ("plan", "example:junction", "--rules", "example:junction", "--format", "html")
    assert "Harlow Cross" in shell(sys.executable, "-S", "-c", script, *arguments, cwd=tmp_path)
