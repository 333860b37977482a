"""Small tools that know nothing about graphs."""
