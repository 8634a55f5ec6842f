"""An example of extending Sudestada: a tide gauge's log, and each day's high water."""
