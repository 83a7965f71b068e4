"""`python -m symlink` runs the command line."""

from symlink.cli.main import main

if __name__ == "__main__":
    main()
