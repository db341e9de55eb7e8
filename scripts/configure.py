"""Write the site's configuration, with launch links if the repository's address is given."""

import re
import sys
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).parents[1]


def configuration(address: str) -> dict[str, Any]:
    """Return _config.yml, with links to Binder, Colab and the repository if `address` is set."""
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    if not address:
        return config
    if not (match := re.fullmatch(r"(https://github\.com/[\w.-]+/[\w.-]+?)(\.git)?/?", address)):
        raise SystemExit(f"REPOSITORY must be https://github.com/OWNER/NAME; got {address}")
    return config | {
        "repository": {"url": match[1], "branch": "main"},
        "html": {"use_repository_button": True},
        "launch_buttons": {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        },
    }


if __name__ == "__main__":
    (ROOT / "_build").mkdir(exist_ok=True)
    text = yaml.safe_dump(configuration("".join(sys.argv[1:])), sort_keys=False)
    (ROOT / "_build/config.yml").write_text(text, "utf-8")
