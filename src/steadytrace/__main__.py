import sys

from steadytrace.cli import main

sys.exit(main())
