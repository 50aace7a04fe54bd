"""`certgen archive`: write or verify a deposit for a data repository."""

import argparse
import os
import re
from collections import Counter
from datetime import UTC, date, datetime

from certgen.cli.certificate_flags import add_collection_arguments, read_leniency
from certgen.cli.citation_flags import add_citation_arguments, read_citation
from certgen.cli.terminal import require_no_terminal, say
from certgen.core.checking import printable
from certgen.core.files import open_output, require_apart, write_lines
from certgen.core.wording import counted
from certgen.errors import CertgenError, InputError
from certgen.outputs.deposit.metadata import Record
from certgen.outputs.deposit.verifying import verify_deposit
from certgen.outputs.deposit.writing import deposit_bytes
from certgen.outputs.publishing.citation import OWN_LICENSE, read_license, read_line
from certgen.outputs.publishing.collection import collect

FOR_WRITING = ("output", "title", "people", "doi", "url", "date", "license", "publisher")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_collection_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="the zip file to write")
    parser.add_argument(
        "--verify",
        action="store_true",
        help="verify deposits instead; each PATH is then a zip file or an unpacked folder",
    )
    record = parser.add_argument_group(
        "the deposit's metadata (a title and an author are required)"
    )
    record.add_argument("--title", metavar="TEXT", help="the deposit's title")
    add_citation_arguments(
        record, orcid=True, date="the date (default: that of SOURCE_DATE_EPOCH, or today in UTC)"
    )
    record.add_argument(
        "--license", metavar="SPDX-ID", help=f"the certificates' licence (default {OWN_LICENSE})"
    )
    record.add_argument("--publisher", metavar="NAME", help="the repository, such as Zenodo")


def run(arguments: argparse.Namespace) -> int:
    if arguments.verify:
        return _verify(arguments)
    record, leniency = _record(arguments), read_leniency(arguments)
    require_no_terminal(arguments.output, "a deposit")
    require_apart(arguments.output, arguments.paths)
    with open_output(arguments.output) as stream:
        collection = collect(arguments.paths, leniency)
        stream.write(deposit_bytes(collection, record, leniency))
    say(
        f"archived {counted(len(collection), 'certificate')}, dated {record.day}, "
        f"under the licence {record.license}"
    )
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    if any(getattr(arguments, name) is not None for name in FOR_WRITING):
        raise InputError("--verify writes nothing, so it takes no -o and no flag of the record")
    for path in arguments.paths:
        try:
            files, proved, ignored = verify_deposit(path, read_leniency(arguments))
        except CertgenError as error:
            raise type(error)(f"{path}: {error}") from error
        certificates = counted(proved, "certificate")
        line = f"{path}: valid: {files} files match the manifests, {certificates} proved"
        write_lines(None, map(printable, [line, *_ignored_lines(path, ignored)]))
    return 0


def _ignored_lines(path: str, ignored: list[str]) -> list[str]:
    """macOS adds a file for each one that it zips, so those are counted and not listed."""
    shown = Counter(re.sub(r"(?<=__MACOSX/).*", "", name) for name in ignored)
    return [
        f"{path}: ignored {name}" + f" ({counted(count, 'file')})" * name.endswith("/")
        for name, count in shown.items()
    ]


def _record(arguments: argparse.Namespace) -> Record:
    citation = read_citation(arguments)
    if arguments.title is None or not citation.authors:
        raise InputError("a deposit needs a --title and at least one --author or --organisation")
    publisher = arguments.publisher
    return Record(
        title=read_line(arguments.title, "--title"),
        authors=citation.authors,
        day=citation.day or _default_day(),
        license=OWN_LICENSE if arguments.license is None else read_license(arguments.license),
        doi=citation.doi,
        url=citation.url,
        publisher=None if publisher is None else read_line(publisher, "--publisher"),
    )


def _default_day() -> date:
    if not (seconds := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).date()
    try:
        if seconds.isdecimal():
            return datetime.fromtimestamp(int(seconds), UTC).date()
    except (ValueError, OverflowError, OSError):
        pass
    raise InputError(f"SOURCE_DATE_EPOCH must be the seconds since 1970, not {seconds!r}")
