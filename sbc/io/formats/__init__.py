"""File formats that announce themselves."""
