"""`python -m mkcs_exact` is the `mkcs` command."""

from mkcs_exact.cli.main import main

if __name__ == "__main__":
    main()
