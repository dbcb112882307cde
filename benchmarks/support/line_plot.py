"""Draws panels of BLEU against a setting, on a logarithmic axis, as one SVG."""
import dataclasses
import math
from collections.abc import Sequence

WIDTH, HEIGHT, ACROSS = 300, 220, 3
LEFT, RIGHT, TOP, BOTTOM = 45, 275, 30, 175


@dataclasses.dataclass(frozen=True)
class Panel:
    title: str
    setting: str
    points: Sequence[tuple[int, float]]


def text(x: float, y: float, anchor: str, content: object) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{content}</text>'


def draw_panel(panel: Panel) -> str:
    settings, scores = zip(*panel.points)
    step = next(step for step in (0.5, 1, 2, 5, 10, 25) if max(scores) - min(scores) <= 4 * step)
    low, high = math.floor(min(scores) / step), math.floor(max(scores) / step) + 1

    def x(setting: int) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(setting / settings[0]) / math.log(settings[-1] / settings[0])

    def y(score: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (score / step - low) / (high - low)

    middle = (LEFT + RIGHT) / 2
    parts = [text(middle, 18, "middle", panel.title), text(middle, BOTTOM + 34, "middle", panel.setting)]
    for level in (count * step for count in range(low, high + 1)):
        parts.append(f'<path d="M{LEFT} {y(level):.0f}H{RIGHT}" stroke="#ddd"/>' + text(LEFT - 8, y(level) + 4, "end", level))
    line = " ".join(f"{x(setting):.1f},{y(score):.1f}" for setting, score in panel.points)
    parts.append(f'<polyline points="{line}" fill="none" stroke="#17629e" stroke-width="2"/>')
    for setting, score in panel.points:
        label = f"{setting // 1000}k" if setting >= 1000 else setting
        parts.append(f'<circle cx="{x(setting):.1f}" cy="{y(score):.1f}" r="3" fill="#17629e"/>')
        parts.append(text(x(setting), BOTTOM + 17, "middle", label))
    return "".join(parts)


def draw(panels: Sequence[Panel]) -> str:
    size = f'width="{WIDTH * ACROSS}" height="{HEIGHT * math.ceil(len(panels) / ACROSS)}"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">']
    lines.append(f'<rect {size} fill="white"/>')
    for index, panel in enumerate(panels):
        row, column = divmod(index, ACROSS)
        lines.append(f'<g transform="translate({column * WIDTH} {row * HEIGHT})">{draw_panel(panel)}</g>')
    return "\n".join([*lines, "</svg>", ""])
