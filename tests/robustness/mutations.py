"""Ways to spoil a file. Most keep it nearly valid, so that they reach what lies behind the parser."""

import copy
import io
import json
import re
import zipfile

from lxml import etree

NUMBERS = ["0", "-1", "1", "0.001", "0.0004", "45", "50", "300", "999", "1000", "99999", "1000000", "2147483648"]
NUMBERS += ["1e308", "1e-320", "NaN", "inf", "-0", "1,5", "9" * 400, "²", "٣"]
WORDS = ["", " ", '""', '"a b"', "at", "end", "none", "*", "(", ")", "[", "-", ".", "1.", ".tip", "\\", "=1+1", "<b>"]
WORDS += ["ő", "İ", "ſ", "😀", "\t", "\x1b", "\u2028", "\uffff", "%s{0}", "x" * 300, "A-V1", "1a", "1T", "a~1"]
JSON_VALUES = [None, True, 0, -1, 0.5, 1e308, float("nan"), 10**30, "", "x", "\ud800", "\0"]
JSON_VALUES += [[], [[]], [None], {}, {"": {}}]
EXTREMES = {
    "length": [3000, 40000, 1000000],
    "at": [0, 0.001, 45],
    "speed": [1, 1000],
    "diverging": [1, 1000],
    "clearance": [0.001, 1000],
    "gradient": [-1000, 1000],
}

_TOKEN = re.compile(r'"[^"\n]*"|[\w.]+(?:-\w+)*|\S')
_NUMBER = re.compile(r"-?[\d.]+")


def _other(value, values, random):
    """Something to put in a value's place: another of its sort from the same file, or a nasty one."""
    numeric = bool(_NUMBER.fullmatch(value))
    if random.random() < 0.4:
        return random.choice(NUMBERS if numeric else WORDS)
    return random.choice([each for each in values if bool(_NUMBER.fullmatch(each)) == numeric] or WORDS)


def of_bytes(data, random):
    at = random.randrange(len(data) + 1)
    ends = [b"", random.randbytes(1) + data[at + 1 :], data[at + random.randrange(40) :], b"\0" + data[at:]]
    return data[:at] + random.choice([*ends, data[random.randrange(at + 1) :]])


def of_text(data, random):
    text = data.decode()
    if random.random() < 0.3:
        lines = text.split("\n")
        line = lines.pop(random.randrange(len(lines)))
        for _ in range(random.randrange(3)):
            lines.insert(random.randrange(len(lines) + 1), line)
        return "\n".join(lines).encode()
    tokens = list(_TOKEN.finditer(text))
    token = random.choice(tokens)

    def before(each):
        return text[max(0, each.start() - 3) : each.start()]

    peers = [each for each in tokens if before(each) == before(token)] if random.random() < 0.7 else tokens
    if (action := random.random()) < 0.25:
        return _swapped(text, token, random.choice(peers)).encode()
    new = _other(token[0], [each[0] for each in peers], random)
    if action < 0.35:
        return re.sub(rf"(?<!\w){re.escape(token[0])}(?!\w)", lambda _: new, text).encode()
    return (text[: token.start()] + new + text[token.end() :]).encode()


def of_geometry(data, random):
    """A `.station` that stays valid but grows odd: tracks are joined anew, and measures go to their extremes."""
    text = data.decode()
    if random.random() < 0.6:
        ends = list(re.finditer(r"(?<= to )[\w.]+(?= length)|(?<=from )[\w.]+(?= to \S+ length)", text))
        return _swapped(text, *random.sample(ends, 2)).encode()
    keyword, values = random.choice(list(EXTREMES.items()))
    share = random.choice([0.1, 0.3, 1])

    def changed(found):
        return f" {keyword} {random.choice(values)}" if random.random() < share else found[0]

    without_labels = re.sub(r"\n +section .*", "", text)
    return re.sub(rf" {keyword} -?[\d.]+", changed, without_labels).encode()


def _swapped(text, *tokens):
    first, second = sorted(tokens, key=re.Match.start)
    return text[: first.start()] + second[0] + text[first.end() : second.start()] + first[0] + text[second.end() :]


def of_xml(data, random):
    root = etree.fromstring(data)
    elements = list(root.iter("{*}*"))
    element, action = random.choice(elements[1:] or elements), random.random()
    slots = [(each, key) for each in elements for key in each.attrib]
    slots += [(each, None) for each in elements if (each.text or "").strip()]
    if action < 0.15 and element is not root:
        element.getparent().remove(element)
    elif action < 0.3 and element is not root:
        random.choice([element, random.choice(elements[1:])]).addnext(copy.deepcopy(element))
    elif slots:
        element, key = random.choice(slots)

        def field(each, name):
            return name or each.getparent().tag

        peers = [
            each.get(name) if name else each.text for each, name in slots if field(each, name) == field(element, key)
        ]
        new = re.sub("[\x1b\uffff]", "", _other(element.get(key) if key else element.text, peers, random))
        if key is None:
            element.text = new
        elif new:
            element.set(key, new)
        else:
            del element.attrib[key]
    return etree.tostring(root, encoding="utf-8")


def of_json(data, random):
    def places(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from places(value[key])

    root = json.loads(data)
    slots = list(places(root))
    sort = random.choice(list(dict.fromkeys(key for _, key in slots)))  # so that long lists do not get all the turns
    peers = [slot for slot in slots if slot[1] == sort]
    (holder, key), (other, _) = random.choice(peers), random.choice(peers)
    if (action := random.random()) < 0.2:
        del holder[key]
    elif action < 0.3 and isinstance(holder, list):
        holder.append(holder[key])
    else:
        holder[key] = copy.deepcopy(other[key] if action < 0.65 else random.choice(JSON_VALUES))
    return json.dumps(root).encode()


def of_zip(data, random):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with_cells = [name for name in members if re.search("sheet[1-6]|Strings|content", name)]
    name = random.choice(with_cells * 3 + list(members))
    members[name] = of_xml(members[name], random)
    return zipped(members)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method, 1)
    return buffer.getvalue()
