"""The properties dialogs, the traffic matrix and the route editor."""

import re
import subprocess

import x11
from harness import WindowTest
from projects import QUICK_RING, export, wait_status

CAMPUS = """<lanwright version="1">
  <network id="campus">
    <segment id="lab" label="R&amp;D &lt;b&gt;" mac="token-ring" stations="4" service="gated" x="100" y="100">
      <traffic load="0.2" size="500 B"/>
    </segment>
    <segment id="hub" mac="csma-cd" x="400" y="100"><traffic load="0.1"/></segment>
    <segment id="shop" mac="token-ring" x="700" y="100"><traffic load="0.1"/></segment>
    <bridge id="b1" a="lab" b="hub"/><bridge id="b2" a="hub" b="shop"/><bridge id="b3" a="lab" b="shop"/>
  </network>
  <sweep id="delay" network="campus" vary="load" from="0.1" to="0.5"/>
</lanwright>
"""

MACHINE = """<lanwright version="1">
  <state-model id="machine" initial="up">
    <clock id="wear" distribution="10"/><clock id="repair" distribution="2"/>
    <state id="up" reward="1 + fails" x="100" y="100"/><state id="down" x="300" y="100"/>
    <transition from="up" to="down" clock="missing"/>
    <transition from="down" to="up" clock="repair"/>
  </state-model>
</lanwright>
"""


def steady(dialog, name, role):
    """Finds a widget and waits until it lies still: rows move for a frame or two after a change."""
    widget = dialog.find(name, role)

    def is_still():
        before = widget.extents()
        for _ in range(2):
            dialog.app.settle()
        return widget.extents() == before

    dialog.app.wait(is_still, f"{name!r} to lie still")
    return widget


def press(dialog, name):
    steady(dialog, name, "push button").click()


def leave_list(dialog):
    """GTK 4.8 on X11 drops the next click if the pointer jumps straight to where a closed list was."""
    for x in (20, 24, 28):
        dialog.hover(x, 20)


def pick(dialog, row, item):
    def in_list():
        return [label for label in dialog.find_all(item, "label") if label.surface().parent]

    steady(dialog, row, "combo box").click()
    dialog.app.wait(in_list, item)[0].click()
    leave_list(dialog)


def take(dialog, item):
    dialog.find(item, "list item").click()
    leave_list(dialog)


def read(node, *names):
    return [node.get(name) for name in names]


def offer(dialog, button, words):
    """Takes the first choice that a search finds."""
    press(dialog, button)
    dialog.find("Search")
    dialog.app.type(words)
    dialog.app.key("Return")
    dialog.wait_gone("Search")


def fill(dialog, row, text, confirm="Return"):
    steady(dialog, row, "text").enter(text, confirm)


def turn(dialog, page):
    dialog.find(page, "page tab").click()


class DialogTest(WindowTest):
    def start(self, text, **options):
        self.path = self.write("project.lanw", text)
        self.app = self.launch(self.path, **options)
        self.window = self.app.window()

    def open_from_canvas(self, title, *keys):
        self.window.find("Canvas").click(24, 24)
        self.app.key(*keys, "Return")
        return self.app.window(title)

    def open_from_sidebar(self, name):
        self.window.find(name, "list item").double_click()
        return self.app.window(name)

    def close(self, dialog):
        dialog.key("Escape")
        self.app.wait(lambda: not self.app.docked(), "the dock to close")

    def wait_text(self, dialog, row, text):
        self.app.wait(lambda: dialog.find(row, "text").text == text, f"{text!r} in {row!r}")

    def assert_steps(self, window, count):
        """That many undos, and no fewer, lead back to the saved project."""
        for _ in range(count):
            self.assertTrue(self.window.name.startswith("•"))
            window.key("ctrl+z")
        self.app.wait(lambda: not self.window.name.startswith("•"), "the saved state")
        window.key(*["ctrl+shift+z"] * count)


