"""A record of how some input was understood, and of what it leaves open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from sbc.common.receipt import Receipt
from sbc.errors import Evidence, InputError, Question, Unanswered


@dataclass
class ReadLog:
    facts: dict[str, str] = field(default_factory=dict)
    """What `sbc info` lists: the encoding, the separator and so on."""
    notes: list[str] = field(default_factory=list)
    """One sentence for each thing that was skipped, merged or assumed."""
    receipt: Receipt = field(default_factory=Receipt)
    questions: list[Question] = field(default_factory=list)
    value_rules: dict[str, Any] = field(default_factory=dict)
    """The options that turned values into signs, whether from flags, a layout or a dataset."""

    def note(self, topic: str, fact: str, sentence: str) -> None:
        """Record something under a topic, and tell the user."""
        self.facts[topic] = f"{self.facts[topic]}; {fact}" if topic in self.facts else fact
        self.notes.append(sentence)

    def note_skipped(self, what: str) -> None:
        self.note("Skipped", what, f"Skipped {what}.")

    def ask(self, text: str, evidence: Evidence = (), **flags: str) -> None:
        """The same evidence is shown only once."""
        is_shown = any(question.evidence == evidence for question in self.questions)
        self.questions.append(Question(text, () if is_shown else evidence, flags))

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Raises all questions at the end. An error after a question may only follow from it."""
        try:
            yield
        except InputError as error:
            if not self.questions:
                raise
            self.ask(str(error))
        if self.questions:
            raise Unanswered(self.questions) from None
