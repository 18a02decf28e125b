import lxml.html


def save(client, address, data, **kwargs):
    """Open an admin page and post `data` from it, with the fingerprint of what it showed."""
    page = lxml.html.fromstring(client.get(address).content)
    seen = {field.name: field.value for field in page.xpath("//input[contains(@name, 'visto')]")}
    return client.post(address, data | seen, **kwargs)
