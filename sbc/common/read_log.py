"""A record of how some input was understood, for `sbc info` and for the notes."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class ReadLog:
    facts: dict[str, str] = field(default_factory=dict)
    """What `sbc info` lists: the encoding, the separator and so on."""
    notes: list[str] = field(default_factory=list)
    """One sentence for each thing that was skipped, merged or assumed."""

    value_rules: dict[str, Any] = field(default_factory=dict)
    """The options that turned values into signs, whether from flags, a layout or a dataset."""

    def note(self, topic: str, fact: str, sentence: str) -> None:
        """Record something under a topic, and tell the user."""
        self.facts[topic] = f"{self.facts[topic]}; {fact}" if topic in self.facts else fact
        self.notes.append(sentence)

    def note_skipped(self, what: str) -> None:
        self.note("Skipped", what, f"Skipped {what}.")
