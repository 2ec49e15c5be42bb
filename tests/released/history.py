"""The release's own files, taken from git history so that no copy of them can be edited."""

import shutil
import subprocess

from tests.support import ROOT, require

RELEASE = "084dec0"


def released_files(folder, *paths):
    """Unpack `paths`, as they were in the release, under `folder`, and return the folder."""
    git = ["git", "-C", ROOT]
    find = [*git, "cat-file", "-e", f"{RELEASE}^{{commit}}"]
    found = shutil.which("git") and subprocess.run(find, capture_output=True).returncode == 0
    require(found, f"commit {RELEASE} is not in the git history")
    archive = subprocess.run([*git, "archive", RELEASE, *paths], stdout=subprocess.PIPE, check=True).stdout
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder
