# These programs pack lines of codes into rows of pixels.

.function itu_orc_pack_bytes1
.dest 1 row guint8
.source 2 a guint16
convsuswb row, a

.function itu_orc_pack_bytes2
.dest 2 row guint8
.source 2 a guint16
.source 2 b guint16
.temp 2 t
shlw t, b, 8
orw row, t, a

.function itu_orc_pack_bytes4
.dest 4 row guint8
.source 2 a guint16
.source 2 b guint16
.source 2 c guint16
.source 2 d guint16
.temp 2 low
.temp 2 high
shlw low, b, 8
orw low, low, a
shlw high, d, 8
orw high, high, c
mergewl row, low, high

.function itu_orc_pack_words1
.dest 2 row guint16
.source 2 a guint16
.param 2 shift
shlw row, a, shift

.function itu_orc_pack_r210
.dest 4 row guint8
.source 2 r guint16
.source 2 g guint16
.source 2 b guint16
.temp 4 word
.temp 4 t
convuwl word, r
shll word, word, 10
convuwl t, g
orl word, word, t
shll word, word, 10
convuwl t, b
orl word, word, t
swapl row, word

.function itu_orc_pack_uyvy
.dest 4 row guint8
.source 4 luma guint16
.source 2 cb guint16
.source 2 cr guint16
.temp 4 chroma
.temp 4 t
mergewl chroma, cb, cr
shll t, luma, 8
orl row, t, chroma

.function itu_orc_pack_yuyv
.dest 4 row guint8
.source 4 luma guint16
.source 2 cb guint16
.source 2 cr guint16
.temp 4 chroma
mergewl chroma, cb, cr
shll chroma, chroma, 8
orl row, chroma, luma

.function itu_orc_merge
.dest 4 pairs gint16
.source 2 even gint16
.source 2 odd gint16
mergewl pairs, even, odd

.function itu_orc_shift_down
.dest 2 out guint16
.source 2 x gint16
.param 2 half
.param 2 bits
.param 2 low
.param 2 high
.temp 2 t
xorw t, x, 0x8000
addusw t, t, half
shruw t, t, bits
maxuw t, t, low
minuw out, t, high
