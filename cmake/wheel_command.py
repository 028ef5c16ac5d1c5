#!python
"""The `fissura` command of the wheel that cmake/make-wheel makes.

The program has to lie beside the bundled libraries, so this stands in for it among the scripts.
auditwheel's own stand-in misses a program installed with --user or --target, and leaves SIGPIPE
ignored.
"""

import os
import signal
import sys

# Python ignores this, and the program would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)

for folder in sys.path:
    program = os.path.join(folder, "fissura.scripts", "fissura")
    if os.path.isfile(program):
        os.execv(program, sys.argv)

print(
    f"fissura: {sys.executable} does not find the package; add its folder to PYTHONPATH",
    file=sys.stderr,
)
sys.exit(3)
