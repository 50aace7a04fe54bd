"""Verifying a deposit with the installed checker. Nothing in the zip is unpacked or run."""

import io
import zipfile
import zlib
from typing import BinaryIO, NamedTuple

from certgen.checking import DEFAULT_LIMITS
from certgen.errors import InputError, NoRuleError
from certgen.outputs.deposit.bag import MOST_UNPACKED_BYTES, Bag
from certgen.outputs.publishing.collection import Leniency

# zipfile raises all of these on a damaged or an encrypted file.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    ValueError,
    OverflowError,
    OSError,
)


class Verified(NamedTuple):
    files: int
    certificates: int


def verify_deposit(stream: BinaryIO, leniency: Leniency) -> Verified:
    most = {**DEFAULT_LIMITS, **leniency.limits}["bytes"]
    try:
        seekable = stream if stream.seekable() else io.BytesIO(stream.read(MOST_UNPACKED_BYTES))
        with zipfile.ZipFile(seekable) as archive:
            bag = Bag(archive)
            bag.validate()
            names = [name for name in bag.payload if name.startswith("data/certificates/")]
            named = [(name, bag.read(name, min(most, MOST_UNPACKED_BYTES))) for name in names]
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(f"not a readable zip file: {error}") from error
    if not named:
        raise NoRuleError("there is no certificate in data/certificates")
    return Verified(len(bag.files), len(leniency.accept_all(named)))
