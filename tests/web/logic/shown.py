"""What the Logic view is sent for a file, with no server."""

from tests.support import write_files
from wayside.engine.build import compile_site
from wayside.site import load_site
from wayside.web.listing import source_files
from wayside.web.logic.project import project_json


def shown(folder, files, file=0, chosen=(), fault=None):
    """`files` is the text of a plc.xml, or the texts of several files by their names."""
    files = files if isinstance(files, dict) else {"plc.xml": files}
    listed = f"format: 1\nname: Shown\nengine: python\nlogic: [{', '.join(files)}]\n"
    site = load_site(write_files(folder, {"site.yaml": listed, **files}))
    image = compile_site(site).image
    return project_json(source_files(site.logic, image.instances), file, image, chosen, fault)


def meanings(chapter):
    """The variables that each line of a chapter's code shows."""
    return {
        "".join(piece["text"] for piece in line).strip(): [
            piece["variable"] for piece in line if piece.get("kind") == "name"
        ]
        for part in chapter["parts"]
        for line in part.get("lines", ())
    }
