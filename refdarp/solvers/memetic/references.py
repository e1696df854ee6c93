"""Lets kernels take a named tuple of arrays by its address.

numba passes a tuple by value, and an array takes seven to nine machine words. Each call would copy
hundreds of words of the search's state, and the code for that would be slow to compile. The kernels
give the same results without this module.
"""

from typing import Any

from numba import extending, typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate


def register(named_tuple: type) -> None:
    """Make numba give the tuples of this class the type `_Reference`."""

    def numba_type(value: Any, _: object) -> _Reference:
        return _Reference(types.NamedTuple([typeof(field) for field in value], named_tuple))

    extending.typeof_impl.register(named_tuple)(numba_type)


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")


def _model(manager: Any, reference: _Reference) -> Any:
    pointer = manager.lookup(reference.target).get_value_type().as_pointer()
    return extending.models.PrimitiveModel(manager, reference, pointer)


def _unbox(reference: _Reference, value: Any, c: Any) -> Any:
    """Put the fields on the stack of the call from Python, which outlives every kernel below."""
    fields = c.unbox(reference.target, value)
    address = cgutils.alloca_once_value(c.builder, fields.value)
    return extending.NativeValue(address, fields.is_error, fields.cleanup)


class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.target.fields, reference.target, strict=True)).get(name)


def _read_field(_: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, address, 0, index))


extending.register_model(_Reference)(_model)
extending.unbox(_Reference)(_unbox)
extending.infer_getattr(_FieldTypes)
extending.lower_getattr_generic(_Reference)(_read_field)
#
#