class Dialogs(DialogTest):
    def test_payload_replaces_size(self):
        self.start(CAMPUS)
        dialog = self.open_from_canvas("R&D <b>", "Tab")
        turn(dialog, "Traffic")
        dialog.find("Includes the MAC header and check sum", "label")
        fill(dialog, "Payload", "460 B")
        dialog.wait_gone("Frame size", "text")
        self.close(dialog)
        traffic = self.app.save(self.path).find(".//traffic")
        self.assertEqual(read(traffic, "size", "payload"), [None, "460 B"])

    def test_advanced_rows_follow_the_protocol(self):
        self.start(CAMPUS)
        dialog = self.open_from_canvas("R&D <b>", "Tab")
        pick(dialog, "Protocol", "TDMA")
        fill(dialog, "Slot time", "2 ms")
        pick(dialog, "Protocol", "CSMA/CD")
        dialog.wait_gone("Slot time", "text")

    def test_segment(self):
        self.start(CAMPUS)
        dialog = self.open_from_canvas("R&D <b>", "Tab")
        fill(dialog, "Name", "hub")
        dialog.find(re.compile("“hub” is taken"), "label")
        fill(dialog, "Name", "office")
        fill(dialog, "Bit rate", "4 kg")
        dialog.find(re.compile("“kg” is unknown"), "label")
        fill(dialog, "Bit rate", "16Mbps", confirm="Tab")
        dialog.wait_gone(re.compile("“kg”"))
        fill(dialog, "Length", "9 km", confirm="Escape")
        self.wait_text(dialog, "Length", "")

        pick(dialog, "Protocol", "CSMA/CD")
        dialog.find("Persistence", "text")
        self.assertIsNone(dialog.peek("Service"))
        turn(dialog, "Traffic")
        pick(dialog, "Given as", "A Poisson arrival rate")
        self.wait_text(dialog, "Arrival rate", "200 /s")
        press(dialog, "More for “Frame size”")
        take(dialog, "Exponential: mean")
        self.wait_text(dialog, "Frame size", "exponential(4000 bit)")
        turn(dialog, "Faults")
        press(dialog, "Add Fault")
        fill(dialog, "Probability", "0,001")
        self.assert_steps(dialog, 8)

        project = self.app.save(self.path)
        segment = project.find("network/segment")
        self.assertEqual(read(segment, "id", "mac", "rate", "length", "service"),
                         ["office", "csma-cd", "16Mbps", None, None])
        self.assertEqual(segment.find("traffic").attrib,
                         {"arrivals": "200 /s", "size": "exponential(4000 bit)"})
        self.assertEqual(read(segment.find("fault"), "kind", "probability"), ["breakdown", "0,001"])
        self.assertEqual(project.find("network/bridge").get("a"), "office")

        # The dialog goes with its segment, and shows the network in its place.
        self.window.find("Canvas").click(24, 24)
        self.app.key("Tab", "Delete")
        self.app.window("campus")

    def test_thresholds_of_fddi(self):
        self.start(QUICK_RING.replace("token-ring", "fddi"))
        dialog = self.open_from_canvas("ring", "Tab")
        fill(dialog, "Priority thresholds", "2 ms; 4 km")
        dialog.find(re.compile("“km” does not fit"), "label")
        fill(dialog, "Priority thresholds", "2 ms; 4 ms", confirm="Up")
        self.wait_text(dialog, "Priority thresholds", "2 ms; 4.2 ms")

    def test_several_stations(self):
        self.start(CAMPUS)
        segment = self.open_from_canvas("R&D <b>", "Tab")
        turn(segment, "Stations")
        fill(segment, "Stations to edit", "2-9")
        segment.find(re.compile("from 1 to 4"), "label")
        fill(segment, "Stations to edit", "2-3")
        dialog = self.app.window("2 Stations")
        fill(dialog, "Buffer", "7")
        press(dialog, "Add Traffic")
        # It is still being typed when the project is saved.
        fill(dialog, "Load", "0.07", confirm="ctrl+s")
        self.app.wait(lambda: "0.07" in self.path.read_text(), "the project to be saved")
        stations = self.app.save(self.path).findall("network/segment/station")
        self.assertEqual([read(one, "index", "buffer") + read(one[0], "load") for one in stations],
                         [["2", "7", "0.07"], ["3", "7", "0.07"]])

        press(dialog, "Delete Traffic")
        fill(dialog, "Buffer", "")
        press(dialog, "Back")
        self.app.window("R&D <b>").find("All stations are alike")
        self.assertIsNone(self.app.save(self.path).find("network/segment/station"))

    def test_matrix_and_routes(self):
        self.start(CAMPUS)
        dialog = self.open_from_sidebar("campus")
        turn(dialog, "Traffic Matrix")
        fill(dialog, "From hub to shop", "lots")
        dialog.find(re.compile("“lots”"), "label")
        fill(dialog, "From R&D <b> to hub", "5%", confirm="Tab")
        self.app.type("0.15")
        self.app.key("Return")
        dialog.find("0.4", "label")

        turn(dialog, "Routes")
        dialog.find("R&D <b> → shop", "label")
        press(dialog, "Change Route")
        press(dialog, "More for “Via”")
        take(dialog, "hub")
        dialog.find("R&D <b> → hub → shop", "label")
        self.assert_steps(dialog, 4)

        network = self.app.save(self.path).find("network")
        self.assertEqual([read(one, "to", "load", "size") for one in network.find("segment")],
                         [[None, "0.2", "500 B"], ["hub", "5%", "500 B"], ["shop", "0.15", "500 B"]])
        self.assertEqual(network.find("route").attrib, {"from": "lab", "to": "shop", "via": "hub"})

    def test_large_matrix(self):
        segments = "".join(f'<segment id="s{n}" mac="link"/>' for n in range(1, 13))
        self.start(f'<lanwright version="1"><network id="many">{segments}</network></lanwright>')
        dialog = self.open_from_sidebar("many")
        turn(dialog, "Traffic Matrix")
        dialog.find("From s8 to s4", "text").click()
        self.app.key(*["Down"] * 2, *["Tab"] * 6)
        self.app.type("0.5")
        self.app.key("Return")
        self.wait_text(dialog, "From s10 to s10", "0.5")
        traffic = self.app.save(self.path).find("network/segment[@id='s10']/traffic")
        self.assertEqual(traffic.attrib, {"load": "0.5"})

    def test_sweep(self):
        self.start(CAMPUS)
        dialog = self.open_from_sidebar("delay")
        offer(dialog, "Vary", "frame size traffic")
        self.wait_text(dialog, "To", "8000 bit")
        turn(dialog, "Series")
        press(dialog, "Add Series")
        dialog = self.app.dialog("Changes")
        offer(dialog, "Add Change", "service")
        self.wait_text(dialog, "Service", "gated")
        fill(dialog, "Service", "limitted")
        dialog.find(re.compile("Did you mean “limited”"), "label")
        fill(dialog, "Service", "limited")
        # This attribute applies only under the change just made.
        offer(dialog, "Add Change", "frames per visit")
        fill(dialog, "Frames per visit", "3")
        self.assert_steps(dialog, 7)

        project = self.app.save(self.path)
        self.assertEqual(project.find("sweep").get("vary"), project.find(".//traffic").get("id") + ".size")
        self.assertEqual([[read(one, "target", "value") for one in sets] for sets in project.iter("series")],
                         [[], [["lab.service", "limited"], ["lab.limit", "3"]]])

    def test_goal(self):
        self.start(QUICK_RING.replace('precision="0.1"', 'deadline="4 ms"').replace("0.3; 0.5; 0.7", "0.4"))
        dialog = self.open_from_sidebar("Delays")
        pick(dialog, "Goal", "Miss probability")
        dialog.find("Tolerated", "text").enter("1e-4")
        self.close(dialog)
        self.window.key("ctrl+r")
        wait_status(self.window, "^Finished: .* 1 of 1 point within 10%")
        self.window.find(re.compile("the miss probability is below"), "label")

    def test_mending_a_state_model(self):
        self.start(MACHINE)
        self.window.find(re.compile("character 5"), "list item").click()
        dialog = self.app.window("up")
        dialog.find(re.compile("character 5.*“fails”"), "label")
        self.close(dialog)

        self.window.find(re.compile("No clock"), "list item").click()
        dialog = self.app.window("up → down")
        fill(dialog, "Distribution", "weibull(15, 1.5)")
        dialog.find("Its own (clock1)", "label")
        turn(dialog, "Guard and Effects")
        press(dialog, "More for “Counts”")
        take(dialog, "New Counter")
        self.wait_text(dialog, "Counts", "count1")
        self.close(dialog)

        dialog = self.open_from_sidebar("machine")
        turn(dialog, "Counters")
        fill(dialog, "Name", "fails")
        self.window.wait_gone(re.compile("character 5"))
        model = self.app.save(self.path).find("state-model")
        self.assertEqual(read(model.find("transition"), "clock", "count"), ["clock1", "fails"])
        self.assertEqual(model.find("clock[@id='clock1']").get("distribution"), "weibull(15, 1.5)")
        self.close(dialog)

        dialog = self.open_from_canvas("up → down", "Tab", "Tab", "Tab")
        pick(dialog, "Clock", "Shared with down → up (repair)")
        self.wait_text(dialog, "Distribution", "2")
        self.assertIsNone(self.app.save(self.path).find("state-model/clock[@id='clock1']"))


