"""The dashboard. Each public module here has `routes(daemon)`; `_shell` has what they share."""
