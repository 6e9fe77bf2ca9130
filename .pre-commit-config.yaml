# The checks of .ci/run without its tests. The tools are those of the active environment:
# pip install --editable ".[lint]" pre-commit && pre-commit install
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy --package mkcs_exact --package scripts
        language: system
        types: [python]
        pass_filenames: false
      - id: import-linter
        name: import layers
        entry: lint-imports
        language: system
        files: ^(mkcs_exact/.*\.py|pyproject\.toml)$
        pass_filenames: false
