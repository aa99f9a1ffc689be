"""The profiles that hullslam can choose from, by family. Sizes are in mm."""

# The thicknesses that mills roll for each height, from their tables of EN 10067.
_BULB_FLATS = {
    80: (5, 6),
    100: (6, 7, 8),
    120: (6, 7, 8),
    140: (7, 8, 10),
    160: (7, 8, 9, 11.5),
    180: (8, 9, 10, 11.5),
    200: (8.5, 9, 10, 11, 12),
    220: (9, 10, 11, 12),
    240: (9.5, 10, 11, 12),
    260: (10, 11, 12),
    280: (10.5, 11, 12, 13),
    300: (11, 12, 13),
    320: (11.5, 12, 13, 14),
    340: (12, 13, 14, 15),
    370: (12.5, 13, 14, 15, 16),
    400: (13, 14, 15, 16),
    430: (14, 15, 17, 20),
}
# Common sizes of EN 10056-1 and, with a thicker flange, of JIS G 3192. Both lists are from memory.
_ANGLES = (
    "60x40x5 60x40x6 75x50x6 75x50x8 80x60x7 100x50x6 100x50x8 100x65x7 100x65x8 100x75x8 100x75x10 120x80x8 "
    "120x80x10 120x80x12 125x75x8 125x75x10 150x75x9 150x90x10 150x90x12 150x100x10 150x100x12 200x100x10 200x100x12 "
    "200x100x15 200x90x9/14 250x90x10/15 250x90x12/16 300x90x11/16 300x90x13/17 350x100x12/17 400x100x13/18"
)
# A flat bar is 8 to 18 times as high as it is thick.
_FLAT_BARS = [
    (height, thickness)
    for height in (50, 60, 70, 80, 90, 100, 120, 130, 140, 150, 160, 180, 200, 220, 250, 300)
    for thickness in (5, 6, 8, 10, 12, 15, 18, 20, 25)
    if 8 <= height / thickness <= 18
]
# A tee's web is 15 to 60 times as high as it is thick. Its flange is thicker than the web, but not 2.2 times as thick,
# and it is 0.25 to 0.6 times as wide as the web is high.
_TEES = [
    (height, web, width, flange)
    for height in (100, 150, 200, 250, 300, 350, 400, 450, 500, 600, 700, 800, 1000)
    for web in (6, 8, 10, 12, 15, 18)
    for width, flange in ((50, 8), (60, 10), (80, 10), (80, 12), (100, 12), (100, 15), (120, 15), (150, 15), (150, 20),
                          (200, 20), (250, 20), (250, 25), (300, 25), (400, 30))
    if 15 <= height / web <= 60 and web < flange < 2.2 * web and 0.25 <= width / height <= 0.6
]  # fmt: skip

CATALOGUES: dict[str, tuple[str, ...]] = {
    "HP": tuple(f"HP {height}x{web}" for height, webs in _BULB_FLATS.items() for web in webs),
    "L": tuple(f"L {sizes}" for sizes in _ANGLES.split()),
    "FB": tuple(f"FB {height}x{thickness}" for height, thickness in _FLAT_BARS),
    "T": tuple("T {}x{} + {}x{}".format(*sizes) for sizes in _TEES),
}
