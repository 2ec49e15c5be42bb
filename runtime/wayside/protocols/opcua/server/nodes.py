"""The address space. A node of the site is made up when it is asked for, and is not kept."""

from __future__ import annotations

from typing import Any

from asyncua import ua
from asyncua.server.address_space import AddressSpace, NodeData

from wayside.lang.ir import Role
from wayside.model.hub import Hub
from wayside.protocols.opcua.server.catalogue import FOLDERS, METHODS, ROOT, label
from wayside.protocols.opcua.server.methods import SIGNATURES
from wayside.protocols.opcua.server.values import LiveValues
from wayside.protocols.opcua.server.variants import data_type

NAMESPACE_URI = "urn:wayside"
NAMESPACE = 2

_A, _V, _IDS, _CLASS = ua.AttributeIds, ua.VariantType, ua.ObjectIds, ua.NodeClass
_READ, _READ_WRITE = 1, 3
_ARGUMENTS = {f"{m}/{side}": (m, side) for m in METHODS for side in ("InputArguments", "OutputArguments")}


def name_of(node: ua.NodeId) -> str | None:
    """The name in one of the site's node ids, whether or not there is such a node."""
    return node.Identifier if node.NamespaceIndex == NAMESPACE and isinstance(node.Identifier, str) else None


def node_id(name: str) -> ua.NodeId:
    return ua.NodeId(_IDS.ObjectsFolder) if name == ROOT else ua.NodeId(name, NAMESPACE)


