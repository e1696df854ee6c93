"""The one error that bad input raises."""


class InputError(ValueError):
    """An input that refdarp refuses.

    `code` is a stable name for the cause, such as `reversed-window`. `node` is the node at
    fault, where there is one, so that a file reader can point at its line.
    """

    def __init__(self, code: str, message: str, node: int | None = None) -> None:
        super().__init__(code, message, node)
        self.code = code
        self.message = message
        self.node = node

    def __str__(self) -> str:
        return self.message
