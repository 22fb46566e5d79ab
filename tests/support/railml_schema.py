"""Validates railML 3 against the published schema."""

from functools import cache

from lxml import etree

from support import shared

NO_METADATA = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://purl.org/dc/elements/1.1/">
                 <complexType name="elementContainer"/></schema>"""


class _WithoutDublinCore(etree.Resolver):
    """The schema imports Dublin Core from the web, for metadata, which Lockwright does not write."""

    def resolve(self, url, public_id, context):
        return self.resolve_string(NO_METADATA, context) if url.startswith("http") else None


@cache
def schema():
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_WithoutDublinCore())
    return etree.XMLSchema(etree.parse(str(shared("data/railml3/xsd/railml3.xsd")), parser))


def assert_valid(text):
    root = etree.fromstring(text.encode())
    schema().assertValid(root)
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert set(root.xpath("//@ref | //@netElementRef | //@netRelationRef | //@positioningSystemRef")) <= set(ids)
