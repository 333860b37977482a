"""Prints the packages of one of the installed project's extras, one to a line.

With --oldest it adds the project's own dependencies, and pins each package to its lower bound.
"""

import re
import sys
from importlib.metadata import requires

is_oldest, extra = "--oldest" in sys.argv, sys.argv[-1]
for requirement in requires("signed-bicliques") or []:
    package, _, condition = requirement.partition(";")
    if re.search(rf"extra == .{extra}.", condition) or (is_oldest and not condition):
        print(package.replace(">=", "==") if is_oldest else package)
