"""`refdarp adapter`."""

from refdarp.cli.options import BackendOption


def adapter(backend: BackendOption = "reference") -> None:
    """Serve a backend as an adapter: read requests as JSON lines, and write replies."""
    from refdarp.harness.protocol.local import from_backend, serve

    serve(from_backend(backend))
