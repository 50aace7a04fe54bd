"""The three ways in which a request fails, each with its exit code."""


class CertgenError(Exception):
    """A failure whose message is written for the user."""

    exit_code = 3


class NoRuleError(CertgenError):
    """There is no such rule, or a table or certificate fails its claim."""

    exit_code = 1


class InputError(CertgenError, ValueError):
    """The request or a file makes no sense."""

    exit_code = 2


class GaveUpError(CertgenError):
    """The work is past a limit, or the answer could not be decided."""

    exit_code = 3
