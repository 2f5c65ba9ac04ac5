import pytest
from PySide6.QtCore import Qt

import engine
import syphgui
from tests.syphgui.features.control.test_page import go_to

ASKED = ["--prevalence", "2%", "--measure", "transmission=0.5", "--measure", "early_treatment=2"]


def test_the_command_keeps_the_order_given_and_agrees_with_python(command):
    found = command("compare", "saadroy2016", "donkor2024", *ASKED, "--json").json
    assert [model["id"] for model in found["models"]] == ["saadroy2016", "donkor2024"]
    assert [m["infections"] is None for m in found["models"][1]["measures"]] == [False, True]
    measures = {"transmission": 0.5, "early_treatment": 2}
    assert syphgui.compare("saadroy2016", "donkor2024", measures=measures).to_dict() == found


@pytest.mark.parametrize(
    "words", [["--measure", "condoms=2"], ["--prevalence", "2"], ["--prevalence", "estimate"]]
)
def test_bad_options_are_refused(command, words):
    assert command("compare", "jing2021", *words).code == 2


def test_the_page_follows_its_slider_takes_a_file_and_is_saved(user, command, tmp_path):
    mine = tmp_path / "mine.toml"
    text = engine.load_model("jing2021").text.replace('id = "jing2021"', 'id = "mine"')
    mine.write_text("\n".join(x for x in text.split("\n") if not x.startswith("measure")), "utf-8")
    user.open("jing2021")
    go_to(user, "Compare")
    assert "agree on direction, but not on size" in user.page.view.reading.text()
    assert "almost any measure ends the epidemic" in user.page.view.warnings.text
    assert user.needs_no_scrolling()
    user.qtbot.keyClick(user.page.sliders["transmission"], Qt.Key.Key_PageUp)
    user.wait()
    assert "Transmission −30%" in user.headlines()
    user.files.append(mine)
    user.page.models_menu.aboutToShow.emit()
    next(a for a in user.page.models_menu.actions() if "Add" in a.text()).trigger()
    user.wait()
    user.wait()
    user.save(tmp_path / "all.syphgui")
    found = {
        m["id"]: m["measures"]
        for m in command("compare", tmp_path / "all.syphgui", "--json").json["models"]
    }
    assert len(found) == 7 and found["mine"][0]["factor"] == 0.7
    assert found["mine"][0] == found["jing2021"][0] and found["mine"][1]["infections"] is None
