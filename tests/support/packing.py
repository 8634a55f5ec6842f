"""Made-up content in the containers that feeds use."""

import io
import zipfile


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def bulletin(heading, body):
    return b"\x01\r\r\n001\r\r\n" + heading.encode() + b"\r\r\n" + body + b"\r\r\n\x03"
