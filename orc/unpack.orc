# These programs unpack rows of pixels into lines of samples, as gst/engine/dsp/line.hpp defines
# them.

.function itu_orc_unpack_bytes1
.dest 2 a gint16
.source 1 row guint8
.temp 2 t
mergebw t, 0, row
xorw a, t, 0x8000

.function itu_orc_unpack_bytes2
.dest 2 a gint16
.dest 2 b gint16
.source 2 row guint8
.temp 2 t
xorw t, row, 0x8080
shlw a, t, 8
andw b, t, 0xff00

.function itu_orc_unpack_bytes4
.dest 2 a gint16
.dest 2 b gint16
.dest 2 c gint16
.dest 2 d gint16
.source 4 row guint8
.temp 4 t
.temp 2 low
.temp 2 high
xorl t, row, 0x80808080
splitlw high, low, t
shlw a, low, 8
andw b, low, 0xff00
shlw c, high, 8
andw d, high, 0xff00

# `limit` saturates stray high bits and `mask` drops stray low ones.
.function itu_orc_unpack_words1
.dest 2 a gint16
.source 2 row guint16
.param 2 limit
.param 2 shift
.param 2 mask
.temp 2 t
minuw t, row, limit
shlw t, t, shift
andw t, t, mask
xorw a, t, 0x8000

.function itu_orc_unpack_r210
.dest 2 r gint16
.dest 2 g gint16
.dest 2 b gint16
.source 4 row guint8
.temp 4 word
.temp 4 t
.temp 2 u
swapl word, row
andl word, word, 0x3fffffff
xorl word, word, 0x20080200
shrul t, word, 20
convlw u, t
shlw r, u, 6
shrul t, word, 10
convlw u, t
shlw g, u, 6
convlw u, word
shlw b, u, 6

.function itu_orc_unpack_uyvy
.dest 4 luma gint16
.dest 2 cb gint16
.dest 2 cr gint16
.source 4 row guint8
.temp 4 t
xorl t, row, 0x80808080
andl luma, t, 0xff00ff00
x2 shlw t, t, 8
splitlw cr, cb, t

.function itu_orc_unpack_yuyv
.dest 4 luma gint16
.dest 2 cb gint16
.dest 2 cr gint16
.source 4 row guint8
.temp 4 t
xorl t, row, 0x80808080
x2 shlw luma, t, 8
andl t, t, 0xff00ff00
splitlw cr, cb, t

.function itu_orc_split
.dest 2 even gint16
.dest 2 odd gint16
.source 4 pairs gint16
splitlw odd, even, pairs
