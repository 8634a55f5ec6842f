"""The API. The server puts each module's `routes(daemon)` under `PREFIX`."""

PREFIX = "/api/v1"
