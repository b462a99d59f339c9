"""The gestures of the canvas and the protocol view, with the real pointer and keyboard.

A canvas that starts empty shows the place (x, y) at the pixel (x, y), so most tests draw what they need.
"""

import re
import subprocess

import x11
from harness import WindowTest
from projects import export

EMPTY_NETWORK = '<network id="net"/>'
BRIDGED = """<network id="net">
  <segment id="lab" mac="token-ring"><traffic load="0.2"/><traffic load="0.3" to="core"/>
    <fault kind="token-loss" probability="1e-9" recovery="2 ms"/></segment>
  <segment id="core" mac="csma-cd"><traffic load="0.1"/></segment>
  <bridge id="b1" a="lab" b="core"/>
</network>"""


class CanvasTest(WindowTest):
    def start(self, elements, **options):
        self.path = self.write("drawing.lanw", f'<lanwright version="1">{elements}</lanwright>')
        self.app = self.launch(self.path, **options)
        self.window = self.app.window()
        self.canvas = self.window.find("Canvas")

    def saved(self):
        """The network or state model, as saving writes it."""
        return self.app.save(self.path)[0]

    def places(self, tag="segment"):
        return [(int(one.get("x")), int(one.get("y"))) for one in self.saved().iter(tag)]

    def place(self, key, x, y):
        self.canvas.hover(x, y)
        self.app.key(key)
        self.canvas.click(x, y)

    def focus(self):
        self.canvas.click(25, 25)

    def status(self, pattern):
        self.window.find(re.compile(pattern), "label")

    def choose(self, name):
        self.window.find(re.compile(name), re.compile("menu item")).click()

    def close_dialog(self, containing):
        self.app.dialog(containing).key("Escape")
        self.app.wait_windows(1)
        self.app.window()


