"""The pages of one request and of one supply point.

They name no process. A process changes its page with a template `APP/CODE.html` that extends
`solicitud/pagina.html`, and adds to an action's form with `APP/CODE_ACTION.html`.
"""
