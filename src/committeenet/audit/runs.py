"""What the manifests beside two sets of results say about comparing them."""

from contextlib import suppress
from functools import reduce
from graphlib import TopologicalSorter
from operator import getitem
from pathlib import Path

from committeenet.audit.folders import Folder, absolute, files_under, open_folder
from committeenet.audit.manifest import MANIFEST
from committeenet.errors import InputError

_DEFAULTS = {
    "networks.level": 0.05,
    "questions.level": 0.05,
    "latent.threshold": 0.9,
    "exogeneity.decisive_odds": 3.0,
}


class Runs:
    """The folders with a manifest at, under or just above some paths. There may be none."""

    def __init__(self, *paths: Path) -> None:
        self.folders: list[Folder] = []
        for path in map(absolute, paths):
            below = [file for file in files_under(path) if file.name == MANIFEST]
            above = [parent / MANIFEST for parent in path.parents[:2]]
            for file in below or above:
                with suppress(InputError):
                    self.folders.append(open_folder(file.parent))
        # A run of only some tables leaves the records of its jobs, and no manifest.
        near = [own for path in map(absolute, paths) for own in (path, *path.parents[:2])]
        self.found = bool(self.folders) or any((own / "provenance").is_dir() for own in near)
        self._draws = {path for folder in self.folders for path in _draws(folder)}

    def holds_draws(self, file: Path) -> bool:
        """Whether a file rests on random numbers, and is no final table."""
        return absolute(file) in self._draws

    def setting(self, key: str, *files: Path) -> float:
        """Return a key of the config that built one of `files`, or else its default."""
        for folder in self.folders:
            if any(absolute(file).is_relative_to(folder.location) for file in files):
                with suppress(KeyError, TypeError):
                    return float(reduce(getitem, key.split("."), folder.manifest.config))  # type: ignore[arg-type]
        return _DEFAULTS[key]


def _draws(folder: Folder) -> list[Path]:
    artifacts = folder.manifest.artifacts
    simulated: set[str] = set()
    order = TopologicalSorter({name: made.inputs for name, made in artifacts.items()})
    for name in order.static_order():
        made = artifacts.get(name)
        if made and (made.seed is not None or simulated.intersection(made.inputs)):
            simulated.add(name)
    tables = {name for name in folder.manifest.products if name.endswith(".csv")}
    # A nested folder, such as sensitivity/, also lists its study's files, but not as products.
    own = (name for name in simulated - tables if Path(name).is_relative_to(folder.manifest.folder))
    return [folder.file(name) for name in own]
