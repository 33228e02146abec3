"""Labels such as "legislation" travel as numbers, so that every value is a float64."""

import re
import zlib


def label_code(text: str) -> float:
    """The same for any case or spacing, in any plan and process. Always at least 2**52."""
    plain = re.sub(r"[\s_]+", " ", text).strip().casefold().encode("utf-8", "replace")
    # Spaced 64 apart, which is wider than the noise that comparisons forgive.
    return float(2**52 + 64 * (zlib.crc32(plain) << 14 | zlib.crc32(plain[::-1]) & 0x3FFF))
