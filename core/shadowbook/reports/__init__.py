"""Tables for scripts, and workbooks for people."""
