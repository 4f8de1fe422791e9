"""Draws the four machines with their case keys as dimensions. The sketches are not to scale.

Usage: drawings.py FOLDER
"""

import math
import sys
from pathlib import Path

Point = tuple[float, float]
IRON, MAGNET, SOUTH, COIL, ROD, AIR = "#c5ccd6", "#e9a7a0", "#a9c4e6", "#f0cf8e", "#b5d9bd", "#ffffff"


class Sketch:
    """In pixels, with y running down."""

    def __init__(self, title: str, height: int) -> None:
        self.parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="800" height="{height}" viewBox="0 0 800 {height}" '
            f'font-family="DejaVu Sans, sans-serif" font-size="12" fill="#222"><title>{title}</title>',
            '<marker id="tip" viewBox="0 0 8 6" refX="8" refY="3" markerWidth="8" markerHeight="6" '
            'orient="auto-start-reverse"><path d="M0 0L8 3L0 6z" fill="#0a3282"/></marker>',
            '<rect width="100%" height="100%" fill="#fff"/>',
        ]

    def shape(self, corners: list[Point], fill: str) -> None:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
        self.parts.append(f'<polygon points="{points}" fill="{fill}" stroke="#444"/>')

    def box(self, left: float, top: float, right: float, bottom: float, fill: str) -> None:
        self.shape([(left, top), (right, top), (right, bottom), (left, bottom)], fill)

    def line(self, start: Point, end: Point, style: str = 'stroke="#999" stroke-dasharray="4 3"') -> None:
        self.parts.append(f'<path d="M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}" {style}/>')

    def text(self, at: Point, words: str, anchor: str = "middle") -> None:
        self.parts.append(f'<text x="{at[0]:.1f}" y="{at[1] + 4:.1f}" text-anchor="{anchor}">{words}</text>')

    def span(self, start: Point, end: Point, key: str, label: Point, anchor: str = "middle") -> None:
        """A dimension. A label that stands apart from it gets a leader."""
        self.line(start, end, 'stroke="#0a3282" marker-start="url(#tip)" marker-end="url(#tip)"')
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        if math.dist(middle, label) > 24:
            self.note(middle, key, label, anchor)
        else:
            self.text(label, key, anchor)

    def note(self, at: Point, key: str, label: Point, anchor: str = "start") -> None:
        beside = {"start": (-4, 0), "end": (4, 0), "middle": (0, 8 if at[1] > label[1] else -8)}[anchor]
        self.line(at, (label[0] + beside[0], label[1] + beside[1]), 'stroke="#0a3282" stroke-width="0.6"')
        self.text(label, key, anchor)

    def save(self, path: Path) -> None:
        path.write_text("\n".join([*self.parts, "</svg>\n"]))


def polar(centre: Point, radius: float, degrees: float) -> Point:
    return centre[0] + radius * math.cos(math.radians(degrees)), centre[1] - radius * math.sin(math.radians(degrees))


def arc(centre: Point, radius: float, start: float, end: float) -> list[Point]:
    return [polar(centre, radius, start + (end - start) * k / 48) for k in range(49)]


def maglev() -> Sketch:
    s = Sketch("The suspension electromagnet", 330)
    s.text((260, 16), "From the side; the front, +x, is on the right")
    s.box(30, 50, 490, 85, IRON)
    s.shape([(110, 135), (410, 115), (416, 215), (116, 235)], IRON)
    s.span((60, 50), (60, 85), "rail.thickness", (68, 67), "start")
    s.span((260, 85), (260, 125), "study.gap", (266, 105), "start")
    s.span((140, 85), (140, 133), "gap_rear", (134, 108), "end")
    s.span((380, 85), (380, 117), "gap_front", (386, 99), "start")
    s.span((140, 40), (380, 40), "magnet.sensor_spacing", (260, 32))
    s.span((117, 255), (417, 235), "magnet.length", (268, 260))
    s.span((428, 114), (434, 214), "magnet.height", (438, 165), "start")
    s.line((110, 135), (330, 135))
    s.note((315, 129), "study.pitch", (300, 175), "middle")
    s.text((660, 16), "From the front")
    s.box(570, 50, 750, 85, IRON)
    s.shape([(570, 125), (605, 125), (605, 225), (715, 225), (715, 125), (750, 125), (750, 260), (570, 260)], IRON)
    for top in (195, 260):
        s.box(612, top, 708, top + 30, COIL)
    s.span((570, 112), (605, 112), "magnet.width", (612, 112), "start")
    s.note((660, 280), "magnet.turns", (660, 314), "middle")
    return s