class Pointer(CanvasTest):
    def test_each_gesture_is_one_undo_step(self):
        self.start(EMPTY_NETWORK)
        self.window.find("Draw a Network", "label")
        self.window.find("Ring", "push button").click()
        self.canvas.click(203, 198)
        self.status("Segment ring1 · It is offered")
        self.place("e", 600, 204)
        self.assertEqual(self.places(), [(200, 200), (600, 200)])
        drawn = self.path.read_bytes()

        self.app.key("b")
        self.canvas.drag((200, 200), (600, 200))
        self.status("Bridge b1 between ring1 and bus1")
        self.canvas.drag((200, 180), (243, 282))
        self.canvas.drag((708, 184), (600, 170))
        self.status("Station 10 of bus1 · It is 500 m along")
        self.place("n", 546, 200)
        network = self.saved()
        ends = [(one.get("a"), one.get("b")) for one in network.iter("bridge")]
        self.assertEqual(ends, [("ring1", "bus1")])
        self.assertEqual(self.places(), [(240, 300), (600, 200)])
        stations = {one.get("index"): one.get("position") for one in network.iter("station")}
        self.assertEqual(stations, {"10": "500 m", "11": "250 m"})

        self.app.key(*["ctrl+z"] * 4)
        self.saved()
        self.assertEqual(self.path.read_bytes(), drawn)

        # Dropping one segment on another bridges them too, and Escape gives a drag up.
        self.canvas.drag((200, 180), (600, 195))
        x11.move(*self.canvas.point(200, 180))
        x11.set_button(1, down=True)
        x11.move(*self.canvas.point(260, 270))
        self.app.settle()
        self.app.key("Escape")
        x11.set_button(1, down=False)
        self.assertEqual(len(list(self.saved().iter("bridge"))), 1)
        self.assertEqual(self.places(), [(200, 200), (600, 200)])

    def test_cell(self):
        self.start(EMPTY_NETWORK)
        self.place("c", 200, 200)
        self.status("Segment cell1 · It is offered")
        self.place("e", 600, 200)
        self.app.key("b")
        self.canvas.drag((200, 200), (600, 200))
        self.status("Bridge b1 between cell1 and bus1")
        self.assertEqual([one.get("mac") for one in self.saved().iter("segment")], ["ieee-802.11", "csma-cd"])

    def test_traffic(self):
        self.start(EMPTY_NETWORK)
        self.window.find("Ring", "push button").click()
        self.window.find("FDDI", "push button").click()
        self.canvas.click(200, 200)
        self.place("e", 600, 200)
        self.app.key("t")
        self.canvas.drag((200, 200), (600, 200))
        self.window.find(re.compile("There is no route"), "label")
        self.canvas.drag((200, 180), (600, 195))
        self.app.key("t")
        self.canvas.drag((200, 200), (600, 200))
        # That is a tenth of the slower Ethernet.
        self.status("Traffic from ring1 to bus1 · It takes 1%")

        self.focus()
        self.app.key("h")
        self.canvas.click(380, 176)
        self.app.key("Delete", "h")
        self.assertEqual([one.get("to") for one in self.saved().iter("traffic")], [None, "bus1", None])
        self.canvas.click(380, 176)
        self.app.key("Delete")
        self.window.find("Undo", "push button")
        self.assertEqual([one.get("to") for one in self.saved().iter("traffic")], [None, None])

    def test_selection_menus_and_view(self):
        self.start(EMPTY_NETWORK, dark=True)
        self.focus()
        self.place("r", 150, 150)
        self.place("e", 500, 250)
        self.place("l", 800, 410)

        self.canvas.drag((370, 200), (450, 242))
        self.status("3 selected")
        self.canvas.double_click(392, 234)
        self.app.dialog("Buffer").find("Buffer", "text").enter("7")
        self.close_dialog("Buffer")
        self.assertEqual([one.get("buffer") for one in self.saved().iter("station")], ["7"] * 3)

        self.canvas.click(150, 150)
        self.canvas.click(500, 275, holding="shift")
        self.canvas.click(500, 275, button=3)
        self.choose("Align")
        self.choose("Centres in a Ro")
        self.app.key("Up")
        self.window.find("Diagram Menu").click()
        self.choose("Align")
        self.choose("Space Evenly _?Across")
        self.app.key("Up")
        self.canvas.drag((150, 180), (150, 200))
        self.assertEqual(self.places(), [(150, 200), (500, 200), (800, 410)])

        self.canvas.click(800, 435, button=3)
        self.choose("Add _?Fault")
        self.close_dialog("Recovery time")
        self.assertEqual([one.get("kind") for one in self.saved().iter("fault")], ["breakdown"])

        self.canvas.drag((300, 400), (400, 450), button=2)
        self.canvas.click(250, 230)
        self.status("Segment ring1")
        self.canvas.click(250, 230, button=4, count=3, holding="ctrl")
        self.window.find("195%", "label")
        self.canvas.click(250 + 110, 230)
        self.status("Segment ring1")
        self.window.find("Fit Diagram").click()
        self.window.find("100%", "label")

    def test_state_model(self):
        self.start('<state-model id="model"/>')
        self.focus()
        self.place("s", 200, 200)
        self.place("s", 500, 200)
        self.app.key("t")
        self.canvas.drag((200, 200), (500, 200))
        self.canvas.drag((500, 200), (200, 200))
        self.place("t", 500, 200)
        self.canvas.click(500, 200)
        self.status("Transition from s2 to s2")
        self.canvas.click(500, 200, button=3)
        self.choose("Counts as")
        model = self.saved()
        ends = [(one.get("from"), one.get("to")) for one in model.iter("transition")]
        self.assertEqual(ends, [("s1", "s2"), ("s2", "s1"), ("s2", "s2")])
        self.assertEqual([one.get("failed") for one in model.iter("state")], [None, "true"])

        self.canvas.double_click(350, 184)
        self.close_dialog("Distribution")
        self.app.key("Delete")
        model = self.saved()
        self.assertEqual([one.get("from") for one in model.iter("transition")], ["s2", "s2"])
        self.assertEqual(len(list(model.iter("clock"))), 2)


class Keyboard(CanvasTest):
    def test_drawing_without_the_pointer(self):
        self.start(EMPTY_NETWORK)
        self.focus()
        self.app.key("r", "Return", "e", "Return", "b", "Return", "shift+Tab", "Return")
        self.status("Bridge b1 between bus1 and ring1")
        (ring_x, y), (bus_x, _) = self.places()
        self.app.key("shift+Tab", "Down", "shift+Right")
        self.assertEqual(self.places(), [(ring_x, y), (bus_x + 50, y + 10)])

        self.app.key("Page_Down", "Page_Down", "Right")
        self.status("Station 2 of bus1 · It is 110 m along")
        self.app.key("shift+Page_Down", "Delete")
        self.assertEqual(self.saved()[1].get("stations"), "8")

        self.app.key("Tab", "space", "Tab")
        self.status("2 selected")
        self.app.key("ctrl+d")
        self.assertEqual([len(list(self.saved().iter(tag))) for tag in ("segment", "bridge")], [4, 2])
        self.app.key("ctrl+l", "Escape", "Tab", "Return")
        self.close_dialog("Bit rate")
        self.assertEqual({one.get("x") for one in self.saved()}, {None})

        # The first edit writes the automatic places down, so what is left stays where it is.
        self.app.key("Menu")
        self.choose("Delete")
        self.assertEqual(len(set(self.places())), 3)

    def test_tab_stays_while_a_tool_is_in_hand(self):
        self.start(EMPTY_NETWORK)
        self.focus()
        self.app.key("r", "Return", "e", "Return", "b", "Return", "Tab", "Return")
        self.status("Bridge b1 between bus1 and ring1 · It carries nothing")
        self.assertEqual(len(self.app.windows()), 1)

        # A flow from the ring's first station, and then a ring of the second protocol.
        self.app.key("t", "Tab", "Page_Down", "Return", "Tab", "Return")
        self.status("Traffic from station 1 of ring1 to bus1 · It takes 3%")
        self.app.key("r", "r", "Return")
        network = self.saved()
        self.assertEqual(network.find("segment/station/traffic").get("to"), "bus1")
        first, _, second = (one.get("mac") for one in network.iter("segment"))
        self.assertNotEqual(first, second)

    def test_copy_between_windows(self):
        self.start(BRIDGED)
        source = self.path.read_bytes()
        self.focus()
        self.app.key("ctrl+a", "ctrl+c")
        self.assertFalse(self.window.name.startswith("•"))

        path = self.write("other.lanw", f'<lanwright version="1">{BRIDGED}</lanwright>')
        self.window.key("ctrl+o")
        self.app.choose_file(path)
        other = self.app.window(re.compile("other"))
        other.find("Canvas").click(25, 25)
        other.key("ctrl+v")
        other.find(re.compile("3 selected"), "label")
        other.key("ctrl+s")
        self.app.wait(lambda: path.read_text().count("<segment") == 4, "the pasted segments")
        self.assertEqual(len(set(re.findall(r' x="(.*?)" y="(.*?)"', path.read_text()))), 4)
        self.assertEqual(self.path.read_bytes(), source)


