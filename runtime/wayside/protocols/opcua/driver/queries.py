"""All that a probe can ask of an OPC UA session. There is no form for a Write or a Call."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

MOST_ITEMS, MOST_ELEMENTS = 60, 1000

#: A namespace's index, and an identifier like `s=Stop`.
NodeKey = tuple[Annotated[int, Field(ge=0, le=65535)], Annotated[str, Field(pattern="^[isgb]=")]]
#: A node, the number of an attribute, and how many elements to read of an array: 0 for all.
ReadItem = tuple[NodeKey, Annotated[int, Field(ge=1, le=27)], Annotated[int, Field(ge=0, le=MOST_ELEMENTS)]]


class _StrictQuery(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, extra="forbid")


class BrowseNode(_StrictQuery):
    do: Literal["browse"] = "browse"
    node: NodeKey


class BrowseMore(_StrictQuery):
    """Go on with a browse that gave this `token`, or `release` what the server keeps for that."""

    do: Literal["more"] = "more"
    token: str = Field(pattern="^([0-9a-f]{2})+$")
    release: bool = False


class ReadNodes(_StrictQuery):
    """The answer may be for the first few only, if the server takes no more at once."""

    do: Literal["read"] = "read"
    items: list[ReadItem] = Field(min_length=1, max_length=MOST_ITEMS)


NodeQuery = BrowseNode | BrowseMore | ReadNodes
NODE_QUERY: TypeAdapter[NodeQuery] = TypeAdapter(Annotated[NodeQuery, Field(discriminator="do")])
