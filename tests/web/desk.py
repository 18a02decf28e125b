"""A clerk at the work pages, and a small day's work for them to show."""

import re
from html import unescape
from io import BytesIO

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.installation import NEW


def visit(client, route, *args, **query):
    response = client.get(reverse(route, args=args), query)
    assert response.status_code == 200
    return response


def words(response):
    """What the page says, without its markup."""
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def records(response):
    """Those of the page's list."""
    return [row.record for row in response.context["tabla"].page]


def listed(client, **query):
    return list(map(str, records(visit(client, "solicitudes", **query))))


def mark(relevo, request_id):
    """The value of the request's tick box, as a list shows it now."""
    request = relevo.request(request_id)
    return f"{request.pk}:{request.version}"


def switches(relevo, *numbers, sender=NEW):
    """Each with its number as reference and point."""
    relevo.gas_points(*numbers)
    relevo.receive(*(sender.cambio(number, number) for number in numbers))
    return [sender.id("A1_42", number) for number in numbers]


def attach(name, content):
    return SimpleUploadedFile(name, content)


def body(response):
    assert response["Content-Disposition"].startswith("attachment")
    return b"".join(response.streaming_content)


def workbook(response):
    return openpyxl.load_workbook(BytesIO(body(response)))
