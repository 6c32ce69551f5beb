"""Install psolib as a stranger would, and run the README's examples."""

import os
import re
import subprocess
import sys
import sysconfig
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tools.contents import ROOT


def run(*command, cwd=None):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def repository(tmp_path):
    """The files as they are now, edits included, committed to a repository of their own."""
    path = tmp_path / "repository"
    run("git", "init", path)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", f"--git-dir={path / '.git'}"]
    run(*git, f"--work-tree={ROOT}", "add", ".", cwd=ROOT)
    run(*git, f"--work-tree={ROOT}", "commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot")
    run("git", "restore", ".", cwd=path)
    return path


def wheel(repository):
    """Build from the git address, as `pip install git+...` does before it installs the wheel."""
    address = f"git+{repository.as_uri()}"
    options = "--no-deps", "--no-build-isolation", "--check-build-dependencies", "-w", "dist"
    run(sys.executable, "-m", "pip", "wheel", *options, address, cwd=repository)
    (path,) = (repository / "dist").glob("*.whl")
    with zipfile.ZipFile(path) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == set(run("git", "ls-files", "psolib", cwd=repository).splitlines())
    return path


def lend(distribution, folder):
    """Link all that a distribution requires, and nothing else, from our own packages."""
    for needed in map(Requirement, distribution.requires or ()):
        if needed.marker is None or needed.marker.evaluate({"extra": ""}):
            ours = metadata.distribution(needed.name)
            for top in {file.parts[0] for file in ours.files} - {"..", "__pycache__"}:
                if not (folder / top).exists():
                    (folder / top).symlink_to(ours.locate_file(top))
            lend(ours, folder)


def test_the_readme_example_runs_in_an_empty_environment(repository, tmp_path):
    environment, folder = tmp_path / "environment", tmp_path / "empty"
    folder.mkdir()
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    python = scripts / ("python.exe" if os.name == "nt" else "python")
    built = wheel(repository)
    packages = sysconfig.get_path("purelib", "venv", {"base": environment})
    (about,) = metadata.distributions(path=[str(built)])
    lend(about, Path(packages))  # so that pip finds every requirement met, or fails
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", built)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = "".join(re.findall(r"```python\n(.*?)```", readme, re.DOTALL))
    output = run(python, "-c", f"{example}\nimport psolib; print(psolib.__file__)", cwd=folder)
    assert output.splitlines()[-1].startswith(str(environment))
    assert list(folder.iterdir()) == []
    assert "usage" in run(scripts / "psolib", "--help", cwd=folder)
