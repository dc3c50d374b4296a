"""Makes the small files in this folder. Needs Debian's libjxl-tools and libavif-bin."""

import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

here = Path(__file__).resolve().parent
profile = Path(sys.argv[1]).read_bytes()  # Of Adobe RGB, as adobeRgbProfile() gives it.

with tempfile.TemporaryDirectory() as scratch:
    def run(line: str, name: str) -> None:
        subprocess.run([*line.split(), here / name], cwd=scratch, check=True, capture_output=True)

    # Dark greys 0 to 31 in bands 8 wide, above a green that sRGB cannot show.
    ramp = np.arange(32, dtype="u1").repeat(8)[None, :, None].repeat(32, 0).repeat(3, 2)
    ramp[16:] = 20, 200, 40
    Image.fromarray(ramp).save(f"{scratch}/ramp.png", icc_profile=profile)
    run("cjxl -d 0.3 ramp.png", "lossy-with-profile.jxl")

    # BT.2408's reference white.
    for name, curve, level in ("pq", "PeQ", 0.5807), ("hlg", "HLG", 0.75):
        pixels = struct.pack(">H", round(level * 65535)) * 192
        Path(scratch, "paper.ppm").write_bytes(b"P6 8 8 65535\n" + pixels)
        run(f"cjxl -d 0 -x color_space=RGB_D65_202_Rel_{curve} paper.ppm", f"paper-{name}.jxl")

    grey = Image.fromarray(np.array([0, 128, 255], "u1").repeat(8)[None].repeat(8, 0))
    grey.save(f"{scratch}/grey.png")
    for bits in 8, 10:
        run(f"avifenc --min 0 --max 0 -y 400 -r limited -d {bits} grey.png", f"limited-{bits}.avif")

    exif = Image.Exif()
    exif[0x0110] = "Model 1"
    grey.save(f"{scratch}/plain.jpg", exif=exif)
    xmp = b"http://ns.adobe.com/xap/1.0/\0<xmpmeta><rights>The owner</rights></xmpmeta>"
    jpeg = Path(scratch, "plain.jpg").read_bytes()
    marker = b"\xff\xe1" + struct.pack(">H", len(xmp) + 2) + xmp
    Path(scratch, "credited.jpg").write_bytes(jpeg[:20] + marker + jpeg[20:])
    run("cjxl credited.jpg", "from-jpeg.jxl")
