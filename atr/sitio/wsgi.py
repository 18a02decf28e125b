import gc
import os

from django.core.wsgi import get_wsgi_application

# By default the collector would run dozens of times in one page.
gc.set_threshold(20_000, 10, 10)
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
application = get_wsgi_application()
