"""Extension modules, built from ext/. They trust their arguments."""
