"""What a search keeps on disk: its best rule, and the state from which the next run resumes."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from certgen import __version__
from certgen.core.certificate import Certificate, accept, read_certificate_bytes
from certgen.core.files import open_output, write_text
from certgen.errors import CertgenError
from certgen.search.campaign import Campaign
from certgen.search.space import TrialRule
from certgen.search.tasks import GroupState


class BestRuleFile:
    """The output file. Another program may write a better rule there while the search runs."""

    def __init__(self, path: str, is_wanted: Callable[[Certificate], bool]) -> None:
        self._path, self._is_wanted = path, is_wanted
        self._content: bytes | None = None
        self._rule: Certificate | None = None

    def update(self, best: Certificate | None) -> Certificate | None:
        """Write `best` unless the file has as good a rule, and return the better of the two."""
        while True:
            if (content := self._read()) != self._content:
                self._content, self._rule = content, self._rule_in(content, best)
            if best is None or (self._rule and self._rule.nodes <= best.nodes):
                return self._rule
            with open_output(self._path, lambda: self._read() == self._content) as stream:
                stream.write(best.raw)

    def _read(self) -> bytes | None:
        return read_certificate_bytes(self._path, {}) if Path(self._path).exists() else None

    def _rule_in(self, content: bytes | None, best: Certificate | None) -> Certificate | None:
        if best and content == best.raw:
            return best
        with suppress(CertgenError):
            if content and self._is_wanted(found := accept(content, self._path)):
                return found
        return None


class SavedSearch:
    """A search's state in a file. It is not trusted: its rules are proved like any other."""

    def __init__(self, output: str, campaign: Campaign) -> None:
        self._output, self._campaign = Path(output), campaign
        key = (__version__, os.path.realpath(output), campaign.problem)
        folder = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self.path = Path(folder, "certgen", hashlib.sha256(ascii(key).encode()).hexdigest()[:32])
        self._other_states: list[GroupState] = []

    def resume(self) -> bool:
        """Load the state and return True, unless there is none or the output file was removed."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            saved = json.loads(self.path.read_bytes())
            if saved["wrote"] and not self._output.exists():
                return False
            states = [_read_state(entry) for entry in saved["states"]]
            self._other_states = [
                state for state in states if state.group not in self._campaign.states
            ]
            for state in states:
                if state.group in self._campaign.states:
                    self._campaign.record(state)
            return len(states) > len(self._other_states)
        return False

    def save(self) -> None:
        """Write the state of each group on which work was done."""
        states = [state for state in self._campaign.states.values() if state.work]
        states += self._other_states
        if states:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            saved = {"wrote": self._output.exists(), "states": states}
            write_text(self.path, json.dumps(saved, default=_as_json))


def _as_json(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else vars(value)


def _read_state(entry: dict[str, Any]) -> GroupState:
    for key in ("best", "current"):
        if entry[key] is not None:
            entry[key] = TrialRule(
                *(np.array(entry[key][field.name]) for field in fields(TrialRule))
            )
    return GroupState(**entry)
