"""What becomes of each field of the gas messages that come in: see `atr.nucleo.inventario`."""

from atr.nucleo.inventario import inventariar

inventariar("A2604 A2605 A2638 A2641 A2642 A2644", "reqcode cups comreferencenum stateincidence extrainfo contact")
