"""Collects what a reader assumed or left out, so that it says each thing once."""

from collections.abc import Mapping

from ...model.wording import in_order, listed

_MOST_NAMES = 6


class Notes:
    def __init__(self) -> None:
        self._subjects: dict[str, list[str]] = {}

    def add(self, text: str, *subjects: str) -> None:
        """`{}` in the text stands for all the subjects that are ever given with it."""
        self._subjects.setdefault(text, []).extend(subjects)

    def sentences(self, names: Mapping[str, str]) -> tuple[str, ...]:
        """Subjects that are tags appear under their names."""
        sentences = []
        for text, subjects in self._subjects.items():
            shown = list(in_order(names.get(subject, subject.partition("\0")[0]) for subject in subjects))
            if len(shown) > _MOST_NAMES + 1:
                shown[_MOST_NAMES:] = [f"{len(shown) - _MOST_NAMES} more"]
            sentences.append(text.replace("{}", listed(shown)))
        return tuple(sentences)
