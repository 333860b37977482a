"""Prints the packages of one of the installed project's extras, one to a line."""

import re
import sys
from importlib.metadata import requires

for requirement in requires("signed-bicliques") or []:
    if re.search(rf"extra == .{sys.argv[1]}.", requirement):
        print(requirement.partition(";")[0])
