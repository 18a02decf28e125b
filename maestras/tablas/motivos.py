"""Which rejection codes fit which step. The CNMC lists them only by process, so this is ours, by their labels."""

from collections.abc import Sequence

Opciones = Sequence[tuple[str, str]]

# They answer an annulment, which is never rejected by choosing a code.
DE_UNA_ANULACION = {"R41", "R42", "42", "43", "D2"}
# What is wrong with the message, or was there before it: the checks find these on reception.
_AL_RECIBIRLA = """
    R03 R07 R08 R11 R14 R19 R24 R26 R29 R35 R38 R39 R44 R47 R48 R61 R62 R64 R78 R79 R94 R96
    S09 S12 S17 S19 S20 S21 S22 S24 S27
    01 07 15 17 23 36 37 38 39 40 46 47 48 52 55 56 58 65 68 85 A5 B4 B5 B6 B7 B8 B9 C5 D3 D4 D7 E6
    G1 G5 G6 G8 G9 H1 H2 H3 H5 H6 H9 I8 J4
"""
_EN_LA_VISITA = """
    R04 R75 R84 R85 R86 R87 R89 R90 R91
    18 20 26 27 28 29 31 32 34 35 49 50 53 59 60 61 62 64 83 A3 B2 B3 C2 C4 C6 C7 G2
"""


def en_campo(opciones: Opciones) -> list[tuple[str, Opciones]]:
    """Those that can end an accepted request, in groups, with what a crew finds first."""
    al_recibirla, en_la_visita = {*_AL_RECIBIRLA.split(), *DE_UNA_ANULACION}, _EN_LA_VISITA.split()
    posibles = [(codigo, rotulo) for codigo, rotulo in opciones if codigo and codigo not in al_recibirla]
    return [
        ("Lo que se encuentra en la visita", [una for una in posibles if una[0] in en_la_visita]),
        ("Otras causas", [una for una in posibles if una[0] not in en_la_visita]),
    ]
