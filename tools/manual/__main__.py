"""Build the manual as a static site, with warnings as errors."""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.cmd.build import build_main

from manual.pages import write_pages


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/docs", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="where the site goes")
    site: Path = parser.parse_args().folder
    is_free = not site.exists() or (site.is_dir() and not any(site.iterdir()))
    if not is_free and not (site / ".buildinfo").exists():
        parser.error(f"{site} exists and is not an earlier build: name a new or empty folder")
    with TemporaryDirectory() as scratch:
        pages, built = Path(scratch, "pages"), Path(scratch, "site")
        write_pages(pages)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        code = build_main([*options, "--doctree-dir", f"{scratch}/trees", str(pages), str(built)])
        if (built / "searchindex.js").exists():  # the build finished, perhaps with warnings
            shutil.copytree(built, site, dirs_exist_ok=True)
    if code == 0:
        print(f"Open {site.resolve() / 'index.html'} in a browser.")
    return code


if __name__ == "__main__":
    sys.exit(main())