class Watching(CanvasTest):
    def test_problems_and_results(self):
        self.start(BRIDGED + '<sweep id="s" network="net" vary="load" values="0.2; 0.9" frames="20000"/>')
        self.focus()
        self.app.key("Tab")
        self.status("Segment lab · It is offered 50%")
        self.window.key("ctrl+r")
        self.status(r"It carries (88|89|90|91|92)% .* It is the bottleneck")
        self.window.find("Results Shown").click()
        self.window.find(re.compile(r" 0\.2$"), "label").click()
        self.status(r"It carries (19|20|21)%(?!.*bottleneck)")

        self.focus()
        self.app.key("shift+Tab", "shift+Tab", "Delete", "shift+Tab")
        self.status("Traffic from lab to core · .*no route")

    def test_point_is_shown_and_the_original_edited(self):
        self.start(BRIDGED + """<sweep id="s" network="net" vary="lab.stations" values="3" frames="2000">
            <set target="lab.rate" value="16 Mb/s"/></sweep>""")
        self.window.key("ctrl+r")
        self.window.find(re.compile("Edits change the original"), "label")
        self.focus()
        self.app.key("Tab", "ctrl+shift+a")
        self.status("3 selected")
        self.app.key("n", "Return")
        lab = self.saved()[0]
        self.assertEqual((lab.get("stations"), lab.get("rate")), ("11", None))

    def test_small_pane(self):
        self.start(BRIDGED, docked=True)
        x11.resize(self.window.x_window(), 900, 600)
        self.window.wait_gone("Fit Diagram")
        left, _, width, _ = self.canvas.box()
        menu = self.window.find("Diagram Menu")
        self.app.wait(lambda: menu.box()[0] + menu.box()[2] <= left + width, "the tool bar to fit")

    def test_text_scaling(self):
        resources = self.write("resources", "Xft.dpi: 144\n")
        self.start(EMPTY_NETWORK, environment={"XENVIRONMENT": str(resources)})
        self.focus()
        self.place("r", 200, 200)
        self.app.key("Escape")
        # The ring has grown round its larger text; its radius is otherwise 76.
        self.canvas.click(200 + 95, 200)
        self.status("^Segment ring1")

    def test_protocol_view(self):
        self.start(BRIDGED)
        self.focus()
        self.app.key("p")
        view = self.app.dialog("Space-Time Diagram")
        view.find(re.compile("1 fault"), "label")
        view.find(re.compile("Inject the"), "check box").click()
        view.find(re.compile(r"frames in 1.25 ms$"), "label")
        picture = view.find("Space-Time Diagram")
        picture.click(button=5, count=2)
        view.find(re.compile(r"frames in 1.95 ms$"), "label")
        before = picture.pixels()
        picture.drag((0.7, 0.5), (0.3, 0.5))
        self.app.wait(lambda: picture.pixels() != before, "the diagram to move")

        view.key("ctrl+e")
        export(self.app, self.folder / "ring.pdf")
        text = subprocess.check_output(["pdftotext", self.folder / "ring.pdf", "-"], text=True)
        for word in ("Token", "Frame", "Station", "Time (ms)"):
            self.assertIn(word, text)

        self.app.window()
        self.focus()
        self.app.key("Tab", "Delete")
        self.app.wait_windows(1)
