"""The window around the editor: runs, the sidebar, several windows, remembered state and help."""

import re
import xml.etree.ElementTree as ElementTree

import x11
from desktop import wait_until
from harness import EXAMPLES, SOURCE_ROOT, WindowTest
from projects import ENDLESS_RING, QUICK_RING, RING, choose, press, stop_run, wait_frames, wait_status
from widgets import UNNAMED


def brightness(widget):
    pixels = widget.pixels()
    return sum(pixels) / len(pixels) / 255


class Runs(WindowTest):
    def test_a_stopped_run_goes_on_from_where_it_was(self):
        app = self.launch(self.write("office.lanw", ENDLESS_RING))
        window = app.window("office.lanw")
        press(window, "Run")
        app.wait(lambda: wait_frames(window, "Running") > 1e6, "a million frames")
        stop_run(window)
        gathered = wait_frames(window, "Stopped")
        window.key("ctrl+r", "ctrl+period")
        window.find("Continue", "push button")
        self.assertGreaterEqual(wait_frames(window, "Stopped"), gathered)

        press(window, "Continue")
        window.find("Stop", "push button")
        window.find("Delays", "list item").click()
        window.key("Delete")
        window.wait_gone("Stop", "push button")

    def test_tightening_goes_on_and_edits_outdate(self):
        path = self.write("office.lanw", RING.format(rule='variance-reduction="false"'))
        app = self.launch(path)
        window = app.window("office.lanw")
        window.key("ctrl+r")
        rough = wait_frames(window, "Finished")
        wait_status(window, "3 of 3 points within 2%")
        choose(window, "More Ways to Run", "Tighten the Precision")
        wait_status(window, "^Finished.*3 of 3 points within 1%")
        self.assertGreater(wait_frames(window, "Finished"), rough)
        self.assertEqual(app.save(path).find("sweep").get("precision"), "0.01")

        window.key("ctrl+comma")
        app.dialog("Seed").find("Seed", "text").enter("2")
        wait_status(window, "^The results are outdated")
        window.key("ctrl+z")
        wait_status(window, "^Finished")


class Live(WindowTest):
    def test_an_example_runs_as_it_opens_and_is_no_work_to_save(self):
        app = self.launch(live=True)
        app.window().find("FDDI: choosing the target rotation time", "table cell").click()
        window = app.window("FDDI: choosing the target rotation time")
        window.find(re.compile("for “Voice” and .* for “Files”"), "label")
        self.assertFalse(window.name.startswith("•"))
        window.key("Tab", "Return")
        app.dialog("Length").find("Length", "text").enter("2 km")
        app.wait(lambda: window.name.startswith("•"), "the edit to count")

    def test_an_edit_reruns_and_undo_recalls(self):
        app = self.launch(self.write("office.lanw", RING.format(rule='frames="2000"')), live=True)
        window = app.window("office.lanw")
        live = window.find("Live", "check box")
        self.assertTrue(live.has_state("checked"))
        window.key("Tab", "Return")
        length = app.dialog("Length").find("Length", "text")
        length.enter("2 km")
        wait_status(window, "^Finished")
        plot = window.find("Plot", "image")
        before = plot.pixels()
        length.enter("50 km")
        app.wait(lambda: plot.pixels() != before, "the plot to answer")
        wait_status(window, "^Finished")

        live.click()
        length.enter("9 km")
        wait_status(window, "^The results are outdated")
        for _ in range(2):
            press(window, "Undo")
            wait_status(window, "^Finished")

    def test_a_long_run_turns_it_off_and_says_so(self):
        app = self.launch(self.write("office.lanw", ENDLESS_RING), live=True)
        window = app.window("office.lanw")
        window.key("ctrl+r")
        live = window.find("Live", "check box")
        app.wait(lambda: not live.has_state("checked"), "Live to go off")
        window.key("ctrl+period", "ctrl+comma")
        app.dialog("Seed").find("Seed", "text").enter("2")
        wait_status(window, "^The results are outdated.*Live is off, as a run takes about")
        window.key("ctrl+shift+l")
        wait_status(window, "^Running")
        window.find(re.compile("^Live replaces a long run"))


class Views(WindowTest):
    def test_each_arrangement_and_the_smallest_screen(self):
        app = self.launch(self.write("office.lanw", QUICK_RING), docked=True)
        window = app.window("office.lanw")
        x11.resize(window.x_window(), 1024, 600)
        app.wait(lambda: window.extents()[2] <= 1024, "the window to shrink")
        press(window, "Drawing")
        window.wait_gone("Plot", "image")
        window.key("ctrl+r")
        wait_status(window, "^Finished")
        canvas, plot = window.find("Canvas"), window.find("Plot", "image")
        self.assertGreater(plot.extents()[3], 200)
        self.assertLessEqual(plot.extents()[0] + plot.extents()[2], app.docked().extents()[0])

        window.key("ctrl+F9", "F9", "alt+4")
        app.wait(lambda: plot.extents()[0] > canvas.extents()[0] + 300, "the plot to stand at the side")
        press(window, "Results")
        window.wait_gone("Canvas")
        self.assertGreater(plot.extents()[2], 1000)

    def test_deleting_offers_to_undo_that_and_nothing_else(self):
        path = self.write("office.lanw", QUICK_RING)
        app = self.launch(path)
        window = app.window("office.lanw")
        window.key("Tab", "Delete")
        toast = window.find(re.compile("^“ring” was deleted"), "label")
        _, top, _, height = window.find("Plot", "image").extents()
        self.assertGreaterEqual(toast.extents()[1], top + height)
        press(next(one for one in toast.ancestors() if one.peek("Undo", "push button")), "Undo")
        self.assertEqual(len(app.save(path).findall("network/segment")), 1)

        window.find("Delays", "list item").click()
        window.key("Delete")
        window.find("“Delays” was deleted", "label")
        press(window, "Add a Network")
        app.wait(lambda: not window.peek(re.compile("was deleted")), "the offer to be withdrawn", timeout=5)


