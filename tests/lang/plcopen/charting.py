"""Writes the XML of a chart, as `drawing.py` does for ladder. A method takes the element above it."""

from xml.sax.saxutils import escape

from tests.lang.plcopen.drawing import Page, attributes, st, wires

PROPERTIES = {"entry": "a6b08bd8", "active": "700a583f", "exit": "a2621e18"}
PROPERTIES |= {"least": "cacf1a68", "excluded": "01580b27"}


class ChartPage(Page):
    def __init__(self):
        super().__init__("SFC")

    def step(self, name, above=None, *actions, initial=False, **properties):
        """An action is a qualifier, perhaps with a duration, and then a name or statements."""
        listed = "".join(
            f'<attribute guid="{PROPERTIES[key]}-0000">{escape(text)}</attribute>'
            for key, text in properties.items()
        )
        inside = f'<addData><data name="element"><attributes>{listed}</attributes></data></addData>' * bool(
            listed
        )
        step = self.add("step", (wires(above) if above else "") + inside, name=name, initialStep=initial)
        if actions:
            self.add("actionBlock", wires(step) + "".join(action(*it) for it in actions))
        return step

    def transition(self, above, condition, negated=False, **given):
        """The condition is ST, an element to wire from, or XML."""
        if not isinstance(condition, str):
            condition = wires(condition)
        elif not condition.startswith("<"):
            condition = f'<inline name="">{st(condition)}</inline>'
        inside = f"{wires(above)}<condition{attributes(negated=negated)}>{condition}</condition>"
        return self.add("transition", inside, **given)

    def branch(self, tag, *above):
        return self.add(tag, "".join(map(wires, above)))

    def jump(self, above, target):
        return self.add("jumpStep", wires(above), targetName=target)


def action(qualifier, what):
    qualifier, _, duration = qualifier.partition(" ")
    inside = what if what.startswith("<") else f"<inline>{st(what)}</inline>" if ";" in what else named(what)
    head = attributes(localId=0, qualifier=qualifier, duration=duration)
    return f'<action{head}><relPosition x="0" y="0"/>{inside}</action>'


def named(name):
    return f'<reference name="{name}"/>'


def parts(tag, **bodies):
    """A POU's named actions or transitions."""
    listed = "".join(f'<{tag} name="{name}"><body>{body}</body></{tag}>' for name, body in bodies.items())
    return f"<{tag}s>{listed}</{tag}s>"
