"""Execute notebooks and store their output in place.

Usage: python notebooks/execute.py [NOTEBOOK.ipynb ...]      (by default, all of them)
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent


def executed(path):
    """The notebook with fresh output, and without the times and versions that would change on each run."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True)
    client.execute(cwd=str(Path(path).resolve().parent))
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


if __name__ == "__main__":
    for path in sys.argv[1:] or sorted(FOLDER.glob("*.ipynb")):
        nbformat.write(executed(path), path)
        print(Path(path).name)
