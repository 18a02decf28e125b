def test_no_column_of_the_urgent_work_is_cut_off(page, log_in):
    log_in("Supervisión")
    for width in (1280, 1150, 390):
        page.set_viewport_size({"width": width, "height": 800})
        table, panel = (page.locator(part).first.bounding_box() for part in (".lista", ".panel:has(.lista)"))
        assert table["x"] + table["width"] <= panel["x"] + panel["width"] <= width
