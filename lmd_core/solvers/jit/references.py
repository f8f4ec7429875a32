"""Lets helpers take a named tuple as one pointer.

Numba passes a tuple as all its members, which for a plan are up to 300 words in every call. Compiling those
calls took three times as long as all the rest.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_cast, lower_getattr_generic, models, register_model


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target, self.fields, self.types = target, target.fields, target.types
        super().__init__(f"&{target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Reference", (self.target,)

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if other == self.target else None


def by_reference(tuple_type: Any) -> Any:
    return Reference(tuple_type) if isinstance(tuple_type, types.BaseNamedTuple) else tuple_type


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, tuple_type: Reference) -> None:
        super().__init__(manager, tuple_type, manager.lookup(tuple_type.target).get_value_type().as_pointer())


@infer_getattr
class _Members(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, tuple_type: Reference, name: str) -> Any:
        return by_reference(tuple_type.types[tuple_type.fields.index(name)]) if name in tuple_type.fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _member(context: Any, builder: Any, tuple_type: Reference, pointer: Any, name: str) -> Any:
    place = tuple_type.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, place)
    if isinstance(tuple_type.types[place], types.BaseNamedTuple):
        return address
    return imputils.impl_ret_borrowed(context, builder, tuple_type.types[place], _constant_at(builder, address))


def _constant_at(builder: Any, address: Any) -> Any:
    """Word by word, and marked as never changing, so that LLVM drops the unused loads and hoists the rest."""
    held = address.type.pointee
    if not isinstance(held, ir.Aggregate):
        value = builder.load(address)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = held(ir.Undefined)
    for place in range(len(held.elements)):
        value = builder.insert_value(
            value, _constant_at(builder, cgutils.gep_inbounds(builder, address, 0, place)), place
        )
    return value


@lower_cast(types.BaseNamedTuple, Reference)  # type: ignore[untyped-decorator]
def _stored(_context: Any, builder: Any, _source: Any, _target: Reference, value: Any) -> Any:
    slot = cgutils.alloca_once_value(builder, value)
    # The pointer passes through an empty instruction, so that no load from it can be moved above the store.
    return builder.asm(ir.FunctionType(slot.type, [slot.type]), "", "=r,0,~{memory}", [slot], side_effect=True)
