"""A made-up office's folder, and then its next year's campaign, with a real mouse."""

from own_folder import select, shoot_without_home, show_panel


def asked(window):
    return [each.incoming.path.name for each in window.files.proposals if each.questions]


def run(desktop):
    yield from show_panel(desktop)
    yield from desktop.press(desktop.dock.buttons["folder"])
    yield from desktop.choose_file(desktop.home / "office")
    window = yield from desktop.import_window()
    desktop.record["asked"] = asked(window)
    yield from shoot_without_home(desktop, window, "import", window)
    yield from desktop.answer_with(window, window.answers[0].text())
    desktop.record["still_asked"] = asked(window)
    yield from desktop.press(window.buttons["import"])
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    desktop.record.update(clicks=desktop.clicks, title=desktop.dock.title.text())
    desktop.shoot("office")
    yield from next_year(desktop)


def next_year(desktop):
    yield from desktop.press(desktop.dock.buttons["import_files"])
    window = yield from desktop.dialog()
    yield from desktop.press(window.buttons["folder"])
    yield from desktop.choose_file(desktop.home / "office_next_year")
    yield from desktop.import_window()
    desktop.record["next_year"] = [each.outcome for each in window.files.proposals]
    yield from desktop.press(window.buttons["folder"])
    yield from desktop.choose_file(desktop.home / "office" / "Ratings")
    yield from desktop.import_window()
    yield from select(desktop, window, "sheet MU02")
    view = window.file_view
    desktop.record["shown"] = [view.notes.toPlainText(), view.cells.horizontalHeaderItem(0).text()]
    desktop.shoot("next_year")
    yield from desktop.finish_import(window)
    entry = desktop.plugin.session.listing.layers.network.entry("MU02")
    desktop.record["surveys"] = [survey.date.isoformat() for survey in entry.station.surveys]
