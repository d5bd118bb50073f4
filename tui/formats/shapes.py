"""The size of a cell in images, and the characters that must fill it exactly to join up."""

CELL_WIDTH, CELL_HEIGHT = 9, 18
SHAPES: dict[str, tuple[int, int, int, int]] = {
    **{
        block: (0, CELL_HEIGHT - height, CELL_WIDTH, height)
        for block, height in zip("▁▂▃▄▅▆▇█", (2, 4, 7, 9, 11, 14, 16, 18), strict=True)
    },
    "▀": (0, 0, CELL_WIDTH, CELL_HEIGHT // 2),
    "─": (0, 9, CELL_WIDTH, 1),
    "━": (0, 8, CELL_WIDTH, 3),
    "│": (4, 0, 1, CELL_HEIGHT),
    "┃": (3, 0, 3, CELL_HEIGHT),
}
"""Rectangles: x, y, width and height."""
