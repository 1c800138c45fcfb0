"""`python -m spinward`, for where the `spinward` command is not on the path."""

from spinward.cli import main

if __name__ == "__main__":
    main()
