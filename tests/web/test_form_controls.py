"""The controls that Relevo writes itself are, to the letter, those of Django's templates."""

from datetime import UTC, date, datetime

import pytest
from django import forms
from django.forms.renderers import DjangoTemplates, get_default_renderer
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy

from atr.sitio.controles import ControlesRapidos

HOSTILE = """<b>"Pé'rez" & {{ hijos }}</b>"""
ATTRIBUTES = {"title": HOSTILE, "autofocus": True, "readonly": False, "data-nada": None, "size": 12000}
CHOICES = [("", "—"), (HOSTILE, HOSTILE), (12000, 12000), ("d", date(2026, 12, 3)), ("s", gettext_lazy("Yes"))]
CHOICES += [("t", datetime(2026, 6, 1, 23, tzinfo=UTC))]


class OwnOptions(forms.Select):
    option_template_name = "django/forms/widgets/radio_option.html"


class Everything(forms.Form):
    text = forms.CharField(label=HOSTILE, widget=forms.TextInput(ATTRIBUTES))
    marked = forms.CharField(label=mark_safe("<i>m³</i>"), required=False, initial=0)
    day = forms.DateField(initial=date(2026, 12, 3))
    one = forms.ChoiceField(choices=CHOICES, widget=forms.Select(ATTRIBUTES))
    grouped = forms.ChoiceField(choices=[("a", "A"), (HOSTILE, CHOICES[1:]), ("Vacío", []), ("z", "Z")])
    several = forms.MultipleChoiceField(choices=CHOICES)
    none = forms.ChoiceField(required=False)
    own = forms.ChoiceField(choices=CHOICES, widget=OwnOptions)
    radio = forms.ChoiceField(choices=CHOICES, widget=forms.RadioSelect)


def pieces(form):
    return [
        (str(field), str(field.errors), field.label_tag(attrs=dict(ATTRIBUTES)), field.legend_tag()) for field in form
    ]


@pytest.mark.parametrize("auto_id", ["id_%s", False])
@pytest.mark.parametrize(
    "data", [None, {}, {"text": HOSTILE, "day": HOSTILE, "one": HOSTILE, "grouped": "d", "several": ["d", "12000"]}]
)
def test_a_form_comes_out_as_django_would_write_it(data, auto_id):
    ours, theirs = (Everything(data, auto_id=auto_id, renderer=kind()) for kind in (ControlesRapidos, DjangoTemplates))
    assert pieces(ours) == pieces(theirs)
    assert str(ours) == str(theirs) and "<b>" not in str(ours)


def test_the_commonest_controls_need_no_template(monkeypatch):
    monkeypatch.setattr(type(get_default_renderer()), "get_template", None)
    form = Everything()
    for field, tag in ((form["text"], "<input"), (form["grouped"], "<select")):
        assert str(field).startswith(tag) and field.label_tag().startswith("<label")
        assert str(field.errors) == field.errors.as_ul() == ""