class Window(WindowTest):
    def test_a_warning_of_the_toolkit_fails_a_test(self):
        (self.folder / ".config_home/gtk-4.0").mkdir(parents=True)
        self.write(".config_home/gtk-4.0/gtk.css", "window { no-such-property: 1; }")
        with self.assertRaisesRegex(AssertionError, "(?s)the program ended.*Gtk-WARNING.*no-such-property"):
            self.launch().window()

    def test_sidebar_duplicates_deletes_and_runs_all(self):
        path = self.write("office.lanw", QUICK_RING)
        app = self.launch(path)
        window = app.window("office.lanw")
        window.find("Delays", "list item").click(button=3)
        window.find("Duplicate", "menu item").click()
        window.key("ctrl+shift+r")
        app.wait(lambda: len(window.find_all("Finished", "image")) == 2, "both studies to finish")
        self.assertEqual(len(app.save(path).findall("results")), 2)

        window.find("Office", "list item").click()
        window.key("Delete")
        self.assertEqual(list(app.save(path)), [])
        window.find(re.compile("was deleted"))
        press(window, "Undo")
        self.assertIsNone(window.peek(re.compile("was deleted")))
        self.assertEqual([child.tag for child in app.save(path)],
                         ["network", "sweep", "sweep", "results", "results"])

        press(window, "Add a State Model")
        window.find("State", "push button")
        self.assertIsNone(window.peek("1 Problem"))

    def test_welcome_page_lists_every_example_and_controls_have_names(self):
        app = self.launch()
        window = app.window()
        for example in EXAMPLES.glob("*.lanw"):
            project = ElementTree.parse(example).getroot()
            window.find(project.get("question"), "label")
        card = window.find("Campus", "table cell")
        picture = card.find("Picture of the model", "image")
        app.wait(lambda: len(set(picture.pixels())) > 100, "the picture")
        self.assertGreater(brightness(picture), 0.8)
        choose(window, "Main Menu", "Dark Style")
        app.wait(lambda: brightness(picture) < 0.3 and len(set(picture.pixels())) > 100, "the dark picture")
        card.click()
        app.window("Campus").key("ctrl+r")
        wait_status(window, "^(Running|Finished)")
        controls = window.find_all(role=re.compile("button|^text$|combo box|slider"))
        self.assertGreater(len(controls), 15)
        unnamed = [one for one in controls if UNNAMED.match(one.name) and one.parent.role != "combo box"]
        self.assertEqual([(one.role, one.extents()) for one in unnamed], [])
        left, top, width, height = window.box()
        self.assertTrue(left + width <= 1280 and top + height <= 720)

    def test_size_style_and_recent_files_are_remembered(self):
        app = self.launch(self.write("office.lanw", QUICK_RING))
        window = app.window("office.lanw")
        self.assertGreater(brightness(window), 0.8)
        choose(window, "Main Menu", "Dark Style")
        x11.resize(window.x_window(), 1000, 640)
        app.wait(lambda: window.extents()[2] <= 1000, "the window to shrink")
        size = window.extents()
        window.key("F9", "alt+3", "ctrl+q")
        wait_until(lambda: app.process.poll() is not None, "the program to end")

        app = self.launch()
        app.window().find("office.lanw", "list item").click()
        window = app.window("office.lanw")
        wait_status(window, "^Press Run")
        self.assertEqual(window.extents(), size)
        self.assertLess(brightness(window), 0.3)
        self.assertIsNone(window.peek("Project", "list"))
        self.assertIsNone(window.peek("Canvas"))

    def test_each_project_has_one_window(self):
        first, second = self.write("a.lanw", QUICK_RING), self.write("b.lanw", QUICK_RING)
        app = self.launch(first, second, first)
        app.window("b.lanw")
        app.window("a.lanw").key("ctrl+n")
        app.window("Untitled").key("ctrl+w")
        app.wait_windows(2)
        self.assertEqual(sorted(window.name for window in app.windows()), ["a.lanw", "b.lanw"])

    def test_shortcuts_about_and_every_page_of_the_manual_open(self):
        app = self.launch()
        app.window().key("ctrl+question")
        app.dialog("Close the project").key("Escape")
        choose(app.window(), "Main Menu", "About Lanwright")
        app.dialog("Legal").key("Escape")
        app.window().key("F1")
        manual = app.window("Lanwright Manual")
        pages = manual.find("Contents", "list").children()
        self.assertEqual(len(pages), len(list(SOURCE_ROOT.glob("docs/*.md"))))
        pages[0].click()
        for page in pages[1:]:
            app.key("Down")
            app.wait(lambda: page.has_state("selected"), page.name)
