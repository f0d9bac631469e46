# The pieces of chroma filters on lines of 16-bit samples. The samples have enough zero low bits
# for every result to be exact.

.function itu_orc_split
.dest 2 even gint16
.dest 2 odd gint16
.source 4 pairs gint16
splitlw odd, even, pairs

.function itu_orc_merge
.dest 4 pairs gint16
.source 2 even gint16
.source 2 odd gint16
mergewl pairs, even, odd

.function itu_orc_mean
.dest 2 out gint16
.source 2 a gint16
.source 2 b gint16
avgsw out, a, b

.function itu_orc_mix2
.dest 2 out gint16
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.param 2 bits
.temp 2 sum
.temp 2 t
shrsw sum, a, bits
mullw sum, sum, weight_a
shrsw t, b, bits
mullw t, t, weight_b
addw out, sum, t

.function itu_orc_mix2_add
.dest 2 out gint16
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.param 2 bits
.temp 2 sum
.temp 2 t
shrsw sum, a, bits
mullw sum, sum, weight_a
shrsw t, b, bits
mullw t, t, weight_b
addw sum, sum, t
addw out, out, sum