class Dock(DialogTest):
    def select(self, title, *keys):
        self.window.find("Canvas").click(24, 24)
        self.app.key(*keys)
        return self.app.window(title)

    def test_it_follows_the_selection(self):
        self.start(CAMPUS, docked=True)
        self.app.window("delay")
        canvas = self.window.find("Canvas")
        dialog = self.select("R&D <b>", "Tab")
        self.assertTrue(canvas.has_state("focused"))
        self.assertLessEqual(canvas.box()[0] + canvas.box()[2], dialog.box()[0])

        # What is half typed is entered when the selection moves on.
        fill(dialog, "Length", "3 km", confirm="End")
        self.select("2 Segments", "Tab", "space", "Tab").find("Increase “Stations”").click()
        self.window.find("delay", "list item").click()
        self.app.window("delay")
        self.window.key("ctrl+F9")
        self.app.wait(lambda: not self.app.docked(), "the dock to close")
        self.window.key("alt+Return")
        name = self.app.window("delay").find("Name", "text")
        self.app.wait(lambda: name.has_state("focused"), "the focus")
        segments = self.app.save(self.path).iter("segment")
        self.assertEqual([read(one, "length", "stations") for one in segments],
                         [["3 km", "5"], [None, "11"], [None, None]])

    def test_it_floats_only_where_the_window_is_narrow(self):
        self.start(CAMPUS, docked=True)
        canvas = self.window.find("Canvas")

        def resize(width):
            x11.resize(self.window.x_window(), width, 600)
            self.app.wait(lambda: width - 20 < self.window.extents()[2] <= width, "the new width")

        def is_covered():
            return canvas.box()[0] + canvas.box()[2] > self.app.window("delay").box()[0]

        resize(1024)
        self.app.wait(lambda: not is_covered(), "the dock to stand beside the canvas")
        resize(900)
        self.app.wait(lambda: not self.app.docked(), "the dock to make way")
        self.window.key("alt+Return")
        self.app.wait(is_covered, "the dock to float")

    def test_children_of_a_long_list(self):
        traffic = "".join(f'<traffic label="m{n}" arrivals="1 /s"/>' for n in range(1998))
        self.start(QUICK_RING.replace("</segment>", f'{traffic}<traffic load="lots"/></segment>'))
        self.window.find(re.compile("“lots”"), "list item").click()
        child = self.app.window("Traffic 2000 of ring")
        fill(child, "Load", "0.1")
        child.key("alt+Left")
        dialog = self.app.window("ring")
        self.app.wait(lambda: dialog.find("Traffic 2000", "list item").has_state("focused"), "the focus")
        self.assertLess(len(dialog.find_all("Delete Traffic")), 40)
        dialog.find("m1997", "list item").find("Delete Traffic").click()
        dialog.wait_gone("m1997", "list item")
        self.window.find("“m1997” was deleted", "label")
        self.window.find_all(re.compile("^Undo"), "push button")[-1].click()
        dialog.find("m1997", "list item").click()
        self.app.window("m1997 of ring")

    def test_stepping_and_dragging(self):
        self.start(QUICK_RING.replace('"1000 bit"', '"uniform(100 B, 200 B)"'), docked=True)
        dialog = self.select("ring", "Tab")
        press(dialog, "Increase “Bit rate”")
        self.wait_text(dialog, "Bit rate", "4.2 Mb/s")
        dialog.find("Bit rate", "text").click(button=5, count=3)
        title = dialog.find("Stations", "text").ancestors()[3].find("Stations", "label")
        title.drag((10, 0.5), (40, 0.5))
        self.wait_text(dialog, "Stations", "12")

        left, top = title.point(10, 0.5)
        title.hover(10, 0.5)
        x11.set_button(1, down=True)
        x11.move(left - 30, top)
        self.wait_text(dialog, "Stations", "8")
        x11.move(left - 45, top)
        self.wait_text(dialog, "Stations", "6")
        self.app.key("Escape")
        x11.move(left - 60, top)
        x11.set_button(1, down=False)
        self.wait_text(dialog, "Stations", "12")

        turn(dialog, "Traffic")
        steady(dialog, "Frame size", "text").click()
        self.app.key("End", "Up", "Up", "Home", "Down")
        self.wait_text(dialog, "Frame size", "uniform(99 B, 240 B)")
        self.assert_steps(dialog, 5)
        self.assertEqual(read(self.app.save(self.path).find("network/segment"), "rate", "stations"),
                         ["4.2 Mb/s", "12"])

    def test_live_follows_a_drag_and_escape_brings_the_results_back(self):
        self.start(QUICK_RING, docked=True, live=True)
        self.window.key("ctrl+r")
        wait_status(self.window, "^Finished")
        dialog = self.select("ring", "Tab")
        self.app.save(self.path)
        before = self.path.read_bytes()
        answer = self.window.find(re.compile("^Offered load 0.3 to 0.7: (?!.*imprecise)"), "label")
        first = answer.name

        title = steady(dialog, "Stations", "text").ancestors()[3].find("Stations", "label")
        left, top = title.point(10, 0.5)
        title.hover(10, 0.5)
        x11.set_button(1, down=True)
        self.addCleanup(x11.set_button, 1, down=False)
        for pixels, stations in ((30, "12"), (145, "28")):
            x11.move(left + pixels, top)
            self.wait_text(dialog, "Stations", stations)
        self.app.wait(lambda: answer.name != first and "mean delay" in answer.name, "the plot to follow")
        self.app.key("ctrl+w", "Escape")
        self.wait_text(dialog, "Stations", "8")
        wait_status(self.window, "^Finished")
        self.app.save(self.path)
        self.assertEqual(self.path.read_bytes(), before)

    def test_a_popover_goes_with_its_dialog(self):
        self.start('<lanwright version="1"><network id="net"/></lanwright>', docked=True)
        press(self.select("ring1", "r", "Return"), "Compare “Protocol”")
        self.window.find("CSMA/CD", "check box")
        # Neither the pointer nor a key reaches past the popover.
        self.window.find(re.compile("^Undo"), "push button").accessible.ask("Action", "DoAction", "i", 0)
        self.app.window("net")
        self.select("bus1", "e", "Return")

    def test_two_protocols_in_four_actions(self):
        self.start(QUICK_RING, docked=True)
        self.window.find("Canvas").click()
        press(self.app.window("ring"), "Compare “Protocol”")
        self.window.find("CSMA/CD", "check box").click()
        self.window.find("Compare", "push button").click()
        wait_status(self.window, "^Finished")

        figure = self.folder / "protocols.pdf"
        self.window.key("ctrl+e")
        export(self.app, figure)
        text = subprocess.check_output(["pdftotext", figure, "-"], text=True)
        for words in ("Token ring", "CSMA/CD", "Offered load"):
            self.assertIn(words, text)
        self.assertIsNone(self.window.peek(re.compile("changes the offered traffic")))

    def test_sweep_this_and_an_unfair_comparison(self):
        self.start(QUICK_RING, docked=True)
        dialog = self.select("ring", "Tab")
        press(dialog, "More for “Length”")
        take(dialog, "Sweep this")
        wait_status(self.window, "^Finished.* 9 of 9 points")
        press(dialog, "More for “Stations”")
        take(dialog, "Compare…")
        self.wait_text(dialog, "Values to compare", "4; 8; 16")
        self.app.key("Return")
        self.window.find("Stations, compared", "list item")
        wait_status(self.window, "^Finished.* 27 of 27 points")

        press(dialog, "Compare “Protocol”")
        for name in ("FDDI", "All at 4 Mb/s"):
            dialog.find(name, "check box").click()
        dialog.find("Compare", "push button").click()
        self.window.find(re.compile("“FDDI” is offered 25 times as many frames"), "list item")
        self.window.key("ctrl+period")
        wait_status(self.window, "^(Stopped|Finished)")
        studies = self.app.save(self.path).findall("sweep")
        self.assertEqual(read(studies[1], "vary", "from", "to"), ["ring.length", "500 m", "2 km"])
        self.assertEqual([one.get("label") for one in studies[2]],
                         ["Stations 4", "Stations 8", "Stations 16"])
