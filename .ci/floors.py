"""Prints each requirement of the package and of its users' extras, pinned to the lowest version it allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [project["optional-dependencies"][name] for name in ("plot", "xlsx", "dask")]
for requirements in (project["dependencies"], *extras):
    print(*(requirement.replace(">=", "==") for requirement in requirements), sep="\n")
