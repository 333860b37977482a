"""What a fetch or a read tells its caller while it works."""


class Listener:
    """Hears nothing. The command line has one that prints."""

    def say(self, message: str) -> None:
        pass

    def reading(self, done: float) -> None:
        pass

    def transferred(self, name: str, done: int, total: int | None) -> None:
        pass
