#!/usr/bin/env python
from atr.sitio.consola import main

if __name__ == "__main__":
    main()
