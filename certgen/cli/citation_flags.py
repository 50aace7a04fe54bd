"""The flags that say who is to be cited."""

import argparse
from dataclasses import replace

from certgen.errors import InputError
from certgen.outputs.publishing.citation import (
    Author,
    Citation,
    read_date,
    read_doi,
    read_line,
    read_orcid,
    read_url,
)


def add_citation_arguments(group: "argparse._ArgumentGroup", *, orcid: bool, date: str) -> None:
    def add_person_flag(*flags: str, metavar: str, help: str) -> None:
        # The flags fill one list, which keeps their order: an ORCID belongs to the name before it.
        group.add_argument(
            *flags,
            dest="people",
            action="append",
            type=lambda text: (flags[0], text),
            metavar=metavar,
            help=help,
        )

    author = 'an author, best written as "Family, Given"; repeat it for each person'
    add_person_flag("--author", metavar="NAME", help=author)
    add_person_flag(
        "--organisation", "--organization", metavar="NAME", help="an author that is an organisation"
    )
    if orcid:
        add_person_flag("--orcid", metavar="ID", help="the ORCID of the author just named")
    group.add_argument("--doi", help="the DOI under which the certificates are published")
    group.add_argument("--url", help="the web address at which the certificates are published")
    group.add_argument("--date", metavar="YYYY-MM-DD", help=date)


def read_citation(arguments: argparse.Namespace) -> Citation:
    authors: list[Author] = []
    for flag, text in arguments.people or []:
        if flag != "--orcid":
            authors.append(Author(read_line(text, flag), is_organisation=flag != "--author"))
        elif not authors or authors[-1].orcid or authors[-1].is_organisation:
            raise InputError("each --orcid must follow the --author whose it is")
        elif (orcid := read_orcid(text)) in (author.orcid for author in authors):
            raise InputError(f"--orcid {text} is given for two authors")
        else:
            authors[-1] = replace(authors[-1], orcid=orcid)
    if len({(a.parts or a.name, a.orcid, a.is_organisation) for a in authors}) < len(authors):
        raise InputError("the same --author is given twice")
    return Citation(
        tuple(authors),
        None if arguments.doi is None else read_doi(arguments.doi),
        None if arguments.date is None else read_date(arguments.date),
        None if arguments.url is None else read_url(arguments.url, "--url"),
    )