class SiteSpace(AddressSpace):  # type: ignore[misc]
    """The standard nodes, which asyncua stores, and the site's."""

    def __init__(self, hub: Hub, values: LiveValues) -> None:
        super().__init__()
        self._hub, self.values = hub, values

    def add_folders(self) -> None:
        """Hang the site under Objects, once the standard nodes are loaded."""
        self[node_id(ROOT)].references += [self._reference(folder, folder, True) for folder in FOLDERS]

    def __contains__(self, node: ua.NodeId) -> bool:
        name = name_of(node)
        return node in self._nodes if name is None else self._class(name) is not None

    def __getitem__(self, node: ua.NodeId) -> NodeData:
        if (found := self.get(node)) is None:
            raise KeyError(node)
        return found

    def get(self, node: ua.NodeId) -> NodeData | None:
        if (name := name_of(node)) is None:
            return self._nodes.get(node)
        if self._class(name) is None:
            return None
        data = NodeData(node)
        data.references = self._references(name)
        return data

    def read_attribute_value(self, node: ua.NodeId, attribute: int) -> ua.DataValue:
        if (name := name_of(node)) is None:
            return super().read_attribute_value(node, attribute)
        if attribute == _A.Value and self.values.type_of(name):
            return self.values.read(name)
        if self._class(name) is None:
            return ua.DataValue(StatusCode=ua.StatusCode(ua.StatusCodes.BadNodeIdUnknown))
        if found := self._attributes(name).get(attribute):
            return ua.DataValue(ua.Variant(*found))
        return ua.DataValue(StatusCode=ua.StatusCode(ua.StatusCodes.BadAttributeIdInvalid))

    def new_handle(self) -> int:
        self._datachange_callback_counter += 1
        return int(self._datachange_callback_counter)

    def delete_datachange_callback(self, handle: int) -> None:
        self.values.unwatch(handle)
        super().delete_datachange_callback(handle)

    def _class(self, name: str) -> Any:
        if name in _ARGUMENTS or self.values.type_of(name):
            return _CLASS.Variable
        if name in METHODS:
            return _CLASS.Method
        return _CLASS.Object if name in self.values.catalogue.parents else None

    def _attributes(self, name: str) -> dict[int, tuple[Any, ...]]:
        node_class = self._class(name)
        browse_name = _browse_name(name)
        attributes: dict[int, tuple[Any, ...]] = {
            _A.NodeId: (node_id(name), _V.NodeId),
            _A.NodeClass: (node_class, _V.Int32),
            _A.BrowseName: (browse_name, _V.QualifiedName),
            _A.DisplayName: (ua.LocalizedText(browse_name.Name), _V.LocalizedText),
            _A.Description: (ua.LocalizedText(self._description(name)), _V.LocalizedText),
            _A.WriteMask: (0, _V.UInt32),
            _A.UserWriteMask: (0, _V.UInt32),
        }
        if node_class == _CLASS.Object:
            return attributes | {_A.EventNotifier: (0, _V.Byte)}
        if node_class == _CLASS.Method:
            return attributes | dict.fromkeys((_A.Executable, _A.UserExecutable), (True, _V.Boolean))
        slot = self.values.catalogue.slot(name)
        command = slot is not None and self._hub.image.variables[slot].role is Role.COMMAND
        access = (_READ_WRITE if command else _READ, _V.Byte)
        attributes |= dict.fromkeys((_A.AccessLevel, _A.UserAccessLevel), access)
        attributes[_A.MinimumSamplingInterval] = (0.0, _V.Double)
        attributes[_A.Historizing] = (False, _V.Boolean)
        if type := self.values.type_of(name):
            return attributes | {
                _A.DataType: (data_type(type), _V.NodeId),
                _A.ValueRank: (ua.ValueRank.Scalar, _V.Int32),
                _A.ArrayDimensions: (None, _V.UInt32, None, True),
            }
        method, side = _ARGUMENTS[name]
        arguments = SIGNATURES[method].arguments(inputs=side == "InputArguments")
        return attributes | {
            _A.Value: (arguments, _V.ExtensionObject),
            _A.DataType: (ua.NodeId(_IDS.Argument), _V.NodeId),
            _A.ValueRank: (ua.ValueRank.OneDimension, _V.Int32),
            _A.ArrayDimensions: ([len(arguments)], _V.UInt32),
        }

    def _description(self, name: str) -> str:
        if known := self.values.catalogue.diagnostics.get(name) or SIGNATURES.get(name):
            return known.description
        io_map = self._hub.site.io_map
        point = io_map.inputs.get(name) or io_map.outputs.get(name) or io_map.commands.get(name)
        parts = [point.description, point.unit and f"({point.unit})"] if point else []
        if type := self.values.type_of(name):
            parts.append(", ".join(f"{number} = {member}" for member, number in type.members))
        return " ".join(filter(None, parts))

    def _references(self, name: str) -> list[ua.ReferenceDescription]:
        catalogue = self.values.catalogue
        children = catalogue.children.get(name, [])
        if name in METHODS:
            children = [child for child, (method, _) in _ARGUMENTS.items() if method == name]
        references = [self._reference(child, child, True) for child in children]
        if parent := _ARGUMENTS[name][0] if name in _ARGUMENTS else catalogue.parents.get(name):
            references.append(self._reference(parent, name, False))
        if definition := self._definition(name):
            kind = _CLASS.VariableType if self._class(name) == _CLASS.Variable else _CLASS.ObjectType
            title = ua.QualifiedName(ua.ObjectIdNames[definition], 0)
            references.append(_described(_IDS.HasTypeDefinition, True, ua.NodeId(definition), title, kind, 0))
        return references

    def _reference(self, target: str, child: str, forward: bool) -> ua.ReferenceDescription:
        """The link between `child` and its parent, as seen from the end that is not `target`."""
        if child in _ARGUMENTS:
            link = _IDS.HasProperty
        elif child in FOLDERS or (child not in METHODS and self.values.catalogue.parents[child] in FOLDERS):
            link = _IDS.Organizes
        else:
            link = _IDS.HasComponent
        node_class = self._class(target) or _CLASS.Object
        return _described(
            link, forward, node_id(target), _browse_name(target), node_class, self._definition(target)
        )

    def _definition(self, name: str) -> Any:
        if name in _ARGUMENTS:
            return _IDS.PropertyType
        if name == ROOT or name in FOLDERS:
            return _IDS.FolderType
        if name in METHODS:
            return _IDS.Null
        return _IDS.BaseDataVariableType if self.values.type_of(name) else _IDS.BaseObjectType


def _browse_name(name: str) -> ua.QualifiedName:
    if name == ROOT:
        return ua.QualifiedName("Objects", 0)
    if name in _ARGUMENTS:
        return ua.QualifiedName(_ARGUMENTS[name][1], 0)
    return ua.QualifiedName(label(name), NAMESPACE)


def _described(
    link: int, forward: bool, target: ua.NodeId, name: ua.QualifiedName, node_class: Any, definition: int
) -> ua.ReferenceDescription:
    return ua.ReferenceDescription(
        ua.NodeId(link), forward, target, name, ua.LocalizedText(name.Name), node_class, ua.NodeId(definition)
    )