def actuator() -> Sketch:
    s = Sketch("The magnetostrictive actuator", 360)
    s.text((400, 16), "Half a section, from the axis outwards; the rod has three segments here")
    s.shape([(150, 290), (150, 70), (610, 70), (610, 290), (580, 290), (580, 100), (180, 100), (180, 290)], IRON)
    s.box(180, 130, 580, 210, COIL)
    for k in range(4):
        s.box(180 + 120 * k, 240, 220 + 120 * k, 290, MAGNET)
    for k in range(3):
        s.box(220 + 120 * k, 240, 300 + 120 * k, 290, ROD)
    s.line((110, 290), (690, 290))
    s.text((700, 290), "z")
    s.span((260, 240), (260, 290), "rod.radius", (260, 322))
    s.span((340, 302), (420, 302), "rod.length / rod.segments", (380, 345))
    s.span((540, 302), (580, 302), "magnet.length", (560, 318))
    s.span((630, 210), (630, 290), "coil.inner_radius", (636, 250), "start")
    s.span((630, 130), (630, 210), "coil.thickness", (636, 170), "start")
    s.span((630, 100), (630, 130), "housing.clearance", (636, 115), "start")
    s.span((630, 70), (630, 100), "housing.wall", (636, 85), "start")
    for y in (70, 100, 130, 210):
        s.line((580, y), (636, y))
    s.span((150, 56), (180, 56), "housing.cap", (165, 42))
    s.span((180, 190), (580, 190), "coil.length", (380, 180))
    s.text((380, 150), "coil.turns")
    return s


def rotor() -> Sketch:
    s = Sketch("The rotor of the spherical motor", 420)
    centre = (225.0, 220.0)
    s.text((225, 16), "Through the axis: a drum, and one coil")
    s.shape(arc(centre, 185, 0, 360), IRON)
    s.shape(arc(centre, 172, 0, 360), AIR)
    for side, fill in ((0, MAGNET), (180, MAGNET)):
        bore = centre[0] + (30 if side == 0 else -30)
        rim = arc(centre, 90, side - 25, side + 25)
        s.shape([*rim, (bore, rim[-1][1]), (bore, rim[0][1])], fill)

    def in_coil(along: float, across: float) -> Point:
        return polar(polar(centre, along, 40), across, 130)

    for side in (1, -1):
        s.shape(
            [in_coil(100, 12 * side), in_coil(155, 12 * side), in_coil(155, 36 * side), in_coil(100, 36 * side)], COIL
        )
    s.line((225, 60), (225, 380))
    s.text((225, 66), "z", "end")
    s.span(centre, in_coil(100, 0), "coils.distance", (215, 150), "end")
    s.span(in_coil(100, 46), in_coil(155, 46), "coils.height", (215, 100), "end")
    s.span(in_coil(140, 0), in_coil(140, -12), "coils.inner_radius", (420, 90), "start")
    s.span(in_coil(163, 0), in_coil(163, 36), "coils.outer_radius", (420, 55), "start")
    s.note(polar(centre, 30, 65), "coils.theta, from z", (215, 125), "end")
    s.span(centre, polar(centre, 90, -12), "rotor.radius", (300, 290))
    s.span((195, 245), (225, 245), "rotor.inner_radius", (170, 300))
    s.span((120, 182), (120, 258), "rotor.height", (110, 165))
    s.span(centre, polar(centre, 172, -80), "shell.radius", (262, 345), "start")

    centre = (640.0, 230.0)
    s.text((640, 120), "From above: rotor.pole_pairs = 2")
    for k in range(4):
        s.shape(
            arc(centre, 90, 90 * k - 41, 90 * k + 41) + arc(centre, 30, 90 * k + 41, 90 * k - 41),
            SOUTH if k % 2 else MAGNET,
        )
        s.text(polar(centre, 60, 90 * k), "S" if k % 2 else "N")
    s.text(polar(centre, 104, 0), "x")
    s.note(polar(centre, 88, -45), "rotor.gap", (720, 345), "middle")
    return s


