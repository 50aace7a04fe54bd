"""`certgen site`: write a static web site that presents certificates."""

import argparse
import os

from certgen.cli.certificate_flags import add_collection_arguments, read_leniency
from certgen.cli.citation_flags import add_citation_arguments, read_citation
from certgen.cli.terminal import say
from certgen.errors import InputError
from certgen.outputs.publishing.citation import OWN_LICENSE, read_license, read_line, read_url
from certgen.outputs.publishing.collection import collect
from certgen.outputs.publishing.folder import open_folder
from certgen.outputs.site.pages import Site, write_site
from certgen.outputs.site.proving import PYODIDE_VERSION, pyodide_copy
from certgen.paper.entries import paper_counts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_collection_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FOLDER",
        help="the folder to write; it must be new, empty, or an earlier site with no file added",
    )
    parser.add_argument(
        "--title", default="Certified cubature rules", metavar="TEXT", help="the site's title"
    )
    add = parser.add_argument
    add(
        "--license",
        default=OWN_LICENSE,
        metavar="SPDX-ID",
        help="the licence of the rules (default MIT)",
    )
    add("--repository", metavar="URL", help="the address at which readers can get certgen")
    add(
        "--pyodide",
        metavar="FOLDER",
        help=f"copy Pyodide {PYODIDE_VERSION} from this folder into the site",
    )
    cited = parser.add_argument_group("the citation on each rule's page")
    add_citation_arguments(
        cited, orcid=False, date="the date of publication, of which the year is cited"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "-":
        raise InputError("a site is a folder, and cannot go to standard output")
    title, citation = read_line(arguments.title, "--title"), read_citation(arguments)
    if citation.url and {"?", "#"} & set(citation.url):
        raise InputError("--url must be the address of the site's folder, without ? or #")
    repository = arguments.repository and read_url(arguments.repository, "--repository")
    leniency, licence = read_leniency(arguments), read_license(arguments.license)
    site = Site(title, leniency, paper_counts(), citation, licence, repository)
    pyodide = {} if arguments.pyodide is None else pyodide_copy(arguments.pyodide)
    with open_folder(arguments.output) as write:
        write_site(site, collect(arguments.paths, leniency), pyodide, write)
    index = os.path.join(arguments.output, "index.html")
    say(f"open {index} in a browser")
    return 0
