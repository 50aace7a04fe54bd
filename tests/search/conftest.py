from tests.generation.conftest import certgen

__all__ = ["certgen"]
