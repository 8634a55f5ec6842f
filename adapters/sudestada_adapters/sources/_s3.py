"""A prefix in an S3 bucket, at Amazon or elsewhere."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from pydantic import Field, SecretStr, model_validator

from ._remote_folder import RemoteFolder, RemoteFolderSettings, missing_extra


class S3Settings(RemoteFolderSettings):
    scheme = "s3"

    settle_seconds: float = Field(default=0.0, ge=0)
    """An object is listed only once it is whole."""
    endpoint_url: str | None = None
    region: str = "us-east-1"
    access_key: SecretStr | None = None
    """Without keys the bucket is read anonymously; the machine's own credentials are never looked for."""
    secret_key: SecretStr | None = None

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if bool(self.access_key) != bool(self.secret_key):
            raise ValueError("`access_key` and `secret_key` go together")
        return self


class S3(RemoteFolder[S3Settings]):
    name = "s3"
    settings_type = S3Settings

    def _folder(self, cycle: datetime) -> str:
        return f"{self._address.netloc}{super()._folder(cycle)}".rstrip("/")

    def _key(self, path: str) -> str:
        return super()._key(path.partition("/")[2])

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        yield self._system

    @cached_property
    def _system(self) -> Any:
        try:
            from s3fs import S3FileSystem  # type: ignore[import-untyped]
        except ImportError as error:
            raise missing_extra("s3", "s3fs") from error
        settings, seconds = self.settings, self.settings.timeout_seconds
        return S3FileSystem(
            anon=not settings.access_key,
            key=settings.access_key.get_secret_value() if settings.access_key else None,
            secret=settings.secret_key.get_secret_value() if settings.secret_key else None,
            endpoint_url=settings.endpoint_url,
            client_kwargs={"region_name": settings.region},
            config_kwargs={"connect_timeout": seconds, "read_timeout": seconds, "retries": {"max_attempts": 1}},
            use_listings_cache=False,
            skip_instance_cache=True,
        )


SOURCE = S3
