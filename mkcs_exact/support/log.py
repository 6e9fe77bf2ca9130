"""The solver's log. It lies below the logger `mkcs_exact`, and is silent unless that one is set to INFO."""

import logging

log = logging.getLogger("mkcs_exact.log")