def stepper() -> Sketch:
    s = Sketch("The hybrid stepper motor", 520)
    s.text((400, 16), "One pole, laid flat, with three teeth")
    s.box(150, 34, 610, 48, IRON)
    teeth = [(x + dx, y) for x in (455, 355, 255) for dx, y in ((50, 190), (50, 220), (0, 220), (0, 190))]
    outline = [
        (150, 48),
        (610, 48),
        (610, 85),
        (425, 85),
        (425, 155),
        (505, 155),
        *teeth,
        (255, 155),
        (335, 155),
        (335, 85),
        (150, 85),
    ]
    s.shape([*outline], IRON)
    for left in (275, 430):
        s.box(left, 92, left + 55, 148, COIL)
    s.shape(
        [
            (150, 305),
            *((x + dx, y) for x in range(175, 600, 100) for dx, y in ((-20, 275), (-20, 245), (30, 245), (30, 275))),
            (610, 275),
            (610, 305),
        ],
        IRON,
    )
    s.span((335, 120), (425, 120), "stator.pole_width", (240, 120), "end")
    s.note((470, 120), "stator.turns", (520, 120))
    s.span((630, 48), (630, 85), "stator.yoke_depth", (636, 68), "start")
    s.note((610, 48), "stator.outer_diameter", (640, 45))
    s.note((150, 34), "stator.housing_diameter", (150, 20), "end")
    for top, bottom, key in (
        (155, 190, "stator.shoe_depth"),
        (190, 220, "teeth.stator_height"),
        (220, 245, "teeth.gap"),
        (245, 275, "teeth.rotor_height"),
    ):
        s.span((630, top), (630, bottom), key, (636, (top + bottom) / 2), "start")
        s.line((505, top), (636, top))
    s.span((255, 205), (305, 205), "teeth.stator_width", (235, 190), "end")
    s.span((155, 260), (205, 260), "teeth.rotor_width", (135, 260), "end")
    s.note((255, 220), "stator.bore", (215, 222), "end")
    s.span((355, 290), (455, 290), "teeth.pitch", (462, 290), "start")

    s.text((400, 338), "Along the axis: half of one of the rotor.stacks")
    s.box(230, 362, 530, 392, IRON)
    s.box(230, 400, 350, 470, IRON)
    s.box(410, 400, 530, 470, IRON)
    s.box(350, 420, 410, 470, MAGNET)
    s.line((180, 492), (580, 492))
    s.span((230, 377), (530, 377), "stator.length / rotor.stacks", (560, 368), "start")
    s.span((230, 440), (350, 440), "rotor.segment_length", (215, 440), "end")
    s.span((350, 480), (410, 480), "magnet.length", (380, 506))
    s.note((395, 420), "magnet.outer_diameter", (560, 415))
    s.note((400, 470), "magnet.inner_diameter", (560, 455))
    s.note((260, 470), "rotor.inner_diameter", (215, 475), "end")
    return s


if __name__ == "__main__":
    for machine in (maglev, actuator, rotor, stepper):
        machine().save(Path(sys.argv[1], f"{machine.__name__}-keys.svg"))
