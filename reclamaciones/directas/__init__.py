"""Claims that a consumer brings with no retailer in between. `reclamaciones/rd.py` is their process."""
