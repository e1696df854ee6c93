"""Keeps released programs working in which `refdarp.fleet.split` means the module."""

from importlib import import_module


def keep_module_names(function: object) -> None:
    """Give a function the public names of its module, which the function hides in the package."""
    module = vars(import_module(function.__module__))
    vars(function).update({name: module[name] for name in module if not name.startswith("_")})
