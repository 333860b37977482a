"""The questions behind the count, built on the engine: chance, who, which, changes, estimates."""
