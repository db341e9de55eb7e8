"""Commands that derive the site, the course and the measured tables. See the Makefile."""
