"""Write the files under edited/ from their twins, as manifest.json says."""

import json
from pathlib import Path

SUITE = Path(__file__).parent


def edited(case):
    """The bytes of a case that has a twin."""
    text, edit = (SUITE / case["twin"]).read_text(encoding="utf-8"), case["edit"]
    if "old" in edit:
        if text.count(edit["old"]) != 1:
            raise ValueError(f"{case['file']}: {edit['old']!r} must stand once in its twin")
        text = text.replace(edit["old"], edit["new"])
    text = text.replace("\n", edit.get("newline", "\n"))
    return text.encode(edit.get("encoding", "utf-8"))[: edit.get("keep_bytes")]


if __name__ == "__main__":
    for case in json.loads((SUITE / "manifest.json").read_bytes()):
        if "twin" in case:
            (SUITE / case["file"]).write_bytes(edited(case))
