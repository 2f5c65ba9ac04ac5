"""What a chart shows, apart from how it is drawn. All text is plain, never markup.

A mark's `colour` is a position in the colour-blind-safe palette, or None for neutral grey. Marks
with the same `label` share a legend entry, and one with no label has none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.arrays import Floats


@dataclass(frozen=True)
class Axis:
    """`categories` name the positions 0, 1, 2…, top down on a vertical axis.

    A `tight` axis ends where the data do. Calendar years are not `grouped` in thousands. An axis of
    `elapsed` time, like one of calendar years, is shared by the charts of a page.
    """

    label: str
    log: bool = False
    from_zero: bool = False
    tight: bool = False
    grouped: bool = True
    categories: Sequence[str] = ()
    limits: tuple[float, float] | None = None
    elapsed: bool = False

    @property
    def is_time(self) -> bool:
        return self.elapsed or not self.grouped


@dataclass(frozen=True, eq=False)
class Line:
    """A curve; NaN leaves a gap."""

    label: str
    x: Floats
    y: Floats
    colour: int | None = 0
    style: Literal["solid", "dashed", "dotted", "thin"] = "solid"


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves, such as an interval."""

    label: str
    x: Floats
    low: Floats
    high: Floats
    colour: int | None = 0


@dataclass(frozen=True, eq=False)
class Points:
    """`names`, if given, identify each point when the pointer is over it."""

    label: str
    x: Floats
    y: Floats
    colour: int | None = 0
    hollow: bool = False
    names: Sequence[str] = ()
    size: float = 7


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars from zero to each of `lengths`, centred on `positions`."""

    label: str
    positions: Floats
    lengths: Floats
    colour: int | None = 0
    thickness: float = 0.7
    horizontal: bool = False


@dataclass(frozen=True)
class Rule:
    """A reference line right across the chart, at `x` or at `y`."""

    label: str
    x: float | None = None
    y: float | None = None
    colour: int | None = None


@dataclass(frozen=True, eq=False)
class Boxes:
    """Box plots at `x`. The rows of `levels` are the lower whisker, the three quartiles and the
    upper whisker. `thickness` is in units of the axis, or in decades on a log axis."""

    label: str
    x: Floats
    levels: Floats
    colour: int | None = 0
    thickness: float = 0.7


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values` has a row for each of `y` and a column for each of `x`, and NaN is drawn grey.

    `x` and `y` rise evenly along their axes. `levels` rise, and are evenly spaced in colour. In
    place of a legend entry the map has a colour scale; `quantity` names it under the pointer.
    """

    quantity: str
    x: Floats
    y: Floats
    values: Floats
    levels: Sequence[float]
    label: str = ""
    colour: None = None


@dataclass(frozen=True, eq=False)
class Contour:
    """A level line on a heat map, as separate segments of two points each; `text` is set on it."""

    label: str
    x: Floats
    y: Floats
    text: str = ""
    strong: bool = False
    colour: None = None


@dataclass(frozen=True, eq=False)
class Intervals:
    """A point at each of `values`, on a level line from `low` to `high`, one for each category."""

    label: str
    values: Floats
    low: Floats
    high: Floats
    colour: int | None = 0


@dataclass(frozen=True, eq=False)
class AreaMap:
    """Shapes coloured by `values`, with `levels` as in a `HeatMap`; NaN is drawn grey.

    A shape is its rings, each with rows of x and y. Its chart keeps their proportions, and has no
    axes but their labels.
    """

    quantity: str
    shapes: Sequence[Sequence[Floats]]
    names: Sequence[str]
    values: Floats
    levels: Sequence[float]
    label: str = ""
    colour: None = None


Mark = Line | Band | Points | Bars | Rule | Boxes | HeatMap | Contour | Intervals | AreaMap


@dataclass(frozen=True, eq=False)
class Chart:
    """`key` names its exported file. Charts and tables with the same `tab` are shown together."""

    key: str
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    tab: str = ""
