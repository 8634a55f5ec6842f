"""What pages load of a result: its plots, its files, and its tables as CSV."""

import io
from pathlib import PurePosixPath

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from sudestada_adapters.writers import write_csv

from ..._daemon import Daemon
from ..._store.files import safe_name
from ...products import Plot
from ._shell import Page, PageError, PageRouter, Shown, find_result, plot_response
from ._shell.results import PICTURE_TYPES


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon)
    for part, view in (("plot", _plot), ("file", _file), ("table", _table)):
        router.page(f"/products/{{product}}/{part}", view)
    return router


def _asked(page: Page) -> Shown:
    shown = find_result(page, page.request.path_params["product"], page.time(), page.query("subject"))
    if shown is None:
        raise _absent(page)
    return shown


def _absent(page: Page) -> PageError:
    return PageError(page.t("This is not in the store, or no longer.", "Esto no está en el almacén, o ya no."))


def _plot(page: Page) -> Response:
    shown, name = _asked(page), page.query("name") or ""

    def find() -> Plot:
        if name not in shown.declared_plots:
            raise _absent(page)
        return shown.declared_plots[name]

    return plot_response(page, (shown.row.job_id, shown.version, name), find)


def _file(page: Page) -> Response:
    """The name is only looked up among the result's own."""
    shown, name, files = _asked(page), page.query("name") or "", page.centre.store.files
    if not shown.result.has_file(name):
        raise _absent(page)
    picture = PICTURE_TYPES.get(PurePosixPath(name).suffix.lower())
    headers = {"Cache-Control": "private, max-age=86400"} if picture else _saved_as(page, shown, name)
    kind = picture or "application/octet-stream"
    if files.folder:
        return FileResponse(files.folder / shown.files[name], headers=headers, media_type=kind)
    return Response(files.read(shown.files[name]), headers=headers, media_type=kind)


def _table(page: Page) -> Response:
    shown, text = _asked(page), io.StringIO()
    name = page.choice("name", shown.result.table_names)
    if name is None:
        raise _absent(page)
    table = shown.result.table(name)
    write_csv(table.assign(synthetic=True) if page.centre.store.synthetic else table, text)
    return Response(text.getvalue(), headers=_saved_as(page, shown, f"{name}.csv"), media_type="text/csv")


def _saved_as(page: Page, shown: Shown, name: str) -> dict[str, str]:
    mark, path = "SYNTHETIC" if page.centre.store.synthetic else "", PurePosixPath(name)
    parts = (mark, shown.product, f"{shown.row.time:%Y%m%dT%H%M}", shown.row.subject, path.stem)
    whole = "-".join(map(safe_name, filter(None, parts))) + (f".{safe_name(path.suffix[1:])}" if path.suffix else "")
    return {"Content-Disposition": f'attachment; filename="{whole}"'}
