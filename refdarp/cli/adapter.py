"""`refdarp adapter`."""

from refdarp.cli.options import BackendOption


def adapter(backend: BackendOption = "reference") -> None:
    """Answer the harness's JSON lines on standard input."""
    from refdarp.harness.protocol.local import from_backend, serve

    serve(from_backend(backend))
