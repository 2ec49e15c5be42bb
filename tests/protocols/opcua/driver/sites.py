"""Nodes at the tower, and maps of them."""

from asyncua import ua


async def make(tower, name, value, kind=None):
    """Replaces any node of that name."""
    await remove(tower, name)
    node = await tower.server.nodes.objects.add_variable(ua.NodeId(name, 2), name, value, kind)
    await node.set_writable()
    return node


async def remove(tower, name):
    await tower.server.delete_nodes([tower.server.get_node(ua.NodeId(name, 2))])


def site(tower, inputs=(), outputs=(), stale_after="2s", keys="security: none"):
    """Each point is a node's name, which may be followed by more keys."""

    def entries(points):
        for point in points:
            name, _, more = point.partition(" ")
            yield f'{name}: {{device: tower, node: "ns=2;s={name.partition("_")[0]}", {more}}}'

    sections = f"inputs: {{{', '.join(entries(inputs))}}}\noutputs: {{{', '.join(entries(outputs))}}}"
    return f"devices: {{tower: {tower.entry(keys, stale_after)}}}\n{sections}"


def watched(tower, earlier):
    subscriptions = tower.server.iserver.subscription_service.subscriptions
    return sum(
        len(it.monitored_item_srv._monitored_items) for n, it in subscriptions.items() if n not in earlier
    )
