"""python -m wake_uq"""

from wake_uq.cli.main import main

if __name__ == "__main__":
    main()
